"""The plain table, `date,asset,price`."""

import re

from clearing.rules.wording import gettext_noop
from risk.price_files.quotes import Quote, TableFormat, read_quotes, with_turnover
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Layout, Row, Table

ASSET_CODE = re.compile(r"[A-Z0-9]([A-Z0-9_.-]{0,18}[A-Z0-9])?")
SIDES = {
    "bid": ("bid", "спрос"),
    "ask": ("ask", "offer", "предложение"),
    "bid_ext": ("bid_ext", "bid ext"),
    "ask_ext": ("ask_ext", "ask ext"),
}


def _read(table: Table, named_asset: str | None) -> list[Quote]:
    return with_turnover(read_quotes(table, read_asset_code), table)


def read_asset_code(row: Row) -> str | None:
    written = str(row.cells.get("asset", ""))
    if written and not ASSET_CODE.fullmatch(written.upper()):
        raise FileError(
            gettext_noop("Row {row}: “{value}” is not an asset's code. Write it in Latin letters, such as USD."),
            row=row.number,
            value=written,
        )
    return written.upper() or None


PLAIN = TableFormat(
    gettext_noop("Table of dates and prices"),
    Layout(
        required={"date": ("date", "дата"), "price": ("price", "цена", "курс", "close", "закрытие")},
        optional={
            "asset": ("asset", "актив", "ticker", "symbol", "code", "код", "тикер", "secid", "currency", "валюта"),
            "nominal": ("nominal", "номинал", "единиц"),
            "turnover": ("turnover", "оборот"),
            **SIDES,
        },
    ),
    _read,
)
