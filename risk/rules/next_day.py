"""From an evening's evaluation and volatility to the parameters of the next Trading Day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from clearing.rules.calendars import DAY, Calendar, roll
from clearing.rules.coupons import accrued_interest, face_value, gross_price
from clearing.rules.money import ONE, RUB, ZERO, round_to
from clearing.rules.parameters import KeyTerm, RateBand, check_publishable
from clearing.rules.refusals import Refusal
from clearing.rules.repo import repo_discount
from risk.rules import repo_terms, workings
from risk.rules.assessment import Proposed
from risk.rules.bond_evaluation import BondEvening
from risk.rules.bond_history import unfit
from risk.rules.concentration import concentration_limits
from risk.rules.holds import Held
from risk.rules.market_rates import three_levels
from risk.rules.price_bands import Band, bond_band, price_band
from risk.rules.price_evaluation import BOND_PLACES, CERTIFICATE_PRICE, FX_PLACES, places_of
from risk.rules.proposals import as_parameters
from risk.rules.share_history import ShareState
from risk.rules.subjects import BOND, CERTIFICATE, Subject
from risk.rules.trading_days import closed_ahead
from risk.rules.workings import Workings

# Rounding may move a price by this much of itself.
_COARSEST = Decimal("0.005")


class DividendDue(NamedTuple):
    record_date: date
    amount: Decimal
    currency: str


@dataclass(frozen=True)
class Evening:
    """What all assets share. The central rates fill as the currencies are assessed."""

    day: date
    calendar: Calendar
    money_rate: Decimal
    central_rates: dict[str, Decimal] = field(default_factory=dict)
    turnovers: Mapping[str, Decimal] = field(default_factory=dict)  # of a usual day, in RUB
    dividends: Mapping[str, Sequence[DividendDue]] = field(default_factory=dict)

    @cached_property
    def next_day(self) -> date:
        return roll(self.day + DAY, [self.calendar])

    @cached_property
    def days_off(self) -> frozenset[date]:
        return days_off_of(self.calendar)

    @cached_property
    def days_added(self) -> frozenset[date]:
        return days_added_to(self.calendar)

    def central_rate(self, currency: str) -> Decimal:
        if currency != RUB and currency not in self.central_rates:
            raise Held("no_rate", currency=currency)
        return self.central_rates.get(currency, ONE)


def days_off_of(calendar: Calendar) -> frozenset[date]:
    return frozenset(day for day, is_open in calendar.exceptions.items() if not is_open)


def days_added_to(calendar: Calendar) -> frozenset[date]:
    """Its working Saturdays and Sundays."""
    return frozenset(day for day, is_open in calendar.exceptions.items() if is_open)


class Valued(NamedTuple):
    price: Decimal
    date: date
    places: int
    rates: tuple[Decimal, Decimal, Decimal]
    workings: Workings


def value_certificate(evening: Evening) -> Valued:
    """RM 6.2, 7.2."""
    return Valued(CERTIFICATE_PRICE, evening.day, BOND_PLACES, (ZERO, ZERO, ZERO), {})


def value_share(subject: Subject, state: ShareState, evening: Evening) -> Valued:
    """A currency or a metal too. On a day with no price the last evaluation stands, with the days off now ahead."""
    if not state.days:
        raise Held("no_price")
    last = state.days[-1]
    check_recent(subject, last.date, evening)
    places = places_of(subject.lot) if subject.is_security else FX_PLACES
    return _valued(subject, last.price, last.date, places, last.tentative.rate, workings.of_share(state), evening)


def value_bond(subject: Subject, bond: BondEvening, evening: Evening) -> Valued:
    """RM 8.10, 8.13: with the next Trading Day's face value and accrued interest, at the central rate."""
    state, coupons, day = bond.state, subject.coupons, evening.next_day
    check_recent(subject, state.priced_on, evening)
    rate = evening.central_rate(subject.currency)
    found = workings.of_bond(bond) | {"face": face_value(coupons, day), "accrued": accrued_interest(coupons, day)}
    if subject.currency != RUB:
        found |= {"currency": subject.currency, "central_rate": rate}
    price = gross_price(coupons, day, state.net) * rate
    return _valued(subject, price, state.dates[-1], BOND_PLACES, state.tentative.rate, found, evening)


