"""What a trade obliges each side to deliver, and its fee (house rules 3). Plus is a claim."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Side, Specification
from clearing.rules.market import Publications
from clearing.rules.money import PER_CENT, RUB, round_ratio, round_to

CROSS_RATE_PLACES = 6


class Leg(NamedTuple):
    asset: str
    date: date
    amount: Decimal


class Deal(NamedTuple):
    """One side of a trade. Legs come in pairs, base then quote, the near pair first."""

    legs: tuple[Leg, ...]
    fee: Decimal
    rate: Decimal | None  # a swap's base rate


def central_rate(published: Publications, instrument: Specification) -> Decimal:
    """The base's central rate; for a cross pair, the ratio of the two, to 6 places."""
    price = published.risk(instrument.base).price
    if instrument.quote == RUB:
        return price
    return round_ratio(Fraction(price) / Fraction(published.risk(instrument.quote).price), CROSS_RATE_PLACES)


def deal(
    published: Publications, instrument: Specification, dates: ValueDates, side: Side, lots: int, price: Decimal
) -> Deal:
    quantity = instrument.lot * (lots if side is Side.BUY else -lots)
    places = published.decimals[instrument.quote]

    def exchange(day: date, bought: Decimal, at: Decimal) -> tuple[Leg, Leg]:
        return Leg(instrument.base, day, bought), Leg(instrument.quote, day, -round_to(bought * at, places))

    legs: tuple[Leg, ...]
    if dates.far is None:
        rate, legs = None, exchange(dates.near, quantity, price)
    else:
        rate = central_rate(published, instrument)
        legs = exchange(dates.near, -quantity, rate) + exchange(dates.far, quantity, rate + price)
    return Deal(legs, fee(published, instrument, abs(legs[1].amount)), rate)


def value_in_roubles(published: Publications, terms: Deal) -> Decimal:
    """V: the first quote leg, at its central rate."""
    return abs(terms.legs[1].amount) * published.risk(terms.legs[1].asset).price


def fee(published: Publications, instrument: Specification, first_quote_leg: Decimal) -> Decimal:
    """max(minimum, round(V × rate / 100)) RUB, where V is the first quote leg at its central rate."""
    value = first_quote_leg * published.risk(instrument.quote).price
    return round_to(max(instrument.fee_min, value * instrument.fee * PER_CENT), 2)
