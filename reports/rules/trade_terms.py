"""A trade as a member lists it and as the house holds it, and when two of their terms are the same."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple


class Term(StrEnum):
    """Named as in the register of trades."""

    NUMBER = auto()
    REFERENCE = auto()
    TRADE_DATE = auto()
    SIDE = auto()
    INSTRUMENT = auto()
    LOTS = auto()
    QUANTITY = auto()
    PRICE = auto()
    VALUE = auto()
    FEE = auto()
    NEAR_DATE = auto()
    FAR_DATE = auto()
    FAR_VALUE = auto()
    ACCOUNT = auto()
    TRADE_ACCOUNT = auto()
    CLIENT = auto()
    STATUS = auto()


Value = str | int | Decimal | date | None
Terms = Mapping[Term, Value]

# A list's status says only whether the trade stands.
STANDS, CANCELLED = "stands", "cancelled"


@dataclass(frozen=True, slots=True, eq=False)
class Listed:
    """A row of the member's file. A term that it lacks is not compared; one that is None was left empty."""

    row: int
    terms: Terms
    is_of_legs: bool = False  # it was joined from two rows


class Change(NamedTuple):
    """An amendment, with the terms that it replaced."""

    kind: str
    on: date
    before: Terms


@dataclass(frozen=True, slots=True, eq=False)
class Held:
    """A trade in the house's register."""

    number: int
    offer: int
    trade_date: date
    terms: Terms
    awaits_rate: bool = False
    changes: Sequence[Change] = ()
    is_repo: bool = False

    @property
    def is_cancelled(self) -> bool:
        return self.terms[Term.STATUS] == CANCELLED


class Period(NamedTuple):
    """Of trade dates, with both ends."""

    since: date
    until: date

    def holds(self, day: date) -> bool:
        return self.since <= day <= self.until


def folded(term: Term, value: Value) -> Value:
    """What is compared. Figures are exact, and an empty one is zero; text is spared its case and spacing."""
    return (_folded_text(term, value) if isinstance(value, str) else value) or None


def is_same(term: Term, one: Value, other: Value) -> bool:
    return one == other or folded(term, one) == folded(term, other)


@lru_cache(maxsize=1024)
def _folded_text(term: Term, text: str) -> str:
    if term is Term.INSTRUMENT:  # USD/RUB TOM is USDRUB_TOM
        return re.sub(r"[\W_]", "", text).casefold()
    # A spreadsheet takes a leading apostrophe for its own mark, and may drop it.
    return " ".join(text.lstrip("'").split()).casefold()
