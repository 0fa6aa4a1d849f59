"""What a report says, in no format. A definition makes a document; a renderer makes a file of it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple


class Figure(NamedTuple):
    value: Decimal
    places: int
    is_signed: bool = False  # a plus is shown too
    unit: str = ""


Day = date  # for a class that has a field of that name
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
    member: str  # none, if it is for the public
    member_name: str
    is_simulated: bool
    is_for_trading_member: bool = False
    date_from: Day | None = None  # of a period that ends on `date`
    version: int = 1
    correction: str = ""  # why this version replaces the one before it


# The body of a report is records under nested levels. Every format carries it whole.

Value = str | int | bool | Decimal | date | time | None
# A record with the values of all its levels, by `Field.key`. What is left out has no value.
Entry = Mapping[str, Value]


class Type(StrEnum):
    CODE = auto()  # short, and of our own making
    TEXT = auto()  # as a user wrote it
    NUMBER = auto()  # an integer that names something, and has no separators
    FIGURE = auto()
    DATE = auto()
    TIME = auto()  # Moscow's, to the second
    FLAG = auto()  # Y or N in XML and CSV


@dataclass(frozen=True)
class Field:
    name: str  # its attribute in XML
    key: str
    title: str  # marked for translation, and translated by the renderer
    type: Type = Type.CODE
    places: int = 2  # of a figure, at the least: no digit is ever rounded away
    is_signed: bool = False  # a page shows its plus too
    is_summed: bool = False  # a page totals it under each innermost level
    is_printed: bool = True  # a PDF has room for it
    is_rare: bool = False  # a figure that a page leaves out if no record has it
    labels: Mapping[str, object] = field(default_factory=dict)  # what a page calls each code


class Level(NamedTuple):
    element: str
    fields: Sequence[Field]


class Layout(NamedTuple):
    """A level opens anew when any of its values, or an outer level's, differs from the last entry's.

    An entry with no value for the record's first field only opens its levels, as an account with no movement does.
    """

    root: Sequence[Field]  # of the element that is named for the report
    levels: Sequence[Level]  # outermost first
    record: Level


@dataclass(frozen=True)
class Document:
    heading: Heading
    layout: Layout
    root: Entry
    entries: Callable[[], Iterator[Entry]]  # in the order of the levels; there may be millions
    title: str  # of the body
    note: str
    nothing: str  # what to say if there is no entry
    # These come first in a PDF, and have the first sheet of a workbook.
    facts: Sequence[Fact] = ()
    messages: Sequence[Message] = ()
    summary: Sequence[Table] = ()
    picture: str = ""  # markup that is safe to print; only a PDF has it


class Format(StrEnum):
    PDF = auto()
    XLSX = auto()
    CSV = auto()
    XML = auto()
