"""The terms of REPO in a security: its first leg (RM 12), the rate band (16) and the rollover rate (20).

Discounts are in per cent, and rates in per cent a year.
"""

from collections.abc import Sequence
from datetime import date
from decimal import ROUND_FLOOR, Decimal
from typing import NamedTuple

from clearing.rules.calendars import DAY, Calendar, roll
from clearing.rules.coupons import Coupon, accrued_interest, face_value
from clearing.rules.money import ONE, PER_CENT, ZERO, round_to
from clearing.rules.parameters import KeyTerm, RateBand
from risk.rules.static_parameters import StaticParameters

RATE_PLACES = 2
RATE_TICK = Decimal("0.01")
LOWEST_RATE = Decimal(-999)
_TODAY = KeyTerm(0, ZERO, ZERO, ZERO)


def first_leg_price(price: Decimal, discount: Decimal, places: int, accrual: Decimal = ZERO) -> Decimal:
    """RM 12.3, 12.4, for one unit, rounded half away from zero. A rollover has no discount."""
    return round_to((price + accrual) * (1 - discount * PER_CENT), places)


def accrual(coupons: Sequence[Coupon], day: date, settles: date) -> Decimal:
    """RM 12.4: the change of a bond's face value and accrued interest by the first leg; negative across a payment."""
    before, after = (face_value(coupons, each) + accrued_interest(coupons, each) for each in (day, settles))
    return after - before


def rate_band(
    far: KeyTerm, x_ir: Decimal, near: KeyTerm = _TODAY, far_swap: Decimal = ZERO, near_swap: Decimal = ZERO
) -> RateBand:
    """RM 16.2 for the code near/far, to 2 places. The swap rates are the settlement currency's, and 0 for RUB."""
    days = far.days - near.days
    roubles = 36500 + far.rate * far.days - near.rate * near.days
    middle = (roubles / (36500 + far_swap * far.days - near_swap * near.days) - 1) * 36500 / days
    # The quotient's last digit must not decide a half.
    low, high = (round_to(round_to(middle + each / x_ir, 20), RATE_PLACES) for each in (-far.down, far.up))
    return RateBand(days, low, high)


def repo_band(
    carry: Sequence[KeyTerm], x_ir: Decimal, money_rate: Decimal, lowest: Decimal, *, is_certificate: bool = False
) -> tuple[RateBand, ...]:
    """RM 16.2, in RUB from today to each key term.

    One day's band lies between `lowest`, which is LSECRate, and MONEYRate. A certificate's is above zero (16.4).
    """
    bands = []
    for term in carry:
        if term.days:
            days, low, high = rate_band(term, x_ir)
            if days == 1:
                low, high = (min(max(each, lowest), money_rate) for each in (low, high))
            if is_certificate:
                low, high = max(low, RATE_TICK), max(high, RATE_TICK)
            bands.append(RateBand(days, low, high))
    return tuple(bands)


class RolloverBounds(NamedTuple):
    lowest: Decimal  # LSECRate
    highest: Decimal  # HSECRate


def dividend_days(record_date: date, day: date, calendar: Calendar) -> int | None:
    """N of RM 20.3, if the day is the last Trading Day up to the record date, or the one before it."""
    last = roll(record_date, [calendar], -DAY)
    if day not in (last, roll(last - DAY, [calendar], -DAY)):
        return None
    return (roll(last + DAY, [calendar]) - last).days


def rollover_bounds(
    static: StaticParameters, price: Decimal = ONE, dividend: Decimal = ZERO, days: int = 1
) -> RolloverBounds:
    """RM 20.3: the rate falls until it makes good the tax on the dividend, rounded down to a whole per cent."""
    highest = static.hsec_rate
    if dividend:
        for_tax = (-static.t_div * dividend * 365 / (price * days)).quantize(ONE, ROUND_FLOOR) + ZERO
        highest = max(min(highest, for_tax), LOWEST_RATE)
    return RolloverBounds(min(highest, static.lsec_rate), highest)


def rollover_rate(one_day: RateBand, bounds: RolloverBounds) -> Decimal:
    """SECRate (RM 20.2). The lower it is, the more it costs whoever lacks the security."""
    return min(one_day.low, bounds.highest)
