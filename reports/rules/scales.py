"""The arithmetic of a chart: round ticks, and a long series cut down to what can be seen."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import groupby
from typing import Literal, NamedTuple

from clearing.rules.money import ONE, ZERO

MOST_LEVELS = 6
_GAPS_IN_DAYS = (1, 2, 7, 14)
_GAPS_IN_MONTHS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24000)
_MONTH_DAYS = 30.4

Point = tuple[date, Decimal]


class DateTicks(NamedTuple):
    unit: Literal["day", "month", "year"]
    days: list[date]


def round_levels(low: Decimal, high: Decimal) -> list[Decimal]:
    """At least two round values, evenly spaced from at or below `low` to at or above `high`."""
    if low == high:
        margin = abs(low) / 10 or ONE
        low, high = low - margin, high + margin
    least = (high - low) / MOST_LEVELS
    gap = next(size for each in (1, 2, 5, 10) if (size := Decimal(each).scaleb(least.adjusted())) >= least)
    first, last = (low / gap).to_integral(ROUND_FLOOR), (high / gap).to_integral(ROUND_CEILING)
    return [gap * place + ZERO for place in range(int(first), int(last) + 1)]


def round_dates(first: date, last: date, most: int) -> DateTicks:
    """About `most` dates of the period at most: days, Mondays, or the first days of months or years."""
    least = (last - first).days / most
    if gap := next((each for each in _GAPS_IN_DAYS if each >= least), None):
        start = -first.weekday() % 7 if gap >= 7 else 0
        return DateTicks("day", [first + timedelta(ahead) for ahead in range(start, (last - first).days + 1, gap)])
    gap = next((each for each in _GAPS_IN_MONTHS if each * _MONTH_DAYS >= least), _GAPS_IN_MONTHS[-1])
    months = range(first.year * 12 + first.month - (first.day == 1), last.year * 12 + last.month)
    days = [date(month // 12, month % 12 + 1, 1) for month in months if month % gap == 0]
    return DateTicks("month" if gap < 12 else "year", days)


def thinned(points: Sequence[Point], columns: int) -> list[Point]:
    """Of each column's points, the first, the lowest, the highest and the last: the line looks the same."""
    if len(points) <= 2 * columns:
        return list(points)
    first, days = points[0][0], (points[-1][0] - points[0][0]).days + 1

    def kept() -> Iterator[Point]:
        for _column, group in groupby(points, lambda point: (point[0] - first).days * columns // days):
            within = list(group)
            by_value = sorted(range(len(within)), key=lambda place: within[place][1])
            yield from (within[place] for place in sorted({0, by_value[0], by_value[-1], len(within) - 1}))

    return list(kept())
