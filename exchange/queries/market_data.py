"""What everyone may know of the order books: their days' figures, and their trades without names."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F, Max, Min, Q, QuerySet, Window
from django.db.models.functions import RowNumber

from clearing.models import Trade
from clearing.models.orders import ON_TAPE
from clearing.queries.market import Present
from clearing.rules.instruments import Side
from exchange.models import Bar
from exchange.queries.settings import settings_of
from exchange.rules.prices import WINDOW_MINUTES, current_price, weighted


class TradingDay(NamedTuple):
    """`value` is in the quote asset. `closing` is given once the main session has ended."""

    instrument: str
    date: date
    open: Decimal
    high: Decimal
    low: Decimal
    last: Decimal
    weighted_average: Decimal
    current: Decimal | None
    closing: Decimal | None
    trades: int
    lots: int
    value: Decimal


class Print(NamedTuple):
    """`side` is that of the order which took the resting one."""

    match: int
    at: datetime
    side: Side
    lots: int
    price: Decimal


def trading_days(present: Present, day: date, instruments: Collection[str] | None = None) -> dict[str, TradingDay]:
    """Of those that traded on that day."""
    bars = Bar.objects.filter(Q() if instruments is None else Q(instrument__in=instruments), date=day)
    ranges = list(bars.order_by().values_list("instrument").annotate(Max("high"), Min("low")))
    if not ranges:
        return {}
    opens = dict(bars.distinct("instrument_id").values_list("instrument", "open"))
    hours = {code: settings_of(present).hours_of(code) for code in opens}
    in_main = Q(
        *(Q(instrument=code, minute__lt=each.main_ends_on(day)) for code, each in hours.items()), _connector=Q.OR
    )
    latest, of_main, found = last_bars(bars), last_bars(bars.filter(in_main)), {}
    for code, high, low in ranges:
        last, begins, ends = latest[code][-1], hours[code].opens_on(day), hours[code].main_ends_on(day)
        current = current_price(latest[code], begins, present.now)
        closing = current_price(of_main[code], begins, ends) if present.now >= ends else None
        prices = opens[code], high, low, last.close, weighted(last.day_turnover, last.day_lots), current, closing
        found[code] = TradingDay(code, day, *prices, last.day_trades, last.day_lots, last.day_value)
    return found


def last_bars(bars: QuerySet[Bar]) -> defaultdict[str, list[Bar]]:
    """For each instrument, enough for its current price, oldest first."""
    from_the_end = Window(RowNumber(), partition_by="instrument", order_by=F("minute").desc())
    found = defaultdict[str, list[Bar]](list)
    for bar in bars.alias(place=from_the_end).filter(place__lte=WINDOW_MINUTES + 1):
        found[bar.instrument_id].append(bar)
    return found


def tape(instrument: str, most: int) -> list[Print]:
    """Newest first. It passes by the scoping gate, so it reads only what is public."""
    trades = Trade.objects.filter(ON_TAPE, instrument=instrument).exclude(status=Trade.Status.CANCELLED)
    return [Print._make(row) for row in trades.values_list(*Print._fields)[:most]]
