"""What a table is: its fields, how its rows are read, and what may change them."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from clearing.queries.changes import Change
from portal.bridge.fields import Fields, Row, as_json
from portal.bridge.sight import Sight, Tape

# Given the sight and the table's parameters.
Reader = Callable[[Sight, Any], Iterable[Row]]

# These name the one account that they change, and the rest may change any.
OF_AN_ACCOUNT = frozenset({"limit", "account"})
OF_ACCOUNTS = OF_AN_ACCOUNT | {"session", "margin_call", "member"}


class Since(NamedTuple):
    """From what a client holds to what it is about to."""

    at: datetime
    changes: list[Change]
    tape_from: Tape
    tape_to: Tape

    def ids(self, *kinds: str) -> set[Any]:
        return {change["id"] for change in self.changes if change["kind"] in kinds}


class Feed(NamedTuple):
    """A register that may be long. It opens in pages, and then only the records that have changed are read."""

    records: Callable[[Sight], QuerySet[Any]]  # all that the caller may see, of any day
    rows: Callable[[Sight, Any], Iterable[Row]]  # of one record
    changed: Callable[[Sight, Since], Q]
    removed: Callable[[Sight, Since], Iterable[Row]] = lambda sight, since: ()
    is_on_tape: bool = False
    basis: Callable[[Sight], object] = lambda sight: ""  # what else its rows rest on; it opens afresh if that changes


@dataclass(frozen=True)
class Table:
    """What `read` gives is compared with what the client holds. A table with a `feed` only ever adds to that."""

    name: str
    about: str
    columns: str  # a key is marked with *
    read: Reader = lambda sight, asked: ()
    _: KW_ONLY
    parameters: type[Fields] = Fields
    feed: Feed | None = None
    # It is read again after any market-wide command, and after these kinds of change; with None, every time.
    kinds: Collection[str] | None = ()
    is_about: Callable[[Change], object] = lambda change: True  # of those, only these
    stamp: Callable[[Sight, Any], object] = lambda sight, asked: ""  # and when this is no longer the same
    is_by_account: bool = False  # each row has a BANKACCID, and `read` keeps to the sight's accounts
    book: Callable[[Sight, Any], str] | None = None  # the stream of the order book that it shows

    @cached_property
    def fields(self) -> list[str]:
        return [name.rstrip("*") for name in self.columns.split()]

    @cached_property
    def keys(self) -> list[str]:
        return [name.rstrip("*") for name in self.columns.split() if name.endswith("*")]

    @property
    def is_on_tape(self) -> bool:
        return bool(self.feed and self.feed.is_on_tape)

    def shown(self, row: Row) -> Row:
        """Only its own fields leave the house. One with no value is left out, unless it is a key."""
        given = ((name, row.get(name, "")) for name in self.fields)
        return {name: as_json(value) for name, value in given if value not in (None, "") or name in self.keys}


def minute(sight: Sight, asked: object = None) -> str:
    """A stamp for what the clock changes, such as an order's expiry."""
    return f"{sight.present.now:%H:%M}"
