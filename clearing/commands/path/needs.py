"""What a command will touch, so that a whole batch is locked and loaded at once."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from clearing.models import sql


class Wanted(NamedTuple):
    """The terms of the open order that a new one from this trade account would match."""

    trade_account: str
    instrument: str
    side: str
    price: Decimal
    lots: Decimal
    counterparty: str | None


class Locked(NamedTuple):
    """What a batch holds, unless it holds the whole market."""

    instruments: set[str]
    members: set[str]


class MissingLock(Exception):
    """Another lock has proved necessary: a member's or, with none named, the whole market's."""

    def __init__(self, member: str | None = None) -> None:
        super().__init__(member)
        self.member = member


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
    # Short codes, which are loaded but need no lock of their own.
    clients: set[str] = field(default_factory=set)

    @property
    def counter_orders_json(self) -> str:
        return sql.as_json([wanted._asdict() for wanted in self.counter_orders])


def locks_for(needs: Needs, batch_size: int) -> list[sql.Call]:
    """Each command can use up one counter order."""
    if needs.whole_market:
        return [sql.LOCK_MARKET(0)]
    # A wanted order brings the members of its own trade account.
    trade_accounts = needs.trade_accounts - {wanted.trade_account for wanted in needs.counter_orders}
    lock_members = sql.lock_members(by_orders=bool(needs.orders), by_accounts=bool(needs.accounts or trade_accounts))
    named = (list(each) for each in (needs.accounts, trade_accounts, needs.logins, needs.members))
    return [
        sql.SHARE_MARKET(0),
        sql.LOCK_INSTRUMENTS(list(needs.instruments)),
        lock_members(needs.counter_orders_json, batch_size, list(needs.orders), *named),
    ]
