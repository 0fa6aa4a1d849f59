"""An asset's published parameters over time. `history` has its versions, oldest first."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import accumulate, pairwise

from django.utils.safestring import SafeString
from django.utils.translation import gettext

from clearing.models import ParameterSet
from clearing.rules.calendars import DAY, business_date
from clearing.rules.parameters import Range
from reports.renderers.charts import Band, Line, Marks, time_chart
from reports.rules.scales import Point

WIDTH, HEIGHT = 520, 230


def price_chart(history: Sequence[ParameterSet], closes: Sequence[Point], label: str, today: date) -> SafeString:
    """A range holds until the next price, so a line that leaves it is a move that it did not cover."""
    ranges = [(day, first.low, first.high) for day, (first, *_others) in _levels(history, today)]
    prices = sorted({each.price_date: each.price for each in history}.items())
    lines = [Line(label, prices if len(prices) > 1 else [*prices, (ranges[-1][0], prices[0][1])], ink="first")]
    if not set(closes) <= set(prices):
        lines.insert(0, Line(gettext("Closing price"), closes, ink="faint"))
    return time_chart(
        gettext("The price within its level-1 range"),
        lines,
        bands=[Band(gettext("Level-1 range"), ranges, is_stepped=True)],
        marks=[Marks(gettext("Widening"), list(_widened_bounds(history)))],
        width=WIDTH,
        height=HEIGHT,
    )


def rates_chart(history: Sequence[ParameterSet], today: date) -> SafeString:
    """After a widening, the wider side's."""
    days = _levels(history, today)
    lines = [
        Line(f"S{n + 1}", [(day, max(each[n].rate_down, each[n].rate_up)) for day, each in days], is_stepped=True)
        for n in range(3)
    ]
    return time_chart(gettext("Market risk rates"), lines, unit="%", width=WIDTH, height=HEIGHT)


def _levels(history: Sequence[ParameterSet], today: date) -> list[tuple[date, list[Range]]]:
    """A version stands from its price's date, a widening from the day it was made, and the last to today's end."""
    days = list(accumulate((_day_of(each) for each in history), max))
    levels = [each.parameters.levels for each in history]
    return [*zip(days, levels, strict=True), (max(days[-1], today) + DAY, levels[-1])]


def _day_of(version: ParameterSet) -> date:
    return business_date(version.published_at) if version.origin == ParameterSet.Origin.WIDENED else version.price_date


def _widened_bounds(history: Sequence[ParameterSet]) -> Iterator[Point]:
    """Where each widening of the ranges put level 1's bound."""
    for before, after in pairwise(history):
        low, high = after.parameters.ranges[0]
        if after.widened_down > before.widened_down:
            yield _day_of(after), low
        if after.widened_up > before.widened_up:
            yield _day_of(after), high
