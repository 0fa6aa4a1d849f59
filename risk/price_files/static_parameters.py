"""A table of static parameters: a row for each asset, and a column for each parameter."""

import re
from collections.abc import Sequence, Set
from typing import Any, NamedTuple

from clearing.rules.wording import gettext_noop
from risk.price_files.formats import read_tables
from risk.price_files.plain import read_asset_code
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Cell, Layout, Table
from risk.price_files.tables.numbers import in_per_cent, read_numbers
from risk.rules.static_parameters import StaticParameters

_ASSET = ("asset", "secid", "ticker", "symbol", "code", "актив", "тикер", "код", "инструмент")
# A clearing house publishes its minimum rates as plain S1, S2 and S3.
_ALSO = {f"s{level}_min": (f"s{level}",) for level in (1, 2, 3)}
_IN_PER_CENT = {
    *_ALSO,
    *("s_max", "h", "liq", "sigma0", "lk_share", "issuer_gap", "sigma_curve0", "sigma_z0", "pch_max", "pcl_max"),
    *("carry_rate", "carry_delta", "sigma_ir0", "h_ir", "liq_rr", "mm_delta", "sec_delta", "hsec_rate", "lsec_rate"),
    *("t_div", "price_tolerance", "rate_tolerance"),
}
_UNIT = re.compile(r"_(pct|percent|units?|шт|штук)$")
_SWITCHES = {
    **dict.fromkeys(("true", "yes", "1", "да", "истина"), True),
    **dict.fromkeys(("false", "no", "0", "нет", "ложь"), False),
}


class _ByAsset(Layout):
    def spelling(self, heading: str) -> str:
        """`S1 min, %` and `LK1 (units)` are s1_min and lk1."""
        return _UNIT.sub("", "_".join(re.findall(r"[^\W_]+", heading.casefold())))

    def is_met_by(self, fields: Set[str]) -> bool:
        return "asset" in fields and len(fields) > 1

    def is_data(self, cells: Sequence[Cell], picked: Any) -> bool:
        given = [str(cell) for name, cell in picked.items() if name != "asset" and cell != ""]
        if picked["asset"] == "":  # a row of units has no figures
            return any(re.search(r"\d", cell) or cell.casefold() in _SWITCHES for cell in given)
        return bool(given) and self.spelling(str(picked["asset"])) not in _ASSET


_LAYOUT = _ByAsset({"asset": _ASSET}, {name: (name, *_ALSO.get(name, ())) for name in StaticParameters.model_fields})


class AssetValues(NamedTuple):
    row: int
    values: dict[str, Any]


class StaticTable(NamedTuple):
    assets: dict[str, AssetValues]
    unread: list[str]  # the headings that name no parameter


def read_static_parameters(content: bytes) -> StaticTable:
    """An empty cell gives no value."""
    tables = read_tables(content, [_LAYOUT])
    assets: dict[str, AssetValues] = {}
    for table in tables:
        names = [name for name in _LAYOUT.optional if table.rows and name in table.rows[0].cells]
        columns = [_column(table, name) for name in names]
        for row, *cells in zip(table.rows, *columns, strict=True):
            if not (values := {name: cell for name, cell in zip(names, cells, strict=True) if cell is not None}):
                continue
            if (asset := read_asset_code(row)) is None:
                raise FileError(gettext_noop("Row {row} names no asset. Fill it in, or remove it."), row=row.number)
            if assets.setdefault(asset, AssetValues(row.number, values)).values != values:
                message = gettext_noop("Rows {first} and {row} give {asset} different values. Remove one.")
                raise FileError(message, first=assets[asset].row, row=row.number, asset=asset)
    if not assets:
        raise FileError(
            gettext_noop(
                "No static parameters were found. Use a table whose header names the column asset "
                "and some parameters, such as s1_min, lk1 and lk2."
            )
        )
    return StaticTable(assets, list(dict.fromkeys(heading for table in tables for heading in table.unread)))


def _column(table: Table, name: str) -> Sequence[Any]:
    column, kind = table.column(name), StaticParameters.model_fields[name].annotation
    if kind is bool:
        return [_switch(row, cell) for row, cell in column]
    if kind is str:
        return [str(cell) or None for _row, cell in column]
    return read_numbers(in_per_cent(column) if name in _IN_PER_CENT else column, table.decimal_mark)


def _switch(row: int, cell: Cell) -> bool | None:
    if cell != "" and str(cell).casefold() not in _SWITCHES:
        raise FileError(gettext_noop("Row {row}: “{value}” is neither yes nor no."), row=row, value=cell)
    return _SWITCHES.get(str(cell).casefold())
