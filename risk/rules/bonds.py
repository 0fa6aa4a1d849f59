"""A bond's accrued interest, yield, duration and Z-spread (RM 8.2), for one bond, in the currency of its face value.

Money is exact. Yields and spreads are fractions a year, and floats. A year has 365 days.
"""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from clearing.rules.money import PER_CENT, ZERO, round_ratio
from risk.rules.zero_curve import ZeroCurve

YEAR_DAYS = 365
_HALF_YEAR_DAYS = 182
_LOWEST_RATE, _HIGHEST_RATE = -0.9, 100.0


class Coupon(NamedTuple):
    """A coupon period, and what is paid on its last day."""

    start: date
    end: date
    interest: Decimal
    repaid: Decimal = ZERO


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


def accrued_interest(coupons: Sequence[Coupon], day: date) -> Decimal:
    """Rounded to a kopeck for one bond, before any quantity multiplies it. On a coupon's own day it is zero."""
    for each in coupons:
        if each.start <= day < each.end:
            return round_ratio(Fraction(each.interest) * (day - each.start).days / (each.end - each.start).days, 2)
    return ZERO


def face_value(coupons: Sequence[Coupon], day: date) -> Decimal:
    """What is still to be repaid after that day."""
    return sum((each.repaid for each in coupons if each.end > day), ZERO)


def gross_price(coupons: Sequence[Coupon], day: date, net_per_cent: Decimal) -> Decimal:
    """The net price, on the face value that is still outstanding, and the accrued interest."""
    return net_per_cent * PER_CENT * face_value(coupons, day) + accrued_interest(coupons, day)


def effective_yield(coupons: Sequence[Coupon], day: date, gross: Decimal) -> float:
    """To maturity, compounded once a year."""
    flows = _flows(coupons, day)
    return _solve(lambda rate: sum(amount / (1 + rate) ** years for years, amount in flows), gross)


def duration_days(coupons: Sequence[Coupon], day: date, rate: float) -> float:
    """Macaulay's: the mean term of the payments, weighted by their present values at that yield."""
    values: list[tuple[float, float]] = [
        (years, amount / (1 + rate) ** years) for years, amount in _flows(coupons, day)
    ]
    return YEAR_DAYS * sum(years * value for years, value in values) / sum(value for _years, value in values)


def z_spread(coupons: Sequence[Coupon], day: date, gross: Decimal, curve: ZeroCurve) -> float:
    """The Z at which the sum of each payment over (1 + G(t) + Z)^t is the gross price."""
    flows = [(years, amount, curve.yield_at(years)) for years, amount in _flows(coupons, day)]
    if any(1 + free + _LOWEST_RATE <= 0 for _years, _amount, free in flows):
        raise NoYield
    return _solve(lambda spread: sum(amount / (1 + free + spread) ** years for years, amount, free in flows), gross)


def _flows(coupons: Sequence[Coupon], day: date) -> list[tuple[float, float]]:
    """The term in years and the amount of each payment that a buyer on that day gets."""
    return [
        ((each.end - day).days / YEAR_DAYS, float(each.interest + each.repaid)) for each in coupons if each.end > day
    ]


def _solve(value_at: Callable[[float], float], price: Decimal) -> float:
    """By halving, which cannot fail to converge, since value falls as the rate rises."""
    low, high, wanted = _LOWEST_RATE, _HIGHEST_RATE, float(price)
    if not value_at(low) > wanted > value_at(high):
        raise NoYield
    while high - low > 1e-11:
        middle = (low + high) / 2
        low, high = (middle, high) if value_at(middle) > wanted else (low, middle)
    return low
