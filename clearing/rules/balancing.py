"""Balancing trades: their terms, and who takes the other side (OPS, Mandatory closing; RM 22)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.accounts import Account
from clearing.rules.calendars import DAY
from clearing.rules.market import Valuation
from clearing.rules.money import ONE, RUB, ZERO, accumulate, round_to
from clearing.rules.pools import NOTIONAL, Pool
from clearing.rules.portfolio import Book, Portfolio, Slot
from clearing.rules.pro_rata import pro_rata
from clearing.rules.single_limit import single_limit


class Balancing(NamedTuple):
    """One account's side. `quantity` and `value`, which is in RUB, are each what it gets."""

    asset: str
    quantity: Decimal
    price: Decimal
    value: Decimal
    value_date: date

    @property
    def legs(self) -> tuple[tuple[str, Decimal], ...]:
        return (self.asset, self.quantity), (RUB, self.value)


def position(portfolio: Portfolio, asset: str) -> Decimal:
    """N of house rules 5: collateral, and the net amounts of every date."""
    return sum((amount for slot, amount in portfolio.balances.items() if slot.asset == asset), ZERO)


def open_positions(valuation: Valuation, portfolio: Portfolio) -> dict[str, Decimal]:
    """Those that can be traded: an asset with no parameters has no price."""
    sums: dict[str, Decimal] = {}
    for slot, amount in portfolio.balances.items():
        if slot.asset in valuation.published.parameters:
            accumulate(sums, slot.asset, amount)
    return dict(sorted(sums.items()))


def value_date(valuation: Valuation, asset: str) -> date:
    """Tomorrow, rolled forward to a day that is good for the asset."""
    return valuation.published.good_day(valuation.today + DAY, asset)


def deliveries(valuation: Valuation, portfolio: Portfolio, asset: str) -> dict[date, Decimal]:
    """A position by date, but for cash-settled contracts. What is held, or due before tomorrow, counts as then."""
    first, dated = value_date(valuation, asset), dict[date, Decimal]()
    for slot, amount in portfolio.balances.items():
        if slot.asset == asset and not (slot.pool and slot.pool.lane == NOTIONAL):
            accumulate(dated, max(slot.pool.date, first) if slot.pool else first, amount)
    return dict(sorted(dated.items()))


class Closable(NamedTuple):
    """So much of a position, with its sign, can be closed by a trade for that date."""

    asset: str
    held: Decimal
    value_date: date


def closable(valuation: Valuation, account: Account, *, by_auction: bool = False) -> dict[str, Closable]:
    """For the date on which most of each position lies, so that it leaves no gap to fund; if short, for tomorrow.

    A balancing trade delivers, so it cannot close a cash-settled contract: it would stay open once that expired.
    """
    found = {}
    for asset, net in open_positions(valuation, account.portfolio).items():
        dated, day = deliveries(valuation, account.portfolio, asset), value_date(valuation, asset)
        delivered = sum(dated.values(), ZERO)
        if dated and not account.is_short_too_long:
            day = max(dated.items(), key=lambda each: each[1] * net)[0]
        if by_auction or delivered * net > 0:
            found[asset] = Closable(asset, net if by_auction else min(net, delivered, key=abs), day)
    return found


def balancing(valuation: Valuation, closed: Closable, units: Decimal, reach: Decimal = ONE) -> Balancing:
    """The closed account's side: it buys at the top of that date's price band, and sells at the bottom (RM 22.1).

    To size an auction, `reach` puts the price only that part of the way from the central price to the band's edge.
    """
    asset, held, day = closed
    quantity, parameters = units.copy_sign(-held), valuation.published.risk(asset)
    price = max(valuation.forward(asset, day) + (parameters.band[held < 0] - parameters.price) * reach, ZERO)
    return Balancing(asset, quantity, price, ZERO - round_to(quantity * price, 2), day)


def after(portfolio: Portfolio, *trades: Balancing) -> Portfolio:
    """For valuing only: the pools are not those that the legs would join."""
    changed = portfolio.copy()
    for trade in trades:
        for asset, amount in trade.legs:
            accumulate(changed.balances, Slot(Book.OBLIGATIONS, asset, Pool(trade.value_date, 1)), amount)
    return changed


def other_sides(
    valuation: Valuation, closed: Balancing, takers: Mapping[str, Portfolio], *, is_close_out: bool = False
) -> dict[str, Balancing]:
    """Opposite positions take it first, pro rata and each no further than to zero. A close-out has a trade for each
    date, so opposite obligations of that date come before them.

    The rest goes pro rata to the Single Limits that are above zero, or equally if none is. The value is shared as the
    quantity is, so the sides sum to zero in both assets. There must be some taker.
    """
    places, sign = valuation.published.decimals[closed.asset], ONE.copy_sign(closed.quantity)
    shares = dict.fromkeys(takers, ZERO)

    def share_by(weights: Mapping[str, Decimal], most: Decimal) -> None:
        if amount := min(abs(closed.quantity) - sum(shares.values()), most):
            for code, share in pro_rata(amount, weights, places).items():
                shares[code] += share

    dated = {code: _due_with(valuation, each, closed) for code, each in takers.items() if is_close_out}
    for held in (dated, {code: position(each, closed.asset) for code, each in takers.items()}):
        opposite = {code: max(amount * sign - shares[code], ZERO) for code, amount in held.items()}
        share_by(opposite, sum(opposite.values(), ZERO))
    if sum(shares.values()) < abs(closed.quantity):
        room = {code: max(single_limit(valuation, each).limit, ZERO) for code, each in takers.items()}
        share_by(room if any(room.values()) else dict.fromkeys(room, ONE), abs(closed.quantity))
    values = pro_rata(abs(closed.value), shares)
    return {
        code: closed._replace(quantity=-sign * share, value=sign * values[code] + ZERO)
        for code, share in shares.items()
        if share
    }


def _due_with(valuation: Valuation, portfolio: Portfolio, trade: Balancing) -> Decimal:
    due = deliveries(valuation, portfolio, trade.asset).get(trade.value_date, ZERO)
    return due - (portfolio.collateral(trade.asset) if trade.value_date == value_date(valuation, trade.asset) else ZERO)


class Taken(NamedTuple):
    """What one of the other accounts would take, with its Single Limit before and after."""

    account: str
    trades: list[Balancing]
    limit: Decimal
    limit_after: Decimal


def share_out(valuation: Valuation, trades: Iterable[Balancing], takers: Mapping[str, Portfolio]) -> list[Taken]:
    """One asset after another, so that each is shared by the limits that the last has left."""
    changed, taken = dict(takers), defaultdict(list)
    for closed in trades:
        for code, share in other_sides(valuation, closed, changed).items():
            changed[code] = after(changed[code], share)
            taken[code].append(share)
    return [
        Taken(code, shares, *(single_limit(valuation, each[code]).limit for each in (takers, changed)))
        for code, shares in sorted(taken.items())
    ]
