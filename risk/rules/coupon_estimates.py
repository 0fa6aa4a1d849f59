"""A bond's coupons, where only the next one is known."""

from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache

from clearing.rules.coupons import Coupon
from clearing.rules.money import PER_CENT, round_ratio
from risk.rules.bonds import YEAR_DAYS

_HALF_YEAR_DAYS, _SHORTEST_DAYS = 182, 28


def estimate_coupons(next_coupon: Coupon, matures: date, face: Decimal, per_cent: Decimal | None) -> list[Coupon]:
    """Even periods up to maturity, at the coupon's rate or else at the next coupon's pace, and one repayment.

    The current period may be an odd first one: where it does not fit the term and half-years do, they are taken.
    """
    length, left = (next_coupon.end - next_coupon.start).days, (matures - next_coupon.end).days
    usual = _HALF_YEAR_DAYS if left % length and not left % _HALF_YEAR_DAYS else max(length, _SHORTEST_DAYS)
    count = max(round(Fraction(left, usual)), 1) if left > 0 else 0
    daily = Fraction(face * per_cent * PER_CENT) / YEAR_DAYS if per_cent else Fraction(next_coupon.interest) / length
    interest_of = cache(lambda days: round_ratio(daily * days, 2))
    coupons = [next_coupon]
    for place in range(1, count + 1):
        start, end = coupons[-1].end, next_coupon.end + timedelta(left * place // count)
        coupons.append(Coupon(start, end, interest_of((end - start).days)))
    return [*coupons[:-1], coupons[-1]._replace(repaid=face)]
