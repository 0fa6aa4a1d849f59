"""A table as a CSV or XLSX file. Text stays text: a spreadsheet never takes it for a formula."""

import csv
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from io import TextIOWrapper
from tempfile import TemporaryFile
from typing import IO, Any

from django.core.exceptions import BadRequest
from django.http import FileResponse, Http404
from django.utils.translation import gettext
from xlsxwriter import Workbook

from clearing.rules.money import as_text
from portal.web.tables.listing import Listing

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
SPREADSHEET_DIGITS = 15
SPREADSHEET_ROWS = 1_048_576

Rows = Iterator[list[Any]]


def export(listing: Listing, file_type: str, today: date) -> FileResponse:
    if (write := {"csv": _write_csv, "xlsx": _write_xlsx}.get(file_type)) is None:
        raise Http404
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)
    write(listing.values(), file)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{listing.name}-{today}.{file_type}")


def _write_csv(rows: Rows, file: IO[bytes]) -> None:
    # The byte order mark tells Excel that this is UTF-8.
    text = TextIOWrapper(file, encoding="utf-8-sig", newline="")
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in rows)
    text.detach()


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, Decimal):
        return as_text(cell)
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell


def _write_xlsx(rows: Rows, file: IO[bytes]) -> None:
    with Workbook(file, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        day, moment = (book.add_format({"num_format": each}) for each in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss"))
        figure = book.add_format({"num_format": "#,##0.00########"})
        headings = next(rows)
        sheet.set_column(0, len(headings) - 1, 19)
        sheet.freeze_panes(1, 0)
        sheet.write_row(0, 0, headings, book.add_format({"bold": True}))
        for number, row in enumerate(rows, 1):
            if number >= SPREADSHEET_ROWS:
                raise BadRequest(gettext("A spreadsheet cannot hold so many rows. Filter them, or take the CSV file."))
            for place, cell in enumerate(row):
                if isinstance(cell, date):
                    sheet.write_datetime(number, place, cell, moment if isinstance(cell, datetime) else day)
                elif isinstance(cell, Decimal) and len(cell.normalize().as_tuple().digits) <= SPREADSHEET_DIGITS:
                    sheet.write_number(number, place, cell, figure if "." in as_text(cell) else None)
                elif cell is not None:  # a figure too long for a spreadsheet keeps its digits as text
                    sheet.write_string(number, place, as_text(cell) if isinstance(cell, Decimal) else str(cell))
