"""Finds a table among titles, notes and totals, by the names of its columns."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from decimal import Decimal

from clearing.rules.wording import gettext_noop
from risk.price_files.tables.errors import FileError

Cell = str | Decimal | datetime.date
"""Only workbooks have typed cells. An empty cell is ""."""

HEADER_SEARCH_ROWS = 100
MAXIMUM_ROWS = 500_000
MAXIMUM_CELLS = 5_000_000
LONGEST_ROW = 1_000_000  # characters

_TOTAL = re.compile(r"(grand total|totals?|итого|всего):?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """The fields of a kind of table, each with its column's possible names in lower case, best first."""

    required: Mapping[str, Sequence[str]]
    optional: Mapping[str, Sequence[str]] = field(default_factory=dict)
    decimal_mark: str | None = None

    def spelling(self, heading: str) -> str:
        """A column's heading as the layout would list it."""
        return heading.casefold().strip("<>")

    def is_met_by(self, fields: Set[str]) -> bool:
        return fields >= self.required.keys()

    def is_data(self, cells: Sequence[Cell], picked: Mapping[str, Cell]) -> bool:
        return any(re.search(r"\d", str(picked[name])) for name in self.required)


@dataclass(frozen=True)
class Row:
    number: int
    cells: Mapping[str, Cell]


@dataclass(frozen=True)
class Table:
    """`decimal_mark` is the one usual in such a file, for figures that do not show theirs."""

    layout: Layout
    rows: Sequence[Row]
    decimal_mark: str | None = None
    unread: Sequence[str] = ()  # the headings that the layout has no use for

    def column(self, name: str) -> list[tuple[int, Cell]]:
        return [(row.number, row.cells.get(name, "")) for row in self.rows]


@dataclass(frozen=True)
class Header:
    layout: Layout
    names: Sequence[str]
    positions: Mapping[str, int]

    def holds_data(self, cells: Sequence[Cell]) -> bool:
        """False for blank rows, comments, units, totals, and the header repeated in joined files."""
        first = next((str(cell) for cell in cells if cell != ""), "")
        # A comment needs its space: #N/A and ##### are data gone wrong.
        if first.startswith("# ") or _TOTAL.fullmatch(first):
            return False
        return self.layout.is_data(cells, self.pick(cells))

    @property
    def unread(self) -> list[str]:
        return [name for at, name in enumerate(self.names) if name and at not in self.positions.values()]

    def pick(self, cells: Sequence[Cell]) -> dict[str, Cell]:
        return {name: cells[at] if at < len(cells) else "" for name, at in self.positions.items()}


def tidy(text: str) -> str:
    return " ".join(text.split())


def match_header(cells: Iterable[Cell], layouts: Sequence[Layout]) -> Header | None:
    """The first of `layouts` that finds the columns it needs in this row."""
    headings = [tidy(str(cell)) for cell in cells]
    while headings and not headings[-1]:
        headings.pop()
    for layout in layouts:
        names = [layout.spelling(heading) for heading in headings]
        positions = {
            name: found[0]
            for name, spellings in {**layout.required, **layout.optional}.items()
            if (found := [names.index(spelling) for spelling in spellings if spelling in names])
        }
        if layout.is_met_by(positions.keys()):
            for at in positions.values():
                if names.count(names[at]) > 1:
                    raise FileError(
                        gettext_noop("Two columns are named “{name}”. Remove or rename one."), name=names[at]
                    )
            return Header(layout, headings, positions)
    return None


def check_row_count(count: int) -> None:
    if count > MAXIMUM_ROWS:
        raise FileError(
            gettext_noop("The file has more than {limit} rows. Split it into smaller files."), limit=MAXIMUM_ROWS
        )


def check_cell_count(count: int) -> None:
    if count > MAXIMUM_CELLS:
        message = gettext_noop("The file has more than {limit} cells. Remove those not needed.")
        raise FileError(message, limit=MAXIMUM_CELLS)


def check_row_length(characters: int) -> None:
    if characters > LONGEST_ROW:
        message = gettext_noop("A row is longer than {limit} characters. Check that the file is a table.")
        raise FileError(message, limit=LONGEST_ROW)
