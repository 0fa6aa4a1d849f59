"""A bond's yield, duration and Z-spread (RM 8.2), for one bond, in the currency of its face value.

Money is exact. Yields and spreads are fractions a year, and floats. A year has 365 days.
"""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from math import log
from typing import NamedTuple

from clearing.rules.coupons import Coupon
from clearing.rules.money import PER_CENT, round_ratio
from risk.rules.zero_curve import ZeroCurve

YEAR_DAYS = 365
_HALF_YEAR_DAYS = 182
_LOWEST_RATE, _HIGHEST_RATE = -0.9, 100.0
_MOST_STEPS = 200


class NoYield(ValueError):
    """No rate from −90% to 10,000% gives that price."""


def fixed_coupons(next_coupon: Coupon, matures: date, face: Decimal, per_cent: Decimal) -> list[Coupon] | None:
    """Those left of a bond that is repaid at once. None if its term is no whole number of periods.

    The current period may be an odd first one, so later ones are of 182 days where that fits.
    """
    left = (matures - next_coupon.end).days
    periods = (_HALF_YEAR_DAYS, (next_coupon.end - next_coupon.start).days)
    if left < 0 or not (days := next((each for each in periods if left % each == 0), None)):
        return None
    interest = round_ratio(Fraction(face * per_cent * PER_CENT) * days / YEAR_DAYS, 2)
    coupons = [next_coupon]
    while (start := coupons[-1].end) < matures:
        coupons.append(Coupon(start, start + timedelta(days), interest))
    return [*coupons[:-1], coupons[-1]._replace(repaid=face)]


def effective_yield(coupons: Sequence[Coupon], day: date, gross: Decimal) -> float:
    """To maturity, compounded once a year."""
    return Payments(coupons, day).spread_at(float(gross))


def duration_days(coupons: Sequence[Coupon], day: date, rate: float) -> float:
    """Macaulay's: the mean term of the payments, weighted by their present values at that yield."""
    return YEAR_DAYS * Payments(coupons, day).valued_at(rate).duration * (1 + rate)


def z_spread(coupons: Sequence[Coupon], day: date, gross: Decimal, curve: ZeroCurve) -> float:
    """The Z at which the sum of each payment over (1 + G(t) + Z)^t is the gross price."""
    return Payments(coupons, day, curve.yield_at).spread_at(float(gross))


class Valued(NamedTuple):
    gross: float  # RM 8.2, 8.7
    duration: float  # modified, in years (RM 8.11)


class Payments:
    """Those that a buyer on that day gets, each with the risk-free yield for its term in years."""

    def __init__(self, coupons: Sequence[Coupon], day: date, free: Callable[[float], float] = lambda _: 0.0) -> None:
        self._flows = [
            (years := (each.end - day).days / YEAR_DAYS, float(each.interest + each.repaid), 1 + free(years))
            for each in coupons
            if each.end > day
        ]
        if any(growth + _LOWEST_RATE <= 0 for _years, _amount, growth in self._flows):
            raise NoYield

    def valued_at(self, spread: float) -> Valued:
        gross = fall = 0.0
        for years, amount, growth in self._flows:
            value = amount * (growth + spread) ** -years
            gross += value
            fall += value * years / (growth + spread)
        if gross <= 0:
            raise NoYield
        return Valued(gross, fall / gross)

    def spread_at(self, gross: float, guess: float = 0.0) -> float:
        """By Newton's steps on the logarithm of value, which is convex; by halving, if one leaves the bracket."""
        low, high, spread = _LOWEST_RATE, _HIGHEST_RATE, guess
        for _ in range(_MOST_STEPS if gross > 0 else 0):
            value, duration = self.valued_at(spread)
            low, high = (spread, high) if value > gross else (low, spread)
            step = log(value / gross) / duration
            if abs(step) < 1e-8:
                return spread + step
            spread = spread + step if low < spread + step < high else (low + high) / 2
        raise NoYield
