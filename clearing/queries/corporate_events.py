"""The coupons, dividends and splits that reference data foretells, for the securities that anyone holds or trades."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from clearing.models import (
    Balance,
    CorporateAction,
    CouponPeriod,
    DepositoryInstruction,
    Dividend,
    PoolHolding,
    Security,
    Split,
    T0Position,
)
from clearing.queries.market import Present
from clearing.queries.scope import visible
from clearing.rules.calendars import DAY
from clearing.rules.market import Publications
from clearing.rules.money import ONE, RUB, ZERO
from clearing.rules.roles import THE_SYSTEM, Caller

Kind = CorporateAction.Kind
LOOKS_BACK, LOOKS_AHEAD = 31 * DAY, 92 * DAY


class CorporateEvent(NamedTuple):
    """It is applied on the morning of `due`. It pays so much for one unit, and leaves `ratio` units for each."""

    due: date
    asset: str
    kind: Kind
    date: date
    paid: Decimal
    currency: str
    ratio: Decimal
    is_estimate: bool = False


def events_of(published: Publications, assets: Q, first: date, last: date) -> list[CorporateEvent]:
    """By their own dates. A dividend goes to those who hold the share at the end of its record date."""
    coupons = list(CouponPeriod.objects.filter(assets, end__range=(first, last)))
    bonds = {each.asset_id for each in coupons}
    currencies = dict(Security.objects.filter(asset__in=bonds).values_list("asset", "face_currency"))
    repaid_on = dict(
        CouponPeriod.objects.filter(asset__in=bonds, repaid__gt=0).order_by("end").values_list("asset", "end")
    )
    found = []
    for bond in coupons:
        code, ratio = bond.asset_id, ZERO if repaid_on.get(bond.asset_id) == bond.end else ONE
        terms = bond.interest + bond.repaid, currencies.get(code, RUB), ratio, bond.is_estimate
        found.append(CorporateEvent(published.good_day(bond.end), code, Kind.COUPON, bond.end, *terms))
    for share in Dividend.objects.filter(assets, record_date__range=(first, last)):
        due, day = published.good_day(share.record_date + DAY), share.record_date
        found.append(CorporateEvent(due, share.asset_id, Kind.DIVIDEND, day, share.amount, share.currency, ONE))
    for split in Split.objects.filter(assets, date__range=(first, last)):
        due = published.good_day(split.date)
        found.append(CorporateEvent(due, split.asset_id, Kind.SPLIT, split.date, ZERO, RUB, split.ratio))
    return sorted(
        each for each in found if each.asset in published.securities and each.asset not in published.certificates
    )


def events_in_view(present: Present, caller: Caller) -> list[CorporateEvent]:
    return unapplied_events(present.published, present.today - LOOKS_BACK, present.today + LOOKS_AHEAD, caller)


def unapplied_events(
    published: Publications, first: date, last: date, caller: Caller = THE_SYSTEM
) -> list[CorporateEvent]:
    """Of the securities that are traded, or that the caller sees held."""
    if not published.securities:
        return []
    instructed = visible(DepositoryInstruction, caller).filter(status__in=DepositoryInstruction.OPEN)
    holders = (visible(Balance, caller), visible(T0Position, caller), visible(PoolHolding, caller), instructed)
    in_use = {each.base for each in published.instruments.values()}.union(
        *(rows.order_by().values_list("asset", flat=True).distinct() for rows in holders)
    )
    applied = set(CorporateAction.objects.filter(date__range=(first, last)).values_list("asset", "kind", "date"))
    events = events_of(published, Q(asset__in=in_use & published.securities), first, last)
    return [each for each in events if each[1:4] not in applied]
