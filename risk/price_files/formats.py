"""Recognises a file's format from its content."""

import re
from collections.abc import Sequence
from itertools import pairwise

from clearing.rules.wording import gettext_noop
from risk.price_files import bank_of_russia, investing, moscow_exchange, plain
from risk.price_files.quotes import Quote
from risk.price_files.tables.delimited import read_delimited
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Layout, Table
from risk.price_files.tables.text import check_size, decode
from risk.price_files.tables.workbook import is_workbook, read_workbook

MAXIMUM_MEGABYTES = 20

_XML = re.compile(r"\s*<(?!\w+> *[,;\t])")  # Some CSV headers begin like a tag: <DATE>;<CLOSE>
_JSON = re.compile(r"\s*\{")
# The exchange's CSV may hold several tables, each under its name and an empty line.
_FIRST_BLOCK = re.compile(r"\s*[a-z_.]+\n\n")
_BLOCK = re.compile(r"(?<=\n\n)[a-z_.]+\n\n")
_MOST_BLOCKS = 20

# The first whose columns are all present wins, so the loosest goes last.
TABLE_FORMATS = (
    bank_of_russia.DOWNLOAD,
    moscow_exchange.RESULTS,
    moscow_exchange.CANDLES,
    investing.HISTORY,
    plain.PLAIN,
)


def read_any_format(content: bytes, named_asset: str | None) -> tuple[str, list[Quote]]:
    """The name of the file's format, and its quotes."""
    if is_xml(content):
        return bank_of_russia.read_xml(decode(content))
    tables = read_tables(content, [table_format.layout for table_format in TABLE_FORMATS])
    if not tables:
        raise FileError(
            gettext_noop(
                "No table of prices was found. Use a file from the Bank of Russia or Moscow Exchange, "
                "or a table whose header names the columns date, asset and price."
            )
        )
    return quotes_in(tables, named_asset)


def is_xml(content: bytes) -> bool:
    check_size(content, MAXIMUM_MEGABYTES)
    return not is_workbook(content) and bool(_XML.match(decode(content)))


def quotes_in(tables: Sequence[Table], named_asset: str | None) -> tuple[str, list[Quote]]:
    layouts = [table_format.layout for table_format in TABLE_FORMATS]
    formats = [TABLE_FORMATS[layouts.index(table.layout)] for table in tables]
    return formats[0].source, [
        quote
        for table_format, table in zip(formats, tables, strict=True)
        for quote in table_format.read(table, named_asset)
    ]


def read_tables(content: bytes, layouts: Sequence[Layout]) -> list[Table]:
    """Those with one of `layouts`, in a workbook, the exchange's JSON, or delimited text."""
    check_size(content, MAXIMUM_MEGABYTES)
    if is_workbook(content):
        return read_workbook(content, layouts)
    if _JSON.match(text := decode(content)):
        return moscow_exchange.read_json(text, layouts)
    starts = [0, *(title.start() for title in _BLOCK.finditer(text))] if _FIRST_BLOCK.match(text) else [0]
    blocks = ((text[:end], text.count("\n", 0, start)) for start, end in pairwise([*starts[:_MOST_BLOCKS], len(text)]))
    return [table for upto, skipped in blocks if (table := read_delimited(upto, layouts, skipped))]
