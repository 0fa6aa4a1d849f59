"""An asset's published parameters over time. `history` has one version for each date of price, oldest first."""

from collections.abc import Sequence
from datetime import date

from django.utils.safestring import SafeString
from django.utils.translation import gettext

from clearing.models import ParameterSet
from clearing.rules.calendars import DAY
from clearing.rules.parameters import Range
from reports.renderers.charts import Band, Line, Marks, time_chart

WIDTH, HEIGHT = 520, 230


def price_chart(history: Sequence[ParameterSet], today: date) -> SafeString:
    """A range holds until the next price, so a line that leaves it is a move that it did not cover."""
    ranges = [(day, first.low, first.high) for day, (first, *_others) in _levels(history, today)]
    prices = [(each.price_date, each.price) for each in history]
    widened = [(each.price_date, each.price) for each in history if each.widened_down or each.widened_up]
    return time_chart(
        gettext("The central rate within its level-1 range"),
        [Line(gettext("Central rate, RUB"), prices if len(prices) > 1 else [*prices, (ranges[-1][0], prices[0][1])])],
        bands=[Band(gettext("Level-1 range"), ranges, is_stepped=True)],
        marks=[Marks(gettext("Widening"), widened)],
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
    """The last stands to the end of today."""
    days = [(each.price_date, each.parameters.levels) for each in history]
    last_day, last = days[-1]
    return [*days, (max(last_day, today) + DAY, last)]
