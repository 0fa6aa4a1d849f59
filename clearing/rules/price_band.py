"""The prices at which an instrument may be offered (CR 9.4, 10.10.2; house rules 4)."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor
from typing import NamedTuple

from clearing.rules.calendars import ValueDates
from clearing.rules.coupons import net_per_cent
from clearing.rules.instruments import Specification
from clearing.rules.legs import central_rate
from clearing.rules.market import Valuation
from clearing.rules.money import ZERO
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

# A carry so steep that a forward price reaches zero must not divide by it.
LEAST_PRICE = Decimal("0.000001")


class Band(NamedTuple):
    """The lowest and highest ticks inside the band, and the tick nearest to the forward price."""

    low: Decimal
    fair: Decimal
    high: Decimal


@lru_cache(maxsize=4096)
def price_band(valuation: Valuation, instrument: Specification, dates: ValueDates) -> Band:
    """The rouble has a price of 1 and no carry, so the cross pair's formula serves every pair."""
    if instrument.priced_at:
        return Band(ZERO, ZERO, ZERO)
    if instrument.is_repo:
        return _rate_band(valuation, instrument, dates)
    base, quote = valuation.published.risk(instrument.base), valuation.published.risk(instrument.quote)
    base_near = valuation.forward(base.asset, dates.near)
    quote_near = valuation.forward(quote.asset, dates.near)
    fair = _ratio(base_near, quote_near)
    if dates.far is None:
        mid = valuation.carry(base.asset, dates.near).mid
        low, high = (_ratio(edge + mid, quote_near) for edge in base.band)
        if coupons := valuation.published.coupons.get(base.asset):
            low, fair, high = (net_per_cent(coupons, dates.near, gross) for gross in (low, fair, high))
    else:
        base_far, quote_far = valuation.carry(base.asset, dates.far), valuation.carry(quote.asset, dates.far)
        low = _ratio(base.price + base_far.low, quote.price + quote_far.high) - fair
        high = _ratio(base.price + base_far.high, quote.price + quote_far.low) - fair
        fair = _ratio(base.price + base_far.mid, quote.price + quote_far.mid) - fair
    tick = Fraction(instrument.tick)
    # However wide the band, no leg is priced at zero or less.
    free = -Fraction(central_rate(valuation.published, instrument)) if dates.far else Fraction(0)
    ticks = max(ceil(low / tick), floor(free / tick) + 1), round(fair / tick), floor(high / tick)
    return Band(*(count * instrument.tick for count in ticks))


def _rate_band(valuation: Valuation, instrument: Specification, dates: ValueDates) -> Band:
    """A REPO's, for the days to its second leg (RM 16). A certificate's rates are above zero (16.4)."""
    assert dates.far
    risk, days, tick = valuation.published.risk(instrument.base), (dates.far - valuation.today).days, instrument.tick
    _days, low, high = risk.rate_band(days)
    lowest, highest = ceil(low / tick), floor(high / tick)
    if instrument.base in valuation.published.certificates:
        lowest = max(lowest, 1)
    fair = max(min(round(risk.term_at(days).rate / tick), highest), lowest)
    return Band(lowest * tick, fair * tick, highest * tick)


def check_price(valuation: Valuation, instrument: Specification, dates: ValueDates, price: Decimal) -> None:
    band = price_band(valuation, instrument, dates)
    if not (band.low <= price <= band.high or instrument.is_on_benchmark):
        remedy = (
            _("Give a rate from {low} to {high}.") if instrument.is_repo else _("Give a price from {low} to {high}.")
        )
        raise Refusal(
            Code.PRICE_BAND,
            "CR 10.10.2",
            _("{price} is outside the price band of {instrument}."),
            _("No tick is inside it: ask the house to widen it.") if band.low > band.high else remedy,
            price=price,
            instrument=instrument.code,
            low=band.low,
            high=band.high,
        )


def _ratio(base_price: Decimal, quote_price: Decimal) -> Fraction:
    return Fraction(base_price) / Fraction(max(quote_price, LEAST_PRICE))
