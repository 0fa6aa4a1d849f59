"""What one settlement account holds and owes."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from clearing.rules.money import RUB, ZERO, accumulate
from clearing.rules.pools import Pool


class Book(StrEnum):
    """The books of the ledger. On a member's, plus is its claim on the house."""

    COLLATERAL = auto()
    OBLIGATIONS = auto()
    DEBT = auto()
    # The house's own.
    BANK = auto()
    FEES = auto()
    LIQUIDITY = auto()
    # What it has collected for others.
    EXCHANGE_FEES = auto()
    CENTRE_FEES = auto()
    CHARGES = auto()
    # Money in its care that is no one's collateral.
    OUTGOING = auto()
    SUSPENSE = auto()
    T0 = auto()  # the register of T0 positions says whose
    IN_DELIVERY = auto()
    POOLED = auto()  # the register of pool holdings says whose
    CERTIFICATES = auto()  # the other side of those issued
    # What stands against a default. The register of funds says whose the first two are.
    DEFAULT_FUND = auto()
    STRESS_COLLATERAL = auto()
    DEDICATED_CAPITAL = auto()
    ADDITIONAL_CAPITAL = auto()
    DEFAULT_LOSS = auto()  # what a close-out left, until the waterfall meets it


# What the house is owed through the pools. It settles these last, like a member.
INCOME_BOOKS = (Book.FEES, Book.EXCHANGE_FEES, Book.CENTRE_FEES, Book.CHARGES)


class Slot(NamedTuple):
    """Where an amount stands. Only what is yet to be settled has a pool."""

    book: Book
    asset: str
    pool: Pool | None = None


@dataclass(slots=True)
class Portfolio:
    balances: dict[Slot, Decimal] = field(default_factory=dict)
    owner: str = ""  # the account's code

    def copy(self) -> "Portfolio":
        return Portfolio(dict(self.balances), self.owner)

    def collateral(self, asset: str) -> Decimal:
        return self.balances.get(Slot(Book.COLLATERAL, asset), ZERO)

    @property
    def debt(self) -> Decimal:
        return -self.balances.get(Slot(Book.DEBT, RUB), ZERO)

    def holdings(self) -> dict[str, Decimal]:
        return {slot.asset: held for slot, held in sorted(self.balances.items()) if slot.book is Book.COLLATERAL}

    def net(self) -> dict[date, dict[str, Decimal]]:
        """Net claims and obligations by date and asset (CR 3.2), without zeros."""
        dates: dict[date, dict[str, Decimal]] = {}
        for slot, amount in self.balances.items():
            if slot.pool:
                accumulate(dates.setdefault(slot.pool.date, {}), slot.asset, amount)
        return {day: dict(sorted(amounts.items())) for day, amounts in sorted(dates.items()) if amounts}

    def positions(self, today: date) -> dict[str, dict[date, Decimal]]:
        """x(a, d) of house rules 5: collateral and debts count as today's."""
        assets: dict[str, dict[date, Decimal]] = {}
        for (_book, asset, pool), amount in self.balances.items():
            dates, day = assets.setdefault(asset, {}), pool.date if pool else today
            dates[day] = dates.get(day, ZERO) + amount
        return assets
