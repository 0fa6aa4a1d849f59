"""The order books' queues, read from the front only as far as a batch reaches, with its own changes among them."""

from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from operator import itemgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS

from clearing.commands.path.needs import FARTHEST, Reach, as_json
from clearing.models import Order, sql

Place = tuple[Decimal, int]  # rank, then priority

PAGE_ORDERS = 200
_LAST = 2**63 - 1
_ORDER_FIELDS = [field.attname for field in Order._meta.concrete_fields]


@dataclass
class _Queue:
    entries: list[tuple[Place, Order]] = field(default_factory=list)  # in order; some may have left since
    placed: set[int] = field(default_factory=set)  # their priorities
    read_to: Place = (-FARTHEST, 0)


class Queues:
    """The caller holds a book's lock, so nothing else changes its queues."""

    def __init__(self, track: Callable[[list[Order]], list[Order]], now: datetime) -> None:
        self._track, self._now = track, now
        self._queues: defaultdict[tuple[str, str], _Queue] = defaultdict(_Queue)

    def load(self, reaches: Sequence[Reach]) -> list[Order]:
        stored, by_queue = orders_from(sql.run(sql.READ_FRONTS(as_json(reaches), self._now))), defaultdict(list)
        for order in stored:
            by_queue[order.instrument_id, order.side].append(order)
        for reach in reaches:
            page, queue = by_queue[reach[:2]], self._queues[reach[:2]]
            queue.read_to = max(map(_place_of, page)) if len(page) == reach.most else (reach.until, _LAST)
        return self._track(stored)

    def place(self, order: Order) -> None:
        """Whenever an order has been read or changed."""
        if order.shown and order.priority not in (queue := self._queues[order.instrument_id, order.side]).placed:
            place = _place_of(order)
            queue.placed.add(place[1])
            insort(queue.entries, (place, order), key=itemgetter(0))

    def front(self, instrument: str, side: str, until: Decimal) -> Iterator[Order]:
        """Best price first, and then oldest, up to a rank. Change none of them until it is done with."""
        queue, at = self._queues[instrument, side], 0
        while True:
            place, order = queue.entries[at] if at < len(queue.entries) else ((FARTHEST, _LAST), None)
            if min(place, (until, _LAST)) > queue.read_to:
                self.load([Reach(instrument, side, *queue.read_to, until, PAGE_ORDERS)])
            elif order is None or place[0] > until:
                return
            elif order.shown and order.priority == place[1] and order.status_at(self._now) == Order.Status.OPEN:
                yield order
                at += 1
            else:
                queue.placed.discard(queue.entries.pop(at)[0][1])


def orders_from(rows: Iterable[Sequence[Any]]) -> list[Order]:
    return [Order.from_db(DEFAULT_DB_ALIAS, _ORDER_FIELDS, row) for row in rows]


def _place_of(order: Order) -> Place:
    assert order.rank is not None
    assert order.priority is not None
    return order.rank, order.priority
