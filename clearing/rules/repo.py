"""The terms of a REPO (OPS Appendix 1; RM 12; TR 1.19.14). Discounts are in per cent, and rates in per cent a year."""

from calendar import isleap
from collections.abc import Sequence
from datetime import date
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from typing import NamedTuple

from clearing.rules.calendars import DAY, OPEN_TERM, ValueDates, roll
from clearing.rules.coupons import Coupon, accrued_interest, face_value
from clearing.rules.instruments import Specification
from clearing.rules.market import Publications, Valuation
from clearing.rules.money import ONE, PER_CENT, RUB, ZERO, fits, round_ratio, round_to
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

CLAUSE = "OPS Appendix 1"
MOST_LOTS = 10**12
LEG_PRICE_PLACES = 6
_ROOT_OF_TWO = Decimal(2).sqrt()


class Asked(NamedTuple):
    """What an order gives of the three. It gives lots, a value or both."""

    lots: int | None = None
    value: Decimal | None = None
    discount: Decimal | None = None


class RepoTerms(NamedTuple):
    lots: int
    unit_price: Decimal  # RUB for one security in the first leg, with accrued interest
    value: Decimal
    discount: Decimal


def repo_discount(s1: Decimal) -> Decimal:
    """RM 12.1: S1 / √2, rounded up to a whole per cent, and at most 30."""
    return min(Decimal(30), (s1 / _ROOT_OF_TWO).quantize(ONE, ROUND_CEILING))


def discount_reach(s1: Decimal) -> Decimal:
    """RM 12.2: a negotiated discount lies within plus and minus this."""
    return min(Decimal(90), 3 * s1)


def usual_discount(published: Publications, asset: str) -> Decimal:
    """The one published with its parameters, or else RM 12.1's. A certificate has none."""
    if asset in published.certificates:
        return ZERO
    risk = published.risk(asset)
    return repo_discount(risk.rates[0]) if risk.repo_discount is None else risk.repo_discount


def price_places(published: Publications, instrument: Specification) -> int:
    """k: 2 for a bond, and otherwise ceil(log10(lot)) + 2."""
    if instrument.base in published.coupons or instrument.lot <= 1:
        return 2
    return len(str(int(instrument.lot.to_integral_value(ROUND_CEILING)) - 1)) + 2


def settlement_price(valuation: Valuation, instrument: Specification, near: date) -> Decimal:
    """P, in RUB for one security. A bond keeps its clean price, less what is repaid, and accrues to the first leg."""
    published, asset, today = valuation.published, instrument.base, valuation.today
    price = published.risk(asset).price
    if not (coupons := published.coupons.get(asset)):
        return round_to(price, price_places(published, instrument))
    rate, priced_for = Fraction(published.face_rate(asset)), published.priced_for(asset)
    face = face_value(coupons, near)
    repaid = face_value(coupons, priced_for) - face
    clean = Fraction(price) / rate - Fraction(accrued_interest(coupons, priced_for) + repaid)
    if near > today:
        clean = Fraction(round_ratio(clean * 100 / Fraction(face), 2) * face * PER_CENT)
    return round_ratio((clean + Fraction(accrued_interest(coupons, near))) * rate, 2)


def negotiated_terms(valuation: Valuation, instrument: Specification, near: date, asked: Asked) -> RepoTerms:
    """Point 3. With both lots and a value, a discount that is given is ignored."""
    published, (lots, value, discount) = valuation.published, asked
    if (price := settlement_price(valuation, instrument, near)) <= 0:
        raise _no_price(instrument)
    is_own = discount is not None
    if lots and value:
        discount, is_own = _discount(value, lots * instrument.lot * price), True
    elif discount is None:
        discount = usual_discount(published, instrument.base)
    elif not fits(discount, 2):
        raise _refusal(CLAUSE, _("{discount} is not a discount."), _("Give it to 2 decimals."), discount=discount)
    if is_own:
        check_discount(published, instrument.base, discount)
    unit_price = round_to(price * (1 - discount * PER_CENT), price_places(published, instrument))
    terms = terms_at(instrument, unit_price, discount, asked)
    return terms._replace(discount=_discount(terms.value, terms.lots * instrument.lot * price))


