"""For how long a market maker has kept its two-sided quote (TR 1.6.3, 1.6.8)."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.instruments import Side
from clearing.rules.money import accumulate


class Change(NamedTuple):
    """Lots of its orders that joined the book at a price or, if negative, left it."""

    at: datetime
    side: str
    price: Decimal
    lots: int


def time_quoted(changes: Iterable[Change], lots: int, spread: Decimal, since: datetime, until: datetime) -> timedelta:
    """While it had that many lots on each side, within that spread in per cent of the bid."""
    levels: dict[str, dict[Decimal, Decimal]] = {Side.BUY: {}, Side.SELL: {}}
    total, last = timedelta(), since
    for change in [*sorted(changes), None]:
        at = max(since, min(change.at, until)) if change else until
        if at > last and _is_kept(levels[Side.BUY], levels[Side.SELL], lots, spread):
            total += at - last
        if change:
            accumulate(levels[change.side], change.price, Decimal(change.lots))
        last = at
    return total


def _is_kept(bids: dict[Decimal, Decimal], asks: dict[Decimal, Decimal], lots: int, spread: Decimal) -> bool:
    bid, ask = _price_for(sorted(bids.items(), reverse=True), lots), _price_for(sorted(asks.items()), lots)
    return bid is not None and ask is not None and (ask - bid) * 100 <= spread * bid


def _price_for(levels: Iterable[tuple[Decimal, Decimal]], lots: Decimal | int) -> Decimal | None:
    """At which, from the best price on, so many lots are reached."""
    for price, there in levels:
        if (lots := lots - there) <= 0:
            return price
    return None
