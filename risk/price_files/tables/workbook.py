"""XLSX workbooks."""

import datetime
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing
from decimal import Decimal

from clearing.rules.wording import gettext_noop
from risk.price_files.tables.archive import open_workbook
from risk.price_files.tables.delimited import read_delimited
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import (
    HEADER_SEARCH_ROWS,
    Cell,
    Layout,
    Row,
    Table,
    check_cell_count,
    check_row_count,
    check_row_length,
    match_header,
    tidy,
)

# Any number of cells can show one long text.
MAXIMUM_CHARACTERS = 100_000_000

# In a number format, these only print themselves: 0.00"%" does not multiply by 100.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')

Sheet = list[list[Cell]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read_workbook(content: bytes, layouts: Sequence[Layout]) -> list[Table]:
    """A table for every visible sheet that has the header of one of `layouts`."""
    try:
        with warnings.catch_warnings():
            # It remarks on styles and extensions, which do not affect values.
            warnings.filterwarnings("ignore", module="openpyxl")
            sheets = list(_sheets(content))
    except FileError:
        raise
    except Exception as error:  # A damaged part can make openpyxl raise nearly any type.
        raise FileError(
            gettext_noop(
                "The file is a damaged workbook or another kind of archive. "
                "Download it again, unpack it, or save it as XLSX or CSV."
            )
        ) from error
    return [table for sheet in sheets if (table := _table(sheet, layouts))]


def _sheets(content: bytes) -> Iterator[Sheet]:
    row_count = cell_count = characters = 0
    with closing(open_workbook(content)) as book:
        for worksheet in book.worksheets:
            if worksheet.sheet_state != "visible":
                continue
            # The size that a sheet declares is often wrong, and would cut rows off.
            worksheet.reset_dimensions()
            sheet = []
            for cells in worksheet.iter_rows():
                row_count += 1
                cell_count += len(cells)
                check_row_count(row_count)
                check_cell_count(cell_count)
                check_row_length(length := sum(len(each.value) for each in cells if isinstance(each.value, str)))
                if (characters := characters + length) > MAXIMUM_CHARACTERS:
                    message = gettext_noop(
                        "The workbook has more than {limit} characters. Split it into smaller files."
                    )
                    raise FileError(message, limit=MAXIMUM_CHARACTERS)
                sheet.append([_cell(each.value, each.number_format) for each in cells])
            yield sheet


def _cell(value: object, number_format: str | None) -> Cell:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.date()
    if isinstance(value, datetime.date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A workbook's numbers are binary, good for 15 digits: these are the digits that were typed.
        figure = Decimal(f"{value:.15g}")
        if number_format and "%" in number_format and "%" in _LITERAL.sub("", number_format):
            return f"{figure.scaleb(2):f}%"  # as it was typed: 17% is stored as 0.17
        return figure
    return tidy(str(value))


def _table(sheet: Sheet, layouts: Sequence[Layout]) -> Table | None:
    for header_row, names in enumerate(sheet[:HEADER_SEARCH_ROWS], start=1):
        if header := match_header(names, layouts):
            body = enumerate(sheet[header_row:], start=header_row + 1)
            rows = [Row(number, header.pick(cells)) for number, cells in body if header.holds_data(cells)]
            return Table(header.layout, rows, header.layout.decimal_mark, header.unread)
    # A spreadsheet that expects another delimiter opens a CSV file with whole lines in its first column.
    if all(cell == "" for cells in sheet for cell in cells[1:]):
        return read_delimited("\n".join(str(cells[0]) if cells else "" for cells in sheet), layouts)
    return None