def book_price(valuation: Valuation, instrument: Specification, near: date) -> tuple[Decimal, Decimal]:
    """Point 2: the price of one security at the house's discount, and that discount."""
    discount = usual_discount(valuation.published, instrument.base)
    price = settlement_price(valuation, instrument, near) * (1 - discount * PER_CENT)
    return round_to(price, price_places(valuation.published, instrument)), round_to(discount, 2)


def terms_at(instrument: Specification, unit_price: Decimal, discount: Decimal, asked: Asked) -> RepoTerms:
    """Formulas 1 and 2: a value buys whole lots, rounded down, and is then worked out again from them."""
    if (of_a_lot := unit_price * instrument.lot) <= 0:
        raise _no_price(instrument)
    lots = asked.lots or int((asked.value or ZERO) // of_a_lot)
    if not 0 < lots <= MOST_LOTS:
        message = _("{value} RUB is not from one lot to a trillion.")
        remedy = _("One lot is {least} RUB at this discount.")
        raise _refusal(CLAUSE, message, remedy, value=asked.value or ZERO, least=round_to(of_a_lot, 2))
    return RepoTerms(lots, unit_price, round_to(lots * of_a_lot, 2), discount)


def check_discount(published: Publications, asset: str, discount: Decimal) -> None:
    if abs(discount) > (reach := discount_reach(published.risk(asset).rates[0])):
        message, remedy = _("A discount of {discount} % is out of range."), _("It may be from {low} to {high} %.")
        raise _refusal("RM 12.2", message, remedy, discount=discount, low=-reach + ZERO, high=reach)


def buyback(value: Decimal, rate: Decimal, dates: ValueDates) -> Decimal:
    """Point 6, to a kopeck. The days run from the day after the first leg to the second, each over its own year."""
    assert dates.far
    years = Fraction(0)
    for year in range(dates.near.year, dates.far.year + 1):
        days = (min(dates.far, date(year, 12, 31)) - max(dates.near, date(year, 1, 1) - DAY)).days
        years += Fraction(days, 365 + isleap(year))
    return round_ratio(Fraction(value) * (1 + Fraction(rate) / 100 * years), 2)


def last_day_of(published: Publications, instrument: Specification, trade_date: date) -> date:
    """To which an open REPO can be extended: within its code's days, and before its bond is redeemed."""
    day = trade_date + int(instrument.far.removeprefix(OPEN_TERM)) * DAY
    if repayments := [each.end for each in published.coupons.get(instrument.base, ()) if each.repaid]:
        day = min(day, max(repayments) - DAY)
    return roll(day, [published.calendar(RUB)], -DAY)


def payments_during(coupons: Sequence[Coupon], dates: ValueDates) -> list[Coupon]:
    """A bond pays in the morning, so the buyer holds it for one on the second leg's date, and not on the first's."""
    return [each for each in coupons if dates.far and dates.near < each.end <= dates.far]


def leg_prices(
    value: Decimal, far_value: Decimal, quantity: Decimal, accrued: Decimal = ZERO, far_accrued: Decimal = ZERO
) -> tuple[Decimal, Decimal]:
    """TR 1.19.14, for information: each leg's amount, less its whole accrued interest in RUB, for one security."""
    near, far = (Fraction(each) / Fraction(quantity) for each in (value - accrued, far_value - far_accrued))
    return round_ratio(near, LEG_PRICE_PLACES), round_ratio(far, LEG_PRICE_PLACES)


def _discount(value: Decimal, worth: Decimal) -> Decimal:
    """Formula 3."""
    return round_ratio((1 - Fraction(value) / Fraction(worth)) * 100, 2) + ZERO


def _no_price(instrument: Specification) -> Refusal:
    message, remedy = _("{asset} has no price for this REPO."), _("Ask the clearing house.")
    return _refusal(CLAUSE, message, remedy, asset=instrument.base)


def _refusal(clause: str, message: str, remedy: str, **values: Decimal | str) -> Refusal:
    return Refusal(Code.BAD_TERMS, clause, message, remedy, **values)
