"""Price bands (RM 11), and the prices of balancing trades that come from them (RM 22). Rates are in per cent."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from clearing.rules.coupons import Coupon, accrued_interest, face_value
from clearing.rules.money import PER_CENT, ZERO, round_to
from risk.rules.static_parameters import StaticParameters

OTC_REACH = Decimal(20)
NET_PLACES = 4


class Band(NamedTuple):
    low: Decimal
    high: Decimal

    def rounded(self, places: int) -> "Band":
        """Half away from zero, and never below zero."""
        return Band(*(round_to(max(each, ZERO), places) for each in self))


NO_RATES = Band(ZERO, ZERO)


def grown(amount: Decimal, rate: Decimal, days: int) -> Decimal:
    """With simple interest, unrounded."""
    return amount * (1 + rate * days / 36500)


def price_band(
    price: Decimal, s1: Decimal, static: StaticParameters, places: int, days: int = 0, rates: Band = NO_RATES
) -> Band:
    """RM 11.2, in RUB for one unit, for settlement in `days`, with the REPO rate band `rates`.

    With no days it is the band that is published, a bond's too. The evening's is the one that the day ends with (11.3).
    """
    return _within(_around(price, static.pcl_max, static.pch_max), price, s1, static, days, rates).rounded(places)


def in_currency(band: Band, central_rate: Decimal, places: int) -> Band:
    """RM 11.2: on a board that settles in another currency."""
    return Band(band.low / central_rate, band.high / central_rate).rounded(places)


class BondBand(NamedTuple):
    """In per cent of the face value on the settlement date. `carry` is money for one bond."""

    book: Band
    otc: Band
    carry: Decimal


def bond_band(
    gross: Decimal,
    s1: Decimal,
    static: StaticParameters,
    coupons: Sequence[Coupon],
    day: date,
    days: int,
    rate: Decimal,
    rates: Band,
) -> BondBand:
    """RM 11.1, to 4 places, for a trade on `day` that settles `days` later, while some face value is outstanding.

    `gross` is in the currency of the face value, and `rate` is the Settlement REPO Rate.
    """
    settles = day + timedelta(days)
    paid = (each for each in coupons if day < each.end <= settles)
    carry = sum((grown(each.interest + each.repaid, rate, (settles - each.end).days) for each in paid), ZERO)
    deducted, face = carry + accrued_interest(coupons, settles), face_value(coupons, settles)

    def net(band: Band) -> Band:
        return Band(*((each - deducted) / face * 100 for each in band)).rounded(NET_PLACES)

    forward = grown(gross, rate, days)
    book = _within(_around(forward, static.pcl_max, static.pch_max), gross, s1, static, days, rates)
    return BondBand(net(book), net(_narrower(book, _around(forward, OTC_REACH, OTC_REACH))), round_to(carry, 2))


class Shortfall(StrEnum):
    """What the defaulter cannot deliver."""

    SECURITIES = auto()
    CASH = auto()
    OTHER = auto()  # close-out netting too


def balancing_price(shortfall: Shortfall, price: Decimal, band: Band, paid_out: Decimal = ZERO) -> Decimal:
    """RM 22.1, less what the security has paid out since those figures were set (22.2). Never below zero."""
    fair = {Shortfall.SECURITIES: band.high, Shortfall.CASH: band.low}.get(shortfall, price)
    return max(fair - paid_out, ZERO)


def _around(price: Decimal, down: Decimal, up: Decimal) -> Band:
    return Band(price * (1 - down * PER_CENT), price * (1 + up * PER_CENT))


def _narrower(one: Band, other: Band) -> Band:
    return Band(max(one.low, other.low), min(one.high, other.high))


def _within(widest: Band, price: Decimal, s1: Decimal, static: StaticParameters, days: int, rates: Band) -> Band:
    if not static.monitoring:
        return widest
    low, high = _around(price, s1 / static.x_pr, s1 / static.x_pr)
    return _narrower(widest, Band(grown(low, rates.low, days), grown(high, rates.high, days)))
