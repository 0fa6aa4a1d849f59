"""The terms of a closing auction (OPS, Mandatory closing; OTC 9)."""

from decimal import Decimal
from math import ceil

from clearing.rules.accounts import Account
from clearing.rules.balancing import position
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Side, Specification
from clearing.rules.legs import deal
from clearing.rules.market import Valuation
from clearing.rules.money import RUB, accumulate
from clearing.rules.open_orders import footprint
from clearing.rules.pools import Pool
from clearing.rules.portfolio import Book, Slot
from clearing.rules.single_limit import single_limit
from otc.rules.offers import is_tradable

# An auction is sized for a price this part of the way to the band's edge, beyond which a ticket calls one far off.
EXPECTED_REACH = Decimal("0.2")


def closes_positions(instrument: Specification) -> bool:
    """A swap leaves the position as it is, and a cross pair opens another."""
    return instrument.quote == RUB and not (instrument.far or instrument.is_on_benchmark)


def closing_instruments(valuation: Valuation, asset: str) -> list[Specification]:
    """Those that trade today. The nearest spot after today's comes first."""
    dated = [
        (bool(each.expires), dates.near == valuation.today, dates.near, each.code)
        for each in valuation.published.instruments.values()
        if each.base == asset
        and closes_positions(each)
        and is_tradable(valuation.published, each)
        and (dates := valuation.value_dates(each))
    ]
    return [valuation.published.instruments[code] for *_order, code in sorted(dated)]


def best_instrument(valuation: Valuation, account: Account, asset: str) -> Specification | None:
    """One that settles when most of the position does leaves nothing to fund, and no risk in interest rates."""
    dated, sign = account.portfolio.positions(valuation.today)[asset], position(account.portfolio, asset)
    day, listed = max(dated, key=lambda each: dated[each] * sign), closing_instruments(valuation, asset)
    on_that_day = (
        each for each in listed if (dates := valuation.value_dates(each)) and dates.near == day > valuation.today
    )
    return next(on_that_day, listed[0] if listed else None)


def lots_for(instrument: Specification, quantity: Decimal) -> int:
    return ceil(abs(quantity) / instrument.lot)


def closing_side(account: Account, asset: str) -> Side:
    return Side.SELL if position(account.portfolio, asset) > 0 else Side.BUY


def most_to_close(account: Account, instrument: Specification, side: Side) -> Decimal:
    """The position in whole lots, rounded up; nothing if that side would add to it."""
    held = position(account.portfolio, instrument.base)
    return lots_for(instrument, held) * instrument.lot * (side is closing_side(account, instrument.base))


def limit_after(
    valuation: Valuation,
    account: Account,
    instrument: Specification,
    dates: ValueDates,
    side: Side,
    lots: int,
    price: Decimal,
) -> Decimal:
    """The level-1 account's Single Limit, once the trade is made and its fee is paid."""
    terms = deal(valuation.published, instrument, dates, side, lots, price, account.payer)
    fee, changed = footprint(valuation, terms).on(account.code, account.level).fee, account.portfolio.copy()
    for asset, day, amount in (*terms.legs, (RUB, valuation.today, -fee)):
        accumulate(changed.balances, Slot(Book.OBLIGATIONS, asset, Pool(day, 1)), amount)
    return single_limit(valuation, changed).limit
