"""Recognises a file's format from its content."""

import re

from clearing.rules.wording import gettext_noop
from risk.price_files import bank_of_russia, moscow_exchange, plain
from risk.price_files.quotes import Quote
from risk.price_files.tables.delimited import read_delimited
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.text import decode
from risk.price_files.tables.workbook import is_workbook, read_workbook

MAXIMUM_MEGABYTES = 20

_XML = re.compile(r"\s*<(?!\w+>[,;\t])")  # Some CSV headers begin like a tag: <DATE>;<CLOSE>
_JSON = re.compile(r"\s*\{")

# The first whose columns are all present wins, so the loosest goes last.
TABLE_FORMATS = (bank_of_russia.DOWNLOAD, moscow_exchange.RESULTS, moscow_exchange.CANDLES, plain.PLAIN)


def read_any_format(content: bytes, named_asset: str | None) -> tuple[str, list[Quote]]:
    """The name of the file's format, and its quotes."""
    if len(content) > MAXIMUM_MEGABYTES * 2**20:
        raise FileError(
            gettext_noop("The file is larger than {limit} MB. Split it into smaller files."), limit=MAXIMUM_MEGABYTES
        )
    layouts = [table_format.layout for table_format in TABLE_FORMATS]
    if is_workbook(content):
        tables = read_workbook(content, layouts)
    else:
        text = decode(content)
        if _XML.match(text):
            return bank_of_russia.read_xml(text)
        if _JSON.match(text):
            tables = moscow_exchange.read_json(text, layouts)
        else:
            tables = [table] if (table := read_delimited(text, layouts)) else []
    if not tables:
        raise FileError(
            gettext_noop(
                "No table of prices was found. Use a file from the Bank of Russia or Moscow Exchange, "
                "or a table whose header names the columns date, asset and price."
            )
        )
    formats = [TABLE_FORMATS[layouts.index(table.layout)] for table in tables]
    return formats[0].source, [
        quote
        for table_format, table in zip(formats, tables, strict=True)
        for quote in table_format.read(table, named_asset)
    ]
