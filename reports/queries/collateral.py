"""Collateral on every level, from the cut of one statement to that of the next (CR 19.2)."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from clearing.rules.money import ZERO
from clearing.rules.portfolio import Book
from reports.queries.cut import Cut


class Entry(NamedTuple):
    at: datetime
    cause: str
    source: int | None
    reference: str
    amount: Decimal


@dataclass
class Statement:
    """One account in one asset."""

    opening: Decimal = ZERO
    entries: list[Entry] = field(default_factory=list)

    @property
    def credits(self) -> Decimal:
        return sum((entry.amount for entry in self.entries if entry.amount > 0), ZERO)

    @property
    def debits(self) -> Decimal:
        return sum((-entry.amount for entry in self.entries if entry.amount < 0), ZERO)

    @property
    def closing(self) -> Decimal:
        return self.opening + self.credits - self.debits


def statements(cut: Cut) -> dict[str, dict[str, Statement]]:
    """By account, in tree order, and asset. What was empty and did not move is left out."""
    since = cut.report.previous.journal if cut.report.previous else 0
    found: defaultdict[str, defaultdict[str, Statement]] = defaultdict(lambda: defaultdict(Statement))
    for ledger in cut.ledgers():
        collateral = ledger.filter(book=Book.COLLATERAL)
        before = collateral.filter(journal__lte=since).values_list("account", "asset")
        for code, asset, opening in before.annotate(total=Sum("amount")).exclude(total=0):
            found[code][asset].opening = opening
        moved = collateral.filter(journal__gt=since).order_by("journal", "entry")
        for code, asset, *entry in moved.values_list("account", "asset", *Entry._fields):
            found[code][asset].entries.append(Entry(*entry))
    return {code: dict(sorted(found[code].items())) for code in cut.accounts if code in found}
