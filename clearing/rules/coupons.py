"""One bond's face value and accrued interest on a day, in the currency of its face value (TR 1.9.3, 1.10; RM 8.2)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from clearing.rules.money import PER_CENT, ZERO, round_to


class Coupon(NamedTuple):
    """A coupon period, and what is paid on its last day."""

    start: date
    end: date
    interest: Decimal
    repaid: Decimal = ZERO


def accrued_interest(coupons: Sequence[Coupon], day: date) -> Decimal:
    """Rounded to a kopeck for one bond, before any quantity multiplies it. On a coupon's own day it is zero."""
    for each in coupons:
        if each.start <= day < each.end:
            return round_to(each.interest * (day - each.start).days / (each.end - each.start).days, 2)
    return ZERO


def face_value(coupons: Sequence[Coupon], day: date) -> Decimal:
    """What is still to be repaid after that day."""
    return sum((each.repaid for each in coupons if each.end > day), ZERO)


def gross_price(coupons: Sequence[Coupon], day: date, net_per_cent: Decimal) -> Decimal:
    """The net price, on the face value that is still outstanding, and the accrued interest."""
    return net_per_cent * PER_CENT * face_value(coupons, day) + accrued_interest(coupons, day)


def net_per_cent(coupons: Sequence[Coupon], day: date, gross: Fraction) -> Fraction:
    """The price that `gross_price` would turn into this. Some face value must be outstanding."""
    return (gross - Fraction(accrued_interest(coupons, day))) / Fraction(face_value(coupons, day) * PER_CENT)


def paid_between(coupons: Sequence[Coupon], after: date, until: date) -> Decimal:
    return sum((each.interest + each.repaid for each in coupons if after < each.end <= until), ZERO)
