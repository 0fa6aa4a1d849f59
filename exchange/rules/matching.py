"""Which resting orders an incoming one trades with: best price first, and then oldest (TR 1.9.8-1.9.10)."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, groupby
from operator import attrgetter
from typing import NamedTuple

from clearing.rules.instruments import Side
from clearing.rules.money import ZERO

# An iceberg shows at least this part of itself, which bounds the work of matching it.
MOST_PEAKS = 100


class Resting(NamedTuple):
    number: int
    price: Decimal
    shown: int
    hidden: int
    peak: int | None
    identity: str
    firm: str = ""  # the member that sent it


class Incoming(NamedTuple):
    side: Side
    lots: int
    price: Decimal
    identity: str
    is_at_one_price: bool = False
    limits_average: bool = False  # `price` bounds the average of its trades, and not each
    withdraws_older: bool = False  # its owner's resting orders give way to it, if its own firm sent them
    firm: str = ""


@dataclass(slots=True)
class Take:
    """All that one resting order gives, and what it then shows."""

    resting: Resting
    lots: int = 0
    shown: int = 0


@dataclass(slots=True)
class Plan:
    left: int
    takes: dict[int, Take] = field(default_factory=dict)  # by number, in the order in which they were reached
    refilled: dict[int, None] = field(default_factory=dict)  # icebergs, in their new order at the back of the level
    withdrawn: list[int] = field(default_factory=list)
    met_own: bool = False  # it stopped at an order of its own owner


def rank_of(side: Side, price: Decimal) -> Decimal:
    """On either side of a book, the lowest is the best."""
    return -price if side is Side.BUY else price


def match(incoming: Incoming, queue: Iterable[Resting]) -> Plan:
    """`queue` is the other side from its front, and is read only as far as is needed. Nothing is changed."""
    plan, gained = Plan(incoming.lots), ZERO  # on its limit, over all the lots taken
    for price, level in groupby(queue, attrgetter("price")):
        gain, again = incoming.side.sign * (incoming.price - price), deque[Resting]()
        for resting in chain(level, _drained(again)):
            room = plan.left if gain >= 0 else min(plan.left, int(gained // -gain)) if incoming.limits_average else 0
            if not room:
                return plan
            if resting.identity != incoming.identity:
                gained += gain * _take(plan, resting, room, again)
            elif incoming.withdraws_older and resting.firm == incoming.firm:
                plan.withdrawn.append(resting.number)
            else:
                plan.met_own = True
            if plan.met_own or not plan.left:
                return plan
        if incoming.is_at_one_price and plan.takes:
            break
    return plan


def _take(plan: Plan, resting: Resting, room: int, again: deque[Resting]) -> int:
    take, lots = plan.takes.setdefault(resting.number, Take(resting)), min(room, resting.shown)
    take.lots, take.shown, plan.left = take.lots + lots, resting.shown - lots, plan.left - lots
    if not take.shown and resting.hidden and resting.peak:
        take.shown = min(resting.peak, resting.hidden)
        again.append(resting._replace(shown=take.shown, hidden=resting.hidden - take.shown))
        plan.refilled.pop(resting.number, None)
        plan.refilled[resting.number] = None
    return lots


def _drained(waiting: deque[Resting]) -> Iterator[Resting]:
    while waiting:
        yield waiting.popleft()
