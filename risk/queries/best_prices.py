"""Each member's best prices, from wherever they are shown. A new market registers its own source."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any

from django.db.models import Case, DecimalField, F, Q, QuerySet, When

from clearing.models import Mode, Order
from clearing.queries.market import Present
from clearing.queries.orders import open_at
from clearing.rules.instruments import Side
from otc.models import Quotation, StreamedQuotation
from otc.rules.offers import is_tradable
from risk.queries.static_parameters import static_parameters
from risk.rules.monitoring import BestPrice, Pressure, Zones, is_evening, is_watched, pressures, zones
from risk.rules.widening import Bound

# Given the time and the zones. It need not give the prices that lie outside them.
Source = Callable[[datetime, Zones], Iterable[BestPrice]]


def _public_offers(now: datetime, watched: Zones) -> list[BestPrice]:
    """One that names its counterparty is a private deal."""
    return _best_of(Order.objects.filter(open_at(now), mode=Mode.CCP, counterparty=None), watched, is_backed=True)


def _providers_quotations(now: datetime, watched: Zones) -> list[BestPrice]:
    return _best_of(StreamedQuotation.objects.filter(expires_at__gt=now), watched, is_backed=True)


def _auctions_quotations(now: datetime, watched: Zones) -> list[BestPrice]:
    """Only the consumer can take one, and it reserves nothing."""
    standing = Quotation.objects.filter(status=Quotation.Status.OPEN, expires_at__gt=now)
    return _best_of(standing, watched, is_backed=False)


def _books_orders(now: datetime, watched: Zones) -> list[BestPrice]:
    return _best_of(Order.objects.filter(open_at(now), mode=Mode.BOOK, shown__gt=0), watched, is_backed=True)


SOURCES: list[Source] = [_public_offers, _books_orders, _providers_quotations, _auctions_quotations]


def sample(present: Present) -> dict[Bound, Pressure]:
    """The bounds that best prices are near now: none, while nothing can be traded. It takes no lock."""
    published, now = present.published, present.now
    if published.suspension or not present.takes_offers:
        return {}
    instruments = [
        each
        for each in published.instruments.values()
        if is_watched(each) and is_tradable(published, each) and published.hours_of(each).takes_offers(now)
    ]
    statics = static_parameters({each.base for each in instruments})
    watched = zones(present.valuation, instruments, statics, in_the_evening=is_evening(published.timetable, now))
    return pressures(watched, (price for source in SOURCES for price in source(now, watched))) if watched else {}


def _best_of(rows: QuerySet[Any], watched: Zones, *, is_backed: bool) -> list[BestPrice]:
    """One row for each member, instrument and side, of those within the zones."""
    spans = (
        Q(instrument=code, side=side, price__range=(zone.low, zone.high)) for (code, side), zone in watched.items()
    )
    whose = ("instrument_id", "side", "member_id")
    best_first = Case(When(side=Side.BUY, then=-F("price")), default=F("price"), output_field=DecimalField())
    best = rows.filter(Q(*spans, _connector=Q.OR)).order_by(*whose, best_first, "-lots").distinct(*whose)
    return [
        BestPrice(instrument, Side(side), member, price, lots, is_backed)
        for instrument, side, member, price, lots in best.values_list(*whose, "price", "lots")
    ]
