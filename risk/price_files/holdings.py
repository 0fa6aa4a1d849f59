"""A depository's statement: a row for each security, by its code or its ISIN, with the quantity held."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from clearing.rules.wording import gettext_noop
from risk.price_files.formats import read_tables
from risk.price_files.plain import read_asset_code
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Cell, Layout
from risk.price_files.tables.numbers import read_numbers

_ASSET = ("asset", "security", "secid", "ticker", "code", "isin", "актив", "бумага", "ценная бумага", "тикер", "код")
_QUANTITY = ("quantity", "balance", "holding", "closing balance", "количество", "остаток", "исходящий остаток")


class _Holdings(Layout):
    def is_data(self, cells: Sequence[Cell], picked: Mapping[str, Cell]) -> bool:
        """A row with a code and no figure is a mistake to be told of, where a note under the table is not."""
        code = str(picked["asset"])
        return super().is_data(cells, {"asset": "", "quantity": picked["quantity"]}) or (
            code.isascii() and code.isupper() and " " not in code and self.spelling(code) not in _ASSET
        )


_LAYOUT = _Holdings({"asset": _ASSET, "quantity": _QUANTITY})


def read_holdings(content: bytes) -> list[tuple[str, Decimal]]:
    found = []
    for table in read_tables(content, [_LAYOUT]):
        for row, quantity in zip(table.rows, read_numbers(table.column("quantity"), table.decimal_mark), strict=True):
            if (asset := read_asset_code(row)) is None or quantity is None or quantity < 0:
                raise FileError(
                    gettext_noop("Row {row} needs a security, and a quantity of zero or more."), row=row.number
                )
            found.append((asset, quantity))
    if not found:
        raise FileError(
            gettext_noop("No holdings were found. Use a table with the columns security (or ISIN) and quantity.")
        )
    return found
