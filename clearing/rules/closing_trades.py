"""The closing trades that an account in mandatory closing needs (OPS, Mandatory closing; house rules 7 and 8).

Nothing here trades beyond a position: each quantity only brings one towards zero.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import ceil
from typing import NamedTuple

from clearing.rules.accounts import Account
from clearing.rules.balancing import (
    Balancing,
    after,
    balancing,
    closable,
    deliveries,
    position,
    value_date,
)
from clearing.rules.market import Valuation
from clearing.rules.money import ONE, RUB, ZERO, round_to
from clearing.rules.pools import HELD_LANES
from clearing.rules.portfolio import Portfolio
from clearing.rules.searching import last_not_negative, where_not_negative
from clearing.rules.single_limit import single_limit, tiers

# Of each asset, in its least units, so that the searches are over whole numbers.
Units = dict[str, int]


class _Slice(NamedTuple):
    """The part of a position that lies in one tier of risk, and the limit that closing a rouble of it frees."""

    asset: str
    units: int
    frees: Decimal


class _Closer:
    """An account's positions, and what closing so much of each would do."""

    def __init__(self, valuation: Valuation, account: Account, reach: Decimal | None) -> None:
        self.valuation, self.portfolio, self.reach = valuation, account.portfolio, reach or ONE
        self.closable = closable(valuation, account, by_auction=reach is not None)
        self.positions = {asset: each.held for asset, each in self.closable.items()}

    def units(self, asset: str, quantity: Decimal | Fraction) -> int:
        return ceil(abs(Fraction(quantity)) * int(10 ** self.valuation.published.decimals[asset]))

    def trade(self, asset: str, units: int) -> Balancing:
        quantity = Decimal(units).scaleb(-self.valuation.published.decimals[asset])
        return balancing(self.valuation, self.closable[asset], quantity, self.reach)

    def trades(self, closed: Units) -> list[Balancing]:
        return [self.trade(asset, units) for asset, units in sorted(closed.items()) if units]

    def limit(self, closed: Units) -> Decimal:
        return single_limit(self.valuation, after(self.portfolio, *self.trades(closed))).limit

    def limit_with(self, closed: Units, asset: str, sign: int, more: int) -> Decimal:
        return self.limit(closed | {asset: closed.get(asset, 0) + sign * more})


def least_trades(valuation: Valuation, account: Account, reach: Decimal | None = None) -> list[Balancing]:
    """Those that bring the Single Limit to zero or, if none do, as near as any. With `reach`, they size an auction.

    An account that has been short too long first gets what lets it settle its next day in full.
    """
    closer = _Closer(valuation, account, reach)
    return closer.trades(_to_restore(closer, _to_settle(closer) if account.is_short_too_long else {}))


def whole_trades(valuation: Valuation, account: Account, *, by_auction: bool) -> list[Balancing]:
    positions = closable(valuation, account, by_auction=by_auction).values()
    return [balancing(valuation, each, abs(each.held)) for each in positions]


def close_out_trades(valuation: Valuation, portfolio: Portfolio) -> list[Balancing]:
    """One for each asset and date, so that no one is left to fund a gap. What is due before tomorrow counts as then.

    In close-out netting the price is the evaluation, and not the band's edge (RM 22.1).
    """
    trades = []
    for asset in sorted({slot.asset for slot in portfolio.balances} & valuation.published.parameters.keys()):
        for day, amount in deliveries(valuation, portfolio, asset).items():
            price = valuation.forward(asset, day)
            trades.append(Balancing(asset, -amount, price, round_to(amount * price, 2), day))
    return trades


def _to_restore(closer: _Closer, needed: Units) -> Units:
    """Takes first what frees most for each rouble traded. The rest come last: both halves of a hedge may help."""
    closed, best = dict(needed), (closer.limit(needed), needed)
    if best[0] >= 0:
        return needed
    for asset, units, _frees in sorted(_slices(closer, needed), key=lambda each: -each.frees):
        limit_after = partial(closer.limit_with, closed, asset, 1)
        # Past the other half of a hedge, a slice may give back what its first part freed.
        may_meet = limit_after(units) >= 0 or asset in closer.valuation.published.spread_rates
        if may_meet and (enough := where_not_negative(limit_after, 1, units)):
            return _trimmed(closer, closed | {asset: closed.get(asset, 0) + enough[0]}, needed)
        closed = closed | {asset: closed.get(asset, 0) + units}
        if (limit := closer.limit(closed)) > best[0]:
            best = limit, closed
    return best[1]


def _slices(closer: _Closer, closed: Units) -> Iterator[_Slice]:
    """Each position's outermost tier first, since that is the one that a trade takes off."""
    own, at_first = closer.valuation.of(closer.portfolio.owner), closer.limit(closed)
    for asset, held in closer.positions.items():
        parameters, so_far, limit = own.published.risk(asset), closed.get(asset, 0), at_first
        left = position(closer.portfolio, asset) + closer.trade(asset, so_far).quantity
        for tier in reversed(tiers(parameters, left)):
            units = min(closer.units(asset, tier.units), closer.units(asset, held) - so_far)
            so_far, before = so_far + units, limit
            limit = closer.limit(closed | {asset: so_far})
            if units:
                yield _Slice(asset, units, (limit - before) / (tier.units * parameters.price))


def _trimmed(closer: _Closer, closed: Units, needed: Units) -> Units:
    """Gives back whatever the later trades have made needless."""
    for asset in reversed(list(closed)):
        spare = closed[asset] - needed.get(asset, 0)
        cut = last_not_negative(partial(closer.limit_with, closed, asset, -1), 0, spare)
        closed = closed | {asset: closed[asset] - cut}
    return closed


def _to_settle(closer: _Closer) -> Units:
    """Buys what it must deliver and lacks; then sells what it will hold, largest first, for the roubles it lacks."""
    held = {asset: _held_by_then(closer, asset) for asset in (RUB, *closer.positions)}
    closed = {
        asset: closer.units(asset, max(held[asset], net))
        for asset, net in closer.positions.items()
        if net < 0 and held[asset] < 0
    }
    roubles = held[RUB] + sum(each.value for each in closer.trades(closed))
    for asset, quantity in _saleable(closer, held):
        if roubles < 0 and (price := closer.trade(asset, 1).price):
            closed[asset] = closer.units(asset, min(Fraction(quantity), Fraction(-roubles) / Fraction(price)))
            roubles += closer.trade(asset, closed[asset]).value
    return closed


def _saleable(closer: _Closer, held: Mapping[str, Decimal]) -> list[tuple[str, Decimal]]:
    spare = [(asset, min(net, held[asset])) for asset, net in closer.positions.items()]
    risk = closer.valuation.published.risk
    return sorted((each for each in spare if each[1] > 0), key=lambda each: -each[1] * risk(each[0]).price)


def _held_by_then(closer: _Closer, asset: str) -> Decimal:
    """Once all is settled that is due by tomorrow."""
    day = value_date(closer.valuation, asset)
    due = (
        amount
        for slot, amount in closer.portfolio.balances.items()
        if slot.asset == asset and (not slot.pool or (slot.pool.date <= day and slot.pool.lane not in HELD_LANES))
    )
    return sum(due, ZERO)
