"""How each market maker has kept its obligations on a day (TR 1.6.9)."""

from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from clearing.models import Mode, Order, Trade
from clearing.queries.market import Present
from clearing.queries.scope import visible
from clearing.rules.roles import Caller
from exchange.models import MakerAgreement
from exchange.queries.settings import settings_of
from exchange.rules.market_making import Change, time_quoted
from exchange.rules.prices import MINUTE


class MakersDay(NamedTuple):
    """It is met by `minutes_quoted` in the main session, or by `lots_traded` where a sufficient volume is set."""

    member: str
    instrument: str
    spread: Decimal
    lots: int
    minutes: int
    sufficient_lots: int | None
    minutes_quoted: int
    lots_traded: int
    is_met: bool


def makers_days(present: Present, caller: Caller, day: date) -> list[MakersDay]:
    """Only orders that are marked as a market maker's count, with all the lots of an iceberg."""
    if not (agreements := list(visible(MakerAgreement, caller))):
        return []
    firms = {each.member_id for each in agreements}
    marked = Order.objects.filter(
        Q(member__in=firms) | Q(trading_member__in=firms),
        mode=Mode.BOOK,
        trade_date=day,
        attributes__contains=[Order.Attribute.MARKET_MAKER],
    )
    fills = defaultdict(list)
    for order, at, lots in Trade.objects.filter(order__in=marked).values_list("order", "at", "lots"):
        fills[order].append((at, lots))
    changes, traded = defaultdict[tuple[str, str], list[Change]](list), Counter[tuple[str, str]]()
    for each in marked:
        key = each.trading_member_id or each.member_id, each.instrument_id
        traded[key] += each.filled
        if each.priority is not None:  # it has stood in the book
            steps = [(each.activates_at or each.at, each.lots), *((at, -lots) for at, lots in fills[each.number])]
            steps.append((each.ended_at or each.expires_at, each.filled - each.lots))
            changes[key] += [Change(at, each.side, each.price, lots) for at, lots in steps]
    found = []
    for terms in agreements:
        key, hours = (terms.member_id, terms.instrument_id), settings_of(present).hours_of(terms.instrument_id)
        since = hours._replace(morning_from=None).opens_on(day)
        until = max(since, min(present.now, hours.main_ends_on(day)))
        minutes = time_quoted(changes[key], terms.lots, terms.spread, since, until) // MINUTE
        is_met = minutes >= terms.minutes or bool(terms.sufficient_lots and traded[key] >= terms.sufficient_lots)
        asked = terms.member_id, terms.instrument_id, terms.spread, terms.lots, terms.minutes, terms.sufficient_lots
        found.append(MakersDay(*asked, minutes, traded[key], is_met))
    return found
