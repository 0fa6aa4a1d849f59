"""CSV and its relatives. The delimiter is the one that makes a line into a known header."""

import csv
import re
from collections.abc import Iterator, Sequence

from clearing.rules.wording import gettext_noop
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import (
    HEADER_SEARCH_ROWS,
    Header,
    Layout,
    Row,
    Table,
    check_row_count,
    check_row_length,
    match_header,
    tidy,
)

_DELIMITERS = ",;\t|"
_LONGEST_HEADER = 10_000
# Moscow Exchange's server appends a second table, of page numbers.
_NEXT_TABLE = re.compile(r"[a-z]+\.cursor")


def read_delimited(text: str, layouts: Sequence[Layout], skipped_lines: int = 0) -> Table | None:
    """The table under the first line that is the header of one of `layouts`, if there is such a line."""
    check_row_count(text.count("\n"))
    lines = text.split("\n")
    for number, line in enumerate(lines[skipped_lines:][:HEADER_SEARCH_ROWS], start=skipped_lines + 1):
        for delimiter in _DELIMITERS:
            cells = next(csv.reader([line[:_LONGEST_HEADER]], delimiter=delimiter, skipinitialspace=True))
            if header := match_header(cells, layouts):
                rows = list(_rows(lines, number, delimiter, header))
                mark = "." if delimiter == "," else header.layout.decimal_mark
                return Table(header.layout, rows, mark, header.unread)
    return None


def _rows(lines: Sequence[str], header_line: int, delimiter: str, header: Header) -> Iterator[Row]:
    number, length = header_line + 1, 0

    def body() -> Iterator[str]:
        nonlocal length  # of a row, which quotation marks can carry over any number of lines
        for line in lines[header_line:]:
            check_row_length(length := length + len(line))
            yield line.rstrip(" ") + "\n"

    reader = csv.reader(body(), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for record in reader:
            cells = [tidy(cell) for cell in record]
            if cells and _NEXT_TABLE.fullmatch(cells[0]):
                return
            if header.holds_data(cells) or _is_unsplit(record):
                _check_width(number, cells, len(header.names), delimiter)
                yield Row(number, header.pick(cells))
            number, length = header_line + reader.line_num + 1, 0
    except csv.Error as error:
        raise FileError(
            gettext_noop("Row {row}: a quotation mark is out of place, or a value is too long. Correct it."), row=number
        ) from error


def _is_unsplit(cells: Sequence[str]) -> bool:
    """A row of data with another delimiter must not pass for a note."""
    return len(cells) == 1 and bool(re.search(r"[,;\t|] ?\d", cells[0])) and not cells[0].startswith("# ")


def _check_width(row: int, cells: Sequence[str], width: int, delimiter: str) -> None:
    if len(cells) < width:
        raise FileError(
            gettext_noop(
                "Row {row} has {found} of the header's {expected} values. "
                "Complete it or, if the file was cut short, download it again."
            ),
            row=row,
            found=len(cells),
            expected=width,
        )
    if delimiter == "," and any(cells[width:]):
        raise FileError(
            gettext_noop(
                "Row {row} has {found} values, but the header has {expected}. "
                "If a figure has a comma in it, put the figure in quotation marks."
            ),
            row=row,
            found=len(cells),
            expected=width,
        )
