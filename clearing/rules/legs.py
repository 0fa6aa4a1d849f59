"""What a trade obliges each side to deliver, and its fee (house rules 3). Plus is a claim."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from clearing.rules.calendars import ValueDates
from clearing.rules.coupons import accrued_interest, gross_price
from clearing.rules.derivatives import contract_value
from clearing.rules.instruments import Side, Specification
from clearing.rules.market import Publications
from clearing.rules.money import RUB, ZERO, round_ratio, round_to
from clearing.rules.repo import buyback, payments_during

CROSS_RATE_PLACES = 6


class Leg(NamedTuple):
    asset: str
    date: date
    amount: Decimal


class Payer(NamedTuple):
    """Whose tariff plans apply."""

    member: str = ""
    trading_member: str | None = None


NO_PLAN = Payer()


class Fee(NamedTuple):
    """In RUB."""

    total: Decimal
    exchange: Decimal  # its part of the total


class Deal(NamedTuple):
    """One side of a trade. Legs come in pairs, base then quote, the near pair first."""

    legs: tuple[Leg, ...]
    fee: Decimal
    # A swap's base rate; a REPO's price of one security; or the central rate, standing in for one not yet known.
    rate: Decimal | None
    exchange_fee: Decimal = ZERO
    fee_account: str = ""  # if the member has named one
    income: tuple[Leg, ...] = ()  # what a REPO's bond is known to pay, as due with the second leg


def central_rate(published: Publications, instrument: Specification) -> Decimal:
    """The base's central rate; for a cross pair, the ratio of the two, to 6 places."""
    price = published.risk(instrument.base).price
    if instrument.quote == RUB:
        return price
    return round_ratio(Fraction(price) / Fraction(published.risk(instrument.quote).price), CROSS_RATE_PLACES)


def deal(
    published: Publications,
    instrument: Specification,
    dates: ValueDates,
    side: Side,
    lots: int,
    price: Decimal,
    payer: Payer = NO_PLAN,
    unit_price: Decimal | None = None,
    is_deposit: bool = False,
) -> Deal:
    """A REPO has its `unit_price`. A deposit is the lender's side of one, with no securities."""
    rate, bought = unit_price, side.sign * lots
    income: tuple[Leg, ...] = ()
    if not instrument.is_repo:
        rate = central_rate(published, instrument) if dates.far or instrument.priced_at else None
    elif dates.far and (paying := payments_during(published.coupons.get(instrument.base, ()), dates)):
        paid = instrument.lot * bought * sum(each.interest + each.repaid for each in paying)
        income = (Leg(published.face_currency(instrument.base), dates.far, paid),)
    legs = legs_of(published, instrument, dates, bought, price, rate)
    if is_deposit:
        legs = tuple(leg._replace(amount=ZERO) if leg.asset == instrument.base else leg for leg in legs)
    total, exchange = fee(published, instrument, abs(legs[1].amount), payer)
    return Deal(legs, total, rate, exchange, published.tariffs.fee_accounts.get(payer.member, ""), income)


def legs_of(
    published: Publications,
    instrument: Specification,
    dates: ValueDates,
    lots: int,
    price: Decimal,
    rate: Decimal | None,
) -> tuple[Leg, ...]:
    """A seller's lots are negative. A derivative's leg is rounded for one contract, and any other's as a whole.

    A bond's price is in per cent of its face value, and its buyer pays the interest accrued by the date (TR 1.10.2).
    """
    if instrument.is_repo:
        return _repo_legs(instrument, dates, lots, price, rate)
    places = published.decimals[instrument.quote]
    if coupons := published.coupons.get(instrument.base):
        price = gross_price(coupons, dates.near, price)

    def exchange(day: date, bought: int, at: Decimal, *, is_contract: bool = False) -> tuple[Leg, Leg]:
        quantity = instrument.lot * bought
        value = bought * contract_value(instrument.lot, at) if is_contract else round_to(quantity * at, places)
        return Leg(instrument.base, day, quantity), Leg(instrument.quote, day, -value)

    last = exchange(dates.far or dates.near, lots, price + (rate or ZERO), is_contract=instrument.is_derivative)
    return exchange(dates.near, -lots, rate or ZERO) + last if dates.far else last


def _repo_legs(
    instrument: Specification, dates: ValueDates, lots: int, rate: Decimal, unit_price: Decimal | None
) -> tuple[Leg, ...]:
    assert dates.far
    assert unit_price is not None
    value = round_to((quantity := instrument.lot * lots) * unit_price, 2)
    near = Leg(instrument.base, dates.near, -quantity), Leg(RUB, dates.near, value)
    return *near, Leg(instrument.base, dates.far, quantity), Leg(RUB, dates.far, -buyback(value, rate, dates))


def accrued_on(published: Publications, instrument: Specification, quantity: Decimal, day: date) -> Decimal | None:
    """A bond's interest by that day, in the quote asset."""
    if instrument.is_repo:
        return accrued_in_roubles(published, instrument.base, quantity, day)
    coupons = published.coupons.get(instrument.base)
    return quantity * accrued_interest(coupons, day) if coupons else None


def accrued_in_roubles(published: Publications, asset: str, quantity: Decimal, day: date) -> Decimal | None:
    """At the central rate of the bond's currency. None for anything but a bond."""
    coupons = published.coupons.get(asset)
    return round_to(quantity * accrued_interest(coupons, day) * published.face_rate(asset), 2) if coupons else None


def value_in_roubles(published: Publications, terms: Deal) -> Decimal:
    """V: the first quote leg, at its central rate."""
    return abs(terms.legs[1].amount) * published.risk(terms.legs[1].asset).price


def fee(published: Publications, instrument: Specification, first_quote_leg: Decimal, payer: Payer = NO_PLAN) -> Fee:
    """Each payee's rate on V, the first quote leg at its central rate."""
    value = first_quote_leg * published.risk(instrument.quote).price
    house, exchange = published.tariffs.of(instrument, *payer)
    exchanges = exchange.on(value)
    return Fee(house.on(value) + exchanges, exchanges)
