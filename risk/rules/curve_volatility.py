"""A currency's zero curves, and their volatility (RM 9.2), in points."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from typing import NamedTuple

from risk.rules.repo_rates import STANDS_FOR
from risk.rules.static_parameters import StaticParameters
from risk.rules.trading_days import closed_between
from risk.rules.volatility import weight, weighted
from risk.rules.zero_curve import ZeroCurve

# θ. Under a year the fitted curve is mostly noise, and a bond there has next to no duration.
TERM_YEARS = (1, 2, 3, 5, 7, 10, 15, 20)


def next_sigma(sigma: float, change: float, closed: int, static: StaticParameters) -> float:
    """Formula 7.1, for a curve or a spread. Formula 7.2 compares a change of price with S1, and so does not apply."""
    return weighted(sigma, change, weight(change, sigma, closed, static.a_up, static.a_down))


class DaysCurve(NamedTuple):
    """The curve that stands on a day."""

    date: date
    yield_at: Callable[[float], float]


class CurveHistory:
    def __init__(self, curves: Mapping[date, ZeroCurve]) -> None:
        self._curves = curves
        self._days = sorted(curves)
        self._sigmas: dict[tuple[Decimal, ...], dict[date, float]] = {}

    def on(self, day: date) -> DaysCurve | None:
        """The day's own, or a recent one. It remembers its yields, since many bonds pay on the same dates."""
        place = bisect_right(self._days, day)
        if not place or day - (dated := self._days[place - 1]) > STANDS_FOR:
            return None
        return DaysCurve(dated, cache(self._curves[dated].yield_at))

    def sigma(self, curve: DaysCurve, static: StaticParameters) -> float:
        """On the first two days it is `sigma_curve0`."""
        if (key := (static.sigma_curve0, static.a_up, static.a_down)) not in self._sigmas:
            sigma = float(static.sigma_curve0)
            sigmas = dict.fromkeys(self._days[:2], sigma)
            for day, change, closed in self._changes:
                sigma = sigmas[day] = next_sigma(sigma, change, closed, static)
            self._sigmas[key] = sigmas
        return self._sigmas[key][curve.date]

    @cached_property
    def _changes(self) -> list[tuple[date, float, int]]:
        """From the third day: the largest one-day or two-day change at any term, and the non-trading days it spans."""
        yields = [[100 * self._curves[day].yield_at(years) for years in TERM_YEARS] for day in self._days]
        return [
            (
                day,
                max(
                    abs(now - then) for back in (1, 2) for now, then in zip(yields[at], yields[at - back], strict=True)
                ),
                closed_between(self._days[at - 2], day, self._curves),
            )
            for at, day in enumerate(self._days[2:], 2)
        ]
