"""From the cells of one column to the values of its term."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Context, Decimal

from clearing.rules.instruments import Side
from clearing.rules.wording import gettext_noop
from reports.rules.trade_terms import CANCELLED, STANDS, Value
from reports.trade_lists.layout import SIDES
from risk.price_files.tables.dates import read_dates
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Cell
from risk.price_files.tables.numbers import read_numbers

Column = Sequence[tuple[int, Cell]]

MOST_DIGITS = 18  # on each side of the point
_FLOAT = Context(prec=15)
_FLOAT_NOISE_PLACES = 8
# Not 1.23457E+11, which has lost digits, nor 12.000, which could be 12: either might name another trade.
_NUMBER = re.compile(r"(?!\d+[.,]000$)(\d{1,18}|\d{1,3}(?:[ ,.']\d{3}){1,5})(?:[.,]00?)?", re.ASCII)
_BLANKS = ("", "-", "–", "—")
_CANCELLED = re.compile("cancel|void|отмен|аннул", re.IGNORECASE)


def bare(cell: Cell) -> Cell:
    """Without the marks that keep a spreadsheet from changing text: `'007` and `="007"`."""
    if not isinstance(cell, str):
        return cell
    text = cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")
    return "" if text in _BLANKS else text


def texts(column: Column) -> list[Value]:
    return _each(column, lambda _row, cell: format(cell, "f") if isinstance(cell, Decimal) else str(cell))


def statuses(column: Column) -> list[Value]:
    return _each(column, lambda _row, cell: CANCELLED if _CANCELLED.match(str(cell)) else STANDS)


def sides(column: Column) -> list[Value]:
    return _each(column, _side)


def numbers(column: Column) -> list[Value]:
    return _each(column, _number)


def dates(column: Column) -> list[Value]:
    distinct = _distinct(column)
    read: dict[Cell, date] = dict(zip((cell for _row, cell in distinct), read_dates(distinct), strict=True))
    return [read.get(cell) for _row, cell in column]


def figures(column: Column, all_figures: Iterable[Column], usual_mark: str | None) -> list[Decimal | None]:
    """If the column does not show what the comma of `1,000` means, the file's other figures may."""
    distinct = _distinct(column)
    try:
        values = read_numbers(distinct)
    except FileError:
        others = [each for other in all_figures if other is not column for each in _distinct(other)]
        values = read_numbers(distinct + others, usual_mark)
    read = {cell: _exact(row, cell, value) for (row, cell), value in zip(distinct, values, strict=False) if value}
    return [None if cell == "" else read.get(cell, Decimal(0)) for _row, cell in column]


def _exact(row: int, cell: Cell, value: Decimal) -> Decimal:
    # A program that keeps 80.1025 as a float may write 80.10250000000001.
    value = _FLOAT.normalize(value) if int(value.as_tuple().exponent) < -_FLOAT_NOISE_PLACES else value
    if abs(value.adjusted()) >= MOST_DIGITS:
        raise FileError(gettext_noop("Row {row}: “{value}” has too many digits. Correct it."), row=row, value=cell)
    return value


def _side(row: int, cell: Cell) -> Side:
    if (side := SIDES.get(str(cell).casefold())) is None:
        raise FileError(gettext_noop("Row {row}: “{value}” is not a side. Write Buy or Sell."), row=row, value=cell)
    return side


def _number(row: int, cell: Cell) -> int:
    found = _NUMBER.fullmatch(str(cell))
    if found is None or (isinstance(cell, Decimal) and cell != int(cell)):
        message = gettext_noop(
            "Row {row}: “{value}” is not a trade number. Write all its digits or, if the column "
            "holds your own numbers, name it Reference."
        )
        raise FileError(message, row=row, value=cell)
    return int(re.sub(r"\D", "", found[1]))


def _each(column: Column, read: Callable[[int, Cell], Value]) -> list[Value]:
    values = {cell: read(row, cell) for row, cell in _distinct(column)}
    return [values.get(cell) for _row, cell in column]


def _distinct(column: Column) -> list[tuple[int, Cell]]:
    """Each filled cell once, at its first row: a long list repeats a few dates and prices."""
    first: dict[Cell, int] = {}
    for row, cell in column:
        first.setdefault(cell, row)
    return [(row, cell) for cell, row in first.items() if cell != ""]
