"""What a command will touch, so that a whole batch is locked and loaded at once."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from clearing.models import Stream, sql
from clearing.models.orders import BOOK_MODES

FARTHEST = Decimal("Infinity")
FRONT_ORDERS = 16


class Wanted(NamedTuple):
    """The terms of the open order that a new one from this trade account would match."""

    trade_account: str
    instrument: str
    side: str
    price: Decimal
    lots: Decimal
    counterparty: str | None


class Reach(NamedTuple):
    """A stretch of the queue on one side of an order book."""

    instrument: str
    side: str
    after_rank: Decimal
    after_priority: int
    until: Decimal
    most: int


class Locked(NamedTuple):
    """What a batch holds, unless it holds the whole market."""

    instruments: set[str]
    members: set[str]


class MissingLock(Exception):
    """Another lock has proved necessary: a member's, one of `Needs.instruments` or, with none named, the market's."""

    def __init__(self, member: str | None = None, instrument: str | None = None) -> None:
        super().__init__(member, instrument)
        self.member, self.instrument = member, instrument


@dataclass
class Needs:
    whole_market: bool = False
    instruments: set[str] = field(default_factory=set)  # the names of their locks, and of auctions'
    members: set[str] = field(default_factory=set)
    # The members of all these are locked too.
    logins: set[str] = field(default_factory=set)
    accounts: set[str] = field(default_factory=set)
    trade_accounts: set[str] = field(default_factory=set)
    orders: set[int] = field(default_factory=set)
    counter_orders: set[Wanted] = field(default_factory=set)
    aliases: set[str] = field(default_factory=set)  # of orders
    # By instrument and side, the last rank in a queue that might be reached.
    queues: dict[tuple[str, str], Decimal] = field(default_factory=dict)
    # Short codes, which are loaded but need no lock of their own.
    clients: set[str] = field(default_factory=set)

    @property
    def counter_orders_json(self) -> str:
        return sql.as_json([wanted._asdict() for wanted in self.counter_orders])

    def reach(self, instrument: str, side: str, rank: Decimal) -> None:
        self.queues[instrument, side] = max(rank, self.queues.get((instrument, side), rank))

    def fronts(self, batch_size: int) -> list[Reach]:
        """What a batch is likely to use up. Any more is read when it is reached."""
        return [Reach(*queue, -FARTHEST, 0, rank, FRONT_ORDERS + batch_size) for queue, rank in self.queues.items()]


def as_json(reaches: Iterable[Reach]) -> str:
    return sql.as_json([each._asdict() for each in reaches])


def locks_for(needs: Needs, batch_size: int) -> list[sql.Call]:
    """Each command can use up one counter order."""
    if needs.whole_market:
        return [sql.LOCK_MARKET(0)]
    if needs.orders:
        modes = sql.run(sql.READ_MODES(list(needs.orders)))
        needs.instruments.update(Stream.of_book(instrument) for mode, instrument in modes if mode in BOOK_MODES)
    # A wanted order brings the members of its own trade account.
    trade_accounts = needs.trade_accounts - {wanted.trade_account for wanted in needs.counter_orders}
    of_books = (as_json(needs.fronts(batch_size)), list(needs.aliases)) if needs.queues or needs.aliases else ()
    lock_members = sql.lock_members(
        by_orders=bool(needs.orders), by_accounts=bool(needs.accounts or trade_accounts), by_books=bool(of_books)
    )
    named = (list(each) for each in (needs.accounts, trade_accounts, needs.logins, needs.members))
    return [
        sql.SHARE_MARKET(0),
        sql.LOCK_INSTRUMENTS(list(needs.instruments)),
        lock_members(needs.counter_orders_json, batch_size, list(needs.orders), *named, *of_books),
    ]
