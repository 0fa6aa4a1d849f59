"""An exchange's log of one book, in LOBSTER's format, as the commands that would have made it.

A log has only resting orders, so each visible fill stands for an incoming order at that price that does not queue.
"""

import csv
from collections.abc import Iterable, Iterator
from decimal import Decimal
from enum import IntEnum
from pathlib import Path
from random import Random
from typing import NamedTuple

from clearing.rules.instruments import Side
from exchange.rules.matching import Incoming, Resting, match, rank_of

EVENTS = 30_000


class Kind(IntEnum):
    ADD = 1
    REDUCE = 2
    DELETE = 3
    FILL = 4


class Event(NamedTuple):
    """`side` is that of the resting order."""

    kind: int
    id: int
    lots: int
    price: Decimal
    side: Side


class Step(NamedTuple):
    """An order or, with no lots, the withdrawal of one. An incoming order has the id of the one that it really met."""

    id: int
    side: Side
    lots: int = 0
    price: Decimal | None = None
    is_incoming: bool = False


def read_log(path: Path) -> list[Event]:
    with path.open() as file:
        return [
            Event(int(kind), int(id), int(lots), Decimal(price).scaleb(-4), Side.BUY if side == "1" else Side.SELL)
            for _seconds, kind, id, lots, price, side in csv.reader(file)
        ]


def invented_log(seed: int = 1) -> list[Event]:
    """With the mix of a real one: of a hundred events, about 48 add an order, 45 delete one, and 6 fill one."""
    chance, live, events = Random(seed), dict[int, Event](), list[Event]()
    while len(events) < EVENTS:
        side, roll = chance.choice(list(Side)), chance.random()
        queue = [each for each in live.values() if each.side is side] if roll >= 0.94 else []
        if queue:
            best = min(queue, key=lambda each: (rank_of(side, each.price), each.id))
            events.append(live.pop(best.id)._replace(kind=Kind.FILL))
        elif len(live) > 300 and roll < 0.5:
            events.append(live.pop(chance.choice(list(live)))._replace(kind=Kind.DELETE))
        else:
            price = 585 - side.sign * Decimal(1 + int(chance.expovariate(0.05))).scaleb(-2)
            live[len(events)] = Event(Kind.ADD, len(events), chance.choice((18, 100, 100, 200)), price, side)
            events.append(live[len(events)])
    return events


def steps_of(events: Iterable[Event]) -> Iterator[Step]:
    """None is refused, since it follows our own book as well as the log's. It ends with the book empty.

    A reduction is a withdrawal and a new order (TR 1.9.11). Orders from before the log, and hidden fills, are left out.
    """
    logged, ours = dict[int, int](), dict[int, Step]()
    for kind, id, lots, price, side in events:
        if kind == Kind.ADD:
            logged[id] = lots
            yield _enter(ours, Step(id, side, lots, price))
        elif id in logged and kind in tuple(Kind):
            logged[id] -= lots
            if kind == Kind.FILL:
                yield _enter(ours, Step(id, side.opposite, lots, price, is_incoming=True))
            is_gone = kind == Kind.DELETE or not logged[id]
            if (is_gone or kind == Kind.REDUCE) and id in ours:
                del ours[id]
                yield Step(id, side)
            if is_gone:
                del logged[id]
            elif kind == Kind.REDUCE:
                yield _enter(ours, Step(id, side, logged[id], price))
    yield from (Step(each.id, each.side) for each in ours.values())


def _enter(ours: dict[int, Step], new: Step) -> Step:
    assert new.price
    other, until = new.side.opposite, rank_of(new.side.opposite, new.price)
    met = (each for each in ours.values() if each.side is other and each.price and rank_of(other, each.price) <= until)
    queue = [Resting(each.id, each.price, each.lots, 0, None, "") for each in met if each.price]
    plan = match(
        Incoming(new.side, new.lots, new.price, "new"), sorted(queue, key=lambda each: rank_of(other, each.price))
    )
    for id, take in plan.takes.items():
        ours[id] = ours[id]._replace(lots=take.shown)
        if not take.shown:
            del ours[id]
    if plan.left and not new.is_incoming:
        ours[new.id] = new._replace(lots=plan.left)
    return new
