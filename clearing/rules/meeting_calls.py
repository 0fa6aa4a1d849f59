"""How much of an asset would meet a margin call, paid in or closed (house rules 7)."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from clearing.rules.accounts import Account
from clearing.rules.calendars import ValueDates
from clearing.rules.hours import offer_deadline
from clearing.rules.instruments import Side, Specification
from clearing.rules.legs import deal
from clearing.rules.market import Valuation
from clearing.rules.money import RUB, accumulate
from clearing.rules.open_orders import footprint
from clearing.rules.pools import Pool
from clearing.rules.portfolio import Book, Portfolio, Slot
from clearing.rules.price_band import price_band
from clearing.rules.refusals import Refusal
from clearing.rules.searching import where_not_negative
from clearing.rules.single_limit import single_limit

_MOST_UNITS = 2**62


class ClosingTrade(NamedTuple):
    """At the central price. `limit` is the Single Limit once it is made and its fee is paid."""

    instrument: str
    side: Side
    lots: int
    quantity: Decimal
    price: Decimal
    limit: Decimal


class Exposure(NamedTuple):
    """A position, its market risk, and the least trade that would meet the call alone, if closing it could."""

    asset: str
    position: Decimal
    risk: Decimal
    closing: ClosingTrade | None


def payments_to_meet(valuation: Valuation, portfolio: Portfolio) -> dict[str, Decimal]:
    """Each would meet it alone. A member cannot pay a security in."""
    assets = filter(valuation.published.is_priced, valuation.published.currencies_and_metals)
    return {asset: amount for asset in assets if (amount := amount_to_meet(valuation, portfolio, asset))}


def exposures(valuation: Valuation, now: datetime, account: Account) -> list[Exposure]:
    """Of an account whose limit is below zero, the greatest risk first."""
    risks = sorted(single_limit(valuation, account.portfolio).assets, key=lambda each: -each.market_risk)
    found = []
    for each in (each for each in risks if each.market_risk):
        trades = (
            _least_trade(valuation, account, instrument, dates, each.position)
            for instrument, dates in _ways_to_close(valuation, now, account, each.asset)
        )
        least = min(filter(None, trades), key=lambda trade: (trade.quantity, -trade.limit), default=None)
        found.append(Exposure(each.asset, each.position, each.market_risk, least))
    return found


def amount_to_meet(valuation: Valuation, portfolio: Portfolio, asset: str) -> Decimal | None:
    """The least that, paid in, brings the Single Limit to zero. None if no amount would.

    It is searched for, since each further unit may fall in another tier of risk or close a short position.
    """
    places = valuation.published.decimals[asset]

    def meets(units: int) -> bool:
        after = portfolio.copy()
        accumulate(after.balances, Slot(Book.COLLATERAL, asset), Decimal(units).scaleb(-places))
        return single_limit(valuation, after).limit >= 0

    least = bisect_left(range(_MOST_UNITS), True, key=meets)
    return Decimal(least).scaleb(-places) if least < _MOST_UNITS else None


def _ways_to_close(
    valuation: Valuation, now: datetime, account: Account, asset: str
) -> Iterator[tuple[Specification, ValueDates]]:
    """What still trades it outright against roubles today, at a known price."""
    for _code, each in sorted(valuation.published.instruments.items()):
        is_outright = (each.base, each.quote) == (asset, RUB) and not (each.far or each.is_on_benchmark)
        if is_outright and each.is_listed and (dates := valuation.value_dates(each)):
            try:
                offer_deadline(valuation.published, now, [account.code], each, dates)
            except Refusal:
                continue
            yield each, dates


def _least_trade(
    valuation: Valuation, account: Account, instrument: Specification, dates: ValueDates, position: Decimal
) -> ClosingTrade | None:
    """Each lot frees less than the last, and past the other half of a hedge it may free nothing."""
    side, price = Side.SELL if position > 0 else Side.BUY, price_band(valuation, instrument, dates).fair

    def limit_after(lots: int) -> Decimal:
        terms = deal(valuation.published, instrument, dates, side, lots, price, account.payer)
        fee, after = footprint(valuation, terms).on(account.code, account.level).fee, account.portfolio.copy()
        for asset, day, amount in (*terms.legs, (RUB, valuation.today, -fee)):
            accumulate(after.balances, Slot(Book.OBLIGATIONS, asset, Pool(day, 1)), amount)
        return single_limit(valuation, after).limit

    if not (enough := where_not_negative(limit_after, 1, ceil(abs(position) / instrument.lot))):
        return None
    return ClosingTrade(instrument.code, side, enough[0], enough[0] * instrument.lot, price, limit_after(enough[0]))
