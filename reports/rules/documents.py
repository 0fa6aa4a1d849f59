"""What a report says, in no format. A definition makes a document; a renderer makes a file of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple


class Figure(NamedTuple):
    value: Decimal
    places: int
    is_signed: bool = False  # a plus is shown too
    unit: str = ""


Cell = str | int | date | datetime | Figure | None
Row = tuple[Cell, ...]


class Content(StrEnum):
    CODE = auto()  # short, and never broken: a code, a date, one of our words
    FIGURE = auto()
    TEXT = auto()  # as a user wrote it


class Column(NamedTuple):
    title: str
    content: Content = Content.CODE
    is_stressed: bool = False


class Tone(StrEnum):
    PLAIN = auto()
    GOOD = auto()
    WARNING = auto()
    BAD = auto()


@dataclass(frozen=True)
class Group:
    """Rows that belong together, such as one account's."""

    rows: Sequence[Row]
    heading: str = ""
    detail: str = ""
    mark: str = ""  # what is wrong with it, in a word or two
    depth: int = 0
    total: Row | None = None


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    columns: Sequence[Column]
    groups: Sequence[Group]


class Message(NamedTuple):
    """What the reader must not miss."""

    tone: Tone
    title: str
    text: str


class Fact(NamedTuple):
    label: str
    value: Cell


@dataclass(frozen=True)
class Heading:
    title: str
    code: str
    number: int
    date: date
    at: datetime
    journal: int
    house: str
    member: str
    member_name: str
    is_simulated: bool


@dataclass(frozen=True)
class Document:
    heading: Heading
    facts: Sequence[Fact]
    messages: Sequence[Message]
    tables: Sequence[Table]
