"""Postings on their way to the ledger, and the balances that they change."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from clearing.models import Cause, Posting, Record, sql
from clearing.rules.accounts import Account
from clearing.rules.money import accumulate
from clearing.rules.pools import GENERAL
from clearing.rules.portfolio import Book, Slot


class Line(NamedTuple):
    account: Account | None  # None is the house
    slot: Slot
    amount: Decimal
    cause: Cause
    source: int | None = None
    reference: str = ""


def with_house(account: Account, slot: Slot, amount: Decimal, cause: Cause, source: int) -> list[Line]:
    """The other side is in the house's liquidity. A record of level 2 or 3 has none."""
    house = Line(None, slot._replace(book=Book.LIQUIDITY), -amount, cause, source)
    return [Line(account, slot, amount, cause, source), *[house] * (account.level == 1)]


class Ledger:
    def __init__(self) -> None:
        self._postings: list[dict[str, Any]] = []
        self._records: list[dict[str, Any]] = []
        self._moved: dict[tuple[str, Slot], Account] = {}
        self._journal = self._entry = 0

    def post(self, journal: int, at: datetime, lines: Iterable[Line]) -> None:
        """One entry. Its lines on levels 2 and 3 become records; the rest must balance."""
        self._entry = self._entry + 1 if journal == self._journal else 1
        self._journal = journal
        stamp = {"journal": journal, "entry": self._entry, "at": at.isoformat()}
        for account, slot, amount, cause, source, reference in lines:
            if not amount:
                continue
            row = _row(account, slot, amount) | stamp
            row.update(cause=str(cause), source=source, reference=reference)
            (self._records if account and account.level > 1 else self._postings).append(row)
            if account:
                accumulate(account.portfolio.balances, slot, amount)
                self._moved[account.code, slot] = account

    def take_writes(self) -> Iterator[sql.Call]:
        balances = [
            _row(account, slot, account.portfolio.balances.get(slot)) for (_, slot), account in self._moved.items()
        ]
        for statement, rows in (
            (sql.insert(Posting), self._postings),
            (sql.insert(Record), self._records),
            (sql.SAVE_BALANCES, [row for row in balances if row["amount"]]),
            (sql.DELETE_BALANCES, [row for row in balances if not row["amount"]]),
        ):
            if rows:
                yield statement(sql.as_json(rows))
        self._postings, self._records, self._moved = [], [], {}


def _row(account: Account | None, slot: Slot, amount: Decimal | None) -> dict[str, Any]:
    day, pool, lane = slot.pool or (None, None, GENERAL)
    return {
        "account_id": account and account.code,
        "book": str(slot.book),
        "asset": slot.asset,
        "value_date": day,
        "pool": pool,
        "lane": lane,
        "amount": amount,
    }
