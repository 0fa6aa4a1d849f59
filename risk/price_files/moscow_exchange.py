"""Moscow Exchange's information server (ISS): daily results and candles, as JSON or as saved tables."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from clearing.rules.wording import gettext_noop
from risk.price_files.quotes import Quote, TableFormat, read_quotes, with_turnover
from risk.price_files.tables.dates import read_dates
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Layout, Row, Table, check_cell_count, check_row_count, match_header, tidy

_FX_BOARD, _SHARE_BOARD = "CETS", "TQBR"
_TICKER = re.compile(r"[A-Z0-9]{1,6}")  # no FX instrument's code is so short
_CODE = re.compile(r"[A-Z0-9]+([_-]+[A-Z0-9]+)*")
_RUB_TOM = re.compile(r"([A-Z]{3})RUB_TOM")
_SHORT_NAMES = {"USD000UTSTOM": "USDRUB_TOM", "EUR_RUB__TOM": "EURRUB_TOM"}
_OTHER_BRACKETS = 10_000  # than those of rows: the blocks', and their columns' descriptions
# The files do not say how many units a price is for. Assets not listed here are quoted for one.
_QUOTED_UNITS = {"AMD": 100, "JPY": 100, "KGS": 100, "KZT": 100, "TJS": 10, "UAH": 10, "UZS": 10_000}


def check_json(text: str) -> None:
    """Before anything is made of it: an empty list takes twenty times its bytes."""
    check_row_count(text.count("[") + text.count("{") - _OTHER_BRACKETS)
    check_cell_count(text.count(","))


def read_json(text: str, layouts: Sequence[Layout]) -> list[Table]:
    """A table for every block of `columns` and `data` that has one of `layouts`."""
    check_json(text)
    try:
        # Numbers stay text, so that none passes through a float.
        document = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise FileError(
            gettext_noop("The JSON is damaged or cut short at line {line}, column {column}. Download it again."),
            line=error.lineno,
            column=error.colno,
        ) from error
    except RecursionError:
        raise FileError(gettext_noop("The JSON is nested too deeply to be a table. Download it again.")) from None
    tables = []
    for block in document.values():
        match block:
            case {"columns": list(columns), "data": list(data)} if header := match_header(columns, layouts):
                check_row_count(len(data))
                rows = [
                    Row(number, header.pick(_cells(number, values, len(columns))))
                    for number, values in enumerate(data, start=1)
                ]
                tables.append(Table(header.layout, rows, "."))
    return tables


def _cells(row: int, values: object, width: int) -> list[str]:
    if not isinstance(values, list) or len(values) != width:
        raise FileError(
            gettext_noop("Row {row} is not a list of {expected} values, one for each column. Download it again."),
            row=row,
            expected=width,
        )
    return ["" if value is None else tidy(str(value)) for value in values]


def _asset(row: Row) -> str | None:
    """The asset whose price the row gives; None for other boards, terms, swaps and cross rates."""
    return _share(row) or _currency_or_metal(row)


def _board(row: Row) -> str | None:
    return _code(row, "board") if row.cells.get("board") else None


def _share(row: Row) -> str | None:
    if (board := _board(row)) == _SHARE_BOARD:
        return _code(row, "security")
    ticker = str(row.cells["security"]).upper()
    return ticker if board is None and _TICKER.fullmatch(ticker) else None


def fx_instrument(row: Row) -> str | None:
    """Its name, such as USDRUB_TOM, if the row is of the FX market's main board."""
    if _board(row) not in (None, _FX_BOARD):
        return None
    # The short name is the one to trust: the SECID of UAHRUB_TOD is UAH000000TOM.
    name = _code(row, "short_name", "security")
    return _SHORT_NAMES.get(name, name)


def _currency_or_metal(row: Row) -> str | None:
    match = _RUB_TOM.fullmatch(fx_instrument(row) or "")
    return match[1] if match else None


def _code(row: Row, *fields: str) -> str:
    """The first well-formed code among `fields`. A mistyped one must not pass for another instrument's."""
    written = [str(row.cells.get(name, "")) for name in fields]
    for text in written:
        if _CODE.fullmatch(text.upper()):
            return text.upper()
    raise FileError(
        gettext_noop("Row {row}: “{value}” is not a code of a board or an instrument. Correct it."),
        row=row.number,
        value=written[-1],
    )


def _read_results(table: Table, named_asset: str | None) -> list[Quote]:
    rows = [row for row in table.rows if _asset(row)]
    if table.rows and not rows:
        raise FileError(
            gettext_noop(
                "The file has no RUB_TOM instrument, such as USDRUB_TOM, on the board CETS, and no share on TQBR. "
                "Download the results of the FX market or of the share market."
            )
        )
    table = replace(table, rows=rows)
    quotes = _with_any_turnover(read_quotes(table, _asset), table)
    return [
        quote if _share(row) else _in_quoted_units(quote, quote.asset) for row, quote in zip(rows, quotes, strict=True)
    ]


def _with_any_turnover(quotes: list[Quote], table: Table) -> list[Quote]:
    """A spreadsheet often spoils so long a figure, and the prices stand without it."""
    with suppress(FileError):
        return with_turnover(quotes, table)
    return quotes


def _read_candles(table: Table, named_asset: str | None) -> list[Quote]:
    quotes = _with_any_turnover(read_quotes(table, lambda row: None), table)
    if table.rows and "end" in table.rows[0].cells:
        for quote, end in zip(quotes, read_dates(table.column("end")), strict=True):
            if end != quote.date:
                raise FileError(
                    gettext_noop("Row {row}: the candle runs from {begin} to {end}. Download daily candles."),
                    row=quote.row,
                    begin=quote.date,
                    end=end,
                )
    return [_in_quoted_units(quote, named_asset) for quote in quotes]


def _in_quoted_units(quote: Quote, asset: str | None) -> Quote:
    return replace(quote, units=_QUOTED_UNITS.get(asset or "", 1))


RESULTS = TableFormat(
    gettext_noop("Moscow Exchange, daily results"),
    Layout(
        required={"date": ("tradedate",), "security": ("secid", "ticker", "shortname"), "price": ("close",)},
        optional={
            "board": ("boardid",),
            "short_name": ("shortname",),
            "turnover": ("volrur", "value"),
            "average": ("waprice",),
        },
        decimal_mark=".",
    ),
    _read_results,
)
CANDLES = TableFormat(
    gettext_noop("Moscow Exchange, candles"),
    Layout(
        required={"date": ("begin",), "price": ("close",)},
        optional={"end": ("end",), "turnover": ("value",)},
        decimal_mark=".",
    ),
    _read_candles,
)
