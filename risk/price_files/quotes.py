"""What every format's reader returns: the file's rows in one shape, not yet checked against each other."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from clearing.rules.wording import gettext_noop
from risk.price_files.tables.dates import read_dates
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Layout, Row, Table
from risk.price_files.tables.numbers import read_numbers

_NOMINALS = {Decimal(10**power) for power in range(10)}


@dataclass(frozen=True)
class Quote:
    """`amount` RUB for `units` of an asset. With no `asset`, `label` is whatever the file calls it."""

    row: int
    date: datetime.date
    asset: str | None
    amount: Decimal | None
    units: int
    label: str
    turnover: Decimal | None = None  # RUB


@dataclass(frozen=True)
class TableFormat:
    """A kind of price table, in CSV, XLSX or JSON. `read` is also given the asset that the user named."""

    source: str
    layout: Layout
    read: Callable[[Table, str | None], list[Quote]]


def read_quotes(table: Table, asset_of: Callable[[Row], str | None]) -> list[Quote]:
    """Reads the fields `date`, `price` and, where the table has them, `asset` and `nominal`."""
    dates = read_dates(table.column("date"))
    amounts = read_numbers(table.column("price"), table.decimal_mark)
    nominals = read_numbers(table.column("nominal"))
    return [
        Quote(
            row=row.number,
            date=date,
            asset=asset_of(row),
            amount=amount,
            units=_units(row, nominal) if amount else 1,
            label=str(row.cells.get("asset", "")),
        )
        for row, date, amount, nominal in zip(table.rows, dates, amounts, nominals, strict=True)
    ]


def with_turnover(quotes: list[Quote], table: Table) -> list[Quote]:
    """`quotes` are those of the table's rows."""
    if not table.rows or "turnover" not in table.rows[0].cells:
        return quotes
    amounts = read_numbers(table.column("turnover"), table.decimal_mark)
    return [replace(quote, turnover=amount) for quote, amount in zip(quotes, amounts, strict=True)]


def _units(row: Row, nominal: Decimal | None) -> int:
    if "nominal" not in row.cells:
        return 1
    if nominal is None or nominal not in _NOMINALS:
        raise FileError(
            gettext_noop("Row {row}: the nominal is “{value}”. It must be 1, 10, 100 or another power of ten."),
            row=row.number,
            value=row.cells["nominal"],
        )
    return int(nominal)
