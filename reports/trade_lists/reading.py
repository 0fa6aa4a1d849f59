"""From a file's bytes to its rows' terms."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.instruments import Side
from clearing.rules.wording import gettext_noop
from reports.rules.trade_terms import Listed, Term, Value
from reports.trade_lists import columns
from reports.trade_lists.columns import Column
from reports.trade_lists.layout import SERIAL, TIME, TRADES
from reports.trade_lists.swaps import join_legs
from risk.price_files.tables.delimited import read_delimited
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Table
from risk.price_files.tables.text import check_size, decode
from risk.price_files.tables.workbook import is_workbook, read_workbook

MAXIMUM_MEGABYTES = 20
MAXIMUM_BYTES = MAXIMUM_MEGABYTES * 2**20
MAXIMUM_TRADES = 100_000

_FIGURES = (Term.LOTS, Term.QUANTITY, Term.PRICE, Term.VALUE, Term.FEE, Term.FAR_VALUE)
_READERS = {
    Term.NUMBER: columns.numbers,
    Term.SIDE: columns.sides,
    Term.STATUS: columns.statuses,
    **dict.fromkeys((Term.TRADE_DATE, Term.NEAR_DATE, Term.FAR_DATE), columns.dates),
}
# Left empty, these say nothing. Any other empty cell is compared, so that a missing price is seen.
_MAY_BE_UNKNOWN = {Term.NUMBER, Term.REFERENCE, Term.STATUS}
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d.*|0[.,]\d+|\d{1,6}|")


class TradeList(NamedTuple):
    rows: Sequence[Listed]
    terms: Sequence[Term]
    unread: Sequence[str]  # the headings of the other columns


def read_trade_list(content: bytes) -> TradeList:
    """Raises `FileError`, with the row and the cause."""
    table = _table(content)
    cells = _cells(table)
    figures = {term: column for term, column in cells.items() if term in _FIGURES}
    values: dict[Term, Sequence[Value]] = {
        term: columns.figures(column, figures.values(), table.decimal_mark)
        if term in figures
        else _READERS.get(term, columns.texts)(column)
        for term, column in cells.items()
    }
    _take_signs(values, [row.number for row in table.rows])
    terms = [term for term in Term if term in values]
    rows = [
        Listed(row.number, {t: v for t, v in zip(terms, own, strict=True) if v is not None or t not in _MAY_BE_UNKNOWN})
        for row, *own in zip(table.rows, *(values[term] for term in terms), strict=True)
    ]
    rows = join_legs(rows)
    listed = {*terms, *(term for row in rows for term in row.terms)}
    return TradeList(rows, [term for term in Term if term in listed], table.unread)


def _table(content: bytes) -> Table:
    check_size(content, MAXIMUM_MEGABYTES)
    if is_workbook(content):
        tables = read_workbook(content, [TRADES])
    else:
        tables = [table] if (table := read_delimited(decode(content), [TRADES])) else []
    if not tables:
        raise FileError(
            gettext_noop(
                "No table of trades was found. Use CSV or XLSX, with a header that names the Trade number, "
                "or a Reference and some terms, or the Side, Instrument, Quantity and Price."
            )
        )
    filled = [table for table in tables if table.rows and not _is_summary(table)] or tables[:1]
    if len(filled) > 1:
        raise FileError(gettext_noop("Several sheets have trades. Put them on one, or hide the others."))
    if len(filled[0].rows) > MAXIMUM_TRADES:
        raise FileError(gettext_noop("The file has more than {limit} trades. Split it by date."), limit=MAXIMUM_TRADES)
    return filled[0]


def _is_summary(table: Table) -> bool:
    """It counts trades and names none, as the first sheet of one of our reports does."""
    return "Records" in table.unread and Term.NUMBER not in table.rows[0].cells


def _cells(table: Table) -> dict[Term, Column]:
    names = table.rows[0].cells if table.rows else ()
    found = {name: [(row, columns.bare(cell)) for row, cell in table.column(name)] for name in names}
    serials, times = found.pop(SERIAL, []), found.pop(TIME, [])
    if serials and not _is_counter(serials):
        found.setdefault(Term.NUMBER, serials)
    if not all(_TIME_OF_DAY.fullmatch(str(cell)) for _row, cell in times):
        found.setdefault(Term.TRADE_DATE, times)
    if table.rows and not found:
        raise FileError(gettext_noop("The column No. only counts the rows. Add one named Trade number."))
    return {Term(name): column for name, column in found.items()}


def _is_counter(column: Column) -> bool:
    return len(column) > 1 and all(str(cell) == str(place) for place, (_row, cell) in enumerate(column, 1))


def _take_signs(values: dict[Term, Sequence[Value]], rows: Sequence[int]) -> None:
    """Books often sign their amounts. Ours have no sign, but a size's must not gainsay the side."""
    for size in (values[term] for term in (Term.QUANTITY, Term.LOTS) if term in values):
        sold = [isinstance(each, Decimal) and each < 0 for each in size]
        if any(sold):
            sides = values.setdefault(Term.SIDE, [Side.SELL if each else Side.BUY for each in sold])
            for row, side, is_sold in zip(rows, sides, sold, strict=True):
                if is_sold and side is Side.BUY:
                    message = gettext_noop("Row {row}: a purchase has a negative size. Correct the side or the sign.")
                    raise FileError(message, row=row)
    for term in values.keys() & set(_FIGURES) - {Term.PRICE}:
        values[term] = [abs(each) if isinstance(each, Decimal) else each for each in values[term]]
