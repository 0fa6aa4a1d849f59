"""Issuers whose bonds are all held back, whatever their history would come to."""

from collections.abc import Sequence
from datetime import date

from django.db.models import Max

from risk.models import BestPrices, MarketPrice
from risk.rules.assessment import Hold
from risk.rules.bond_history import unfit
from risk.rules.holds import Held
from risk.rules.next_day import Evening, check_recent
from risk.rules.subjects import Subject


def dormant(issuers: Sequence[Sequence[Subject]], evening: Evening) -> dict[str, Hold]:
    """The holds of their bonds. Each evening since their last price would otherwise be worked out, for nothing."""
    traded, shown = (
        dict(model.objects.filter(date__lte=evening.day).order_by().values_list("asset").annotate(Max("date")))
        for model in (MarketPrice, BestPrices)
    )
    found: dict[str, Hold] = {}
    for bonds in issuers:
        holds = {
            bond.code: hold
            for bond in bonds
            if (hold := _hold(bond, traded.get(bond.code), shown.get(bond.code, date.min), evening))
        }
        if len(holds) == len(bonds):
            found |= holds
    return found


def _hold(bond: Subject, traded: date | None, shown: date, evening: Evening) -> Hold | None:
    if hold := unfit(bond, evening.next_day):
        return hold
    if traded is None:
        return Hold(code="no_price")
    try:
        check_recent(bond, max(traded, shown), evening)
    except Held as held:
        return held.hold
    return None