def _valued(
    subject: Subject, exact: Decimal, day: date, places: int, tentative: Decimal, found: Workings, evening: Evening
) -> Valued:
    """RM 10.1. A price that its decimals cannot hold would leave its ranges empty, and its risk nothing."""
    price, static = round_to(exact, places), subject.static
    ahead = closed_ahead(evening.day, static.rh1, evening.days_added, evening.days_off)
    rates = three_levels(tentative, ahead, static)
    if abs(price - exact) > exact * _COARSEST or (rates[0] and not round_to(price * rates[0] / 100, places)):
        raise Held("too_coarse", places=places, price=workings.as_strings({"price": exact})["price"])
    return Valued(price, day, places, rates, found | workings.of_days_off(ahead, static.rh1))


def check_recent(subject: Subject, priced_on: date, evening: Evening) -> None:
    allowed = left = subject.static.stale_days
    day = evening.day
    while day > priced_on:
        if (left := left - evening.calendar.is_open(day)) < 0:
            raise Held("stale_price", date=priced_on, days=allowed)
        day -= DAY


def propose(subject: Subject, valued: Valued, carry: Sequence[KeyTerm], evening: Evening) -> tuple[Proposed, Workings]:
    """Its limits and bands, and a security's terms of REPO. A certificate has no band but its price (RM 11.4)."""
    static, price, s1 = subject.static, valued.price, valued.rates[0]
    turnover = evening.turnovers.get(subject.code, ZERO)
    limits = concentration_limits(static, turnover, price)
    band = Band(price, price) if subject.kind == CERTIFICATE else price_band(price, s1, static, valued.places)
    found = valued.workings | {"turnover": None if static.lk2 else round(turnover)}
    discount = rollover = None
    rate_bands: tuple[RateBand, ...] = ()
    if subject.is_security:
        dividend, days = _dividend(subject, evening)
        bounds = repo_terms.rollover_bounds(static, price, dividend, days)
        is_certificate = subject.kind == CERTIFICATE
        rate_bands = repo_terms.repo_band(
            carry, static.x_ir, evening.money_rate, bounds.lowest, is_certificate=is_certificate
        )
        discount, rollover = repo_discount(s1), repo_terms.rollover_rate(rate_bands[0], bounds)
        found["x_ir"] = static.x_ir
        if dividend:
            found |= {"dividend": dividend, "dividend_days": days, "lsec": bounds.lowest, "hsec": bounds.highest}
        if subject.kind == BOND:
            found |= _in_per_cent(subject, valued, carry[0].rate, rate_bands[0], discount, evening)
    proposed = Proposed(
        price=price,
        price_date=valued.date,
        rates=valued.rates,
        limits=limits,
        band=band,
        carry=tuple(carry),
        places=valued.places,
        repo_discount=discount,
        repo_band=rate_bands,
        rollover_rate=rollover,
    )
    try:
        check_publishable(as_parameters(subject.code, proposed))
    except Refusal as refusal:
        raise Held("unpublishable") from refusal
    return proposed, found


def _dividend(subject: Subject, evening: Evening) -> tuple[Decimal, int]:
    """In RUB, those that bear on the next Trading Day, and the least N among them (RM 20.3)."""
    amount, terms = ZERO, []
    for each in evening.dividends.get(subject.code, ()):
        if days := repo_terms.dividend_days(each.record_date, evening.next_day, evening.calendar):
            amount += each.amount * evening.central_rate(each.currency)
            terms.append(days)
    return amount, min(terms, default=1)


def _in_per_cent(
    bond: Subject, valued: Valued, rate: Decimal, rates: RateBand, discount: Decimal, evening: Evening
) -> Workings:
    """A bond's bands (RM 11.1) and first leg (RM 12.4) for the next Trading Day's T+1, if it lives that long."""
    day, central_rate = evening.next_day, evening.central_rate(bond.currency)
    settles = roll(day + DAY, [evening.calendar])
    if unfit(bond, settles):
        return {}
    gross, days = valued.price / central_rate, (settles - day).days
    band = bond_band(gross, valued.rates[0], bond.static, bond.coupons, day, days, rate, Band(rates.low, rates.high))
    accrual = repo_terms.accrual(bond.coupons, day, settles) * central_rate
    return {
        "k": days,
        "paid": band.carry or None,
        "book_band": f"{band.book.low} {band.book.high}",
        "otc_band": f"{band.otc.low} {band.otc.high}",
        "first_leg": repo_terms.first_leg_price(valued.price, discount, BOND_PLACES, accrual),
    }
