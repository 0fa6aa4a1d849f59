"""Moscow Exchange's files on government bonds: a snapshot of the market, and the zero curve's parameters."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.coupons import Coupon
from clearing.rules.wording import gettext_noop as _
from risk.price_files.formats import read_tables
from risk.price_files.tables.dates import read_dates
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Layout, Row, Table
from risk.price_files.tables.numbers import read_numbers
from risk.rules.bonds import fixed_coupons
from risk.rules.zero_curve import ZeroCurve

# Of other bonds a snapshot does not say whether the coupon floats or the face value is repaid in parts.
_FIXED_COUPON_OFZ, _OFZ_BOARD = "SU26", "TQOB"
_LONGEST_PERIOD_DAYS = 3660
_CURVE_FIGURES = ("b1", "b2", "b3", "t1", *(f"g{place}" for place in range(1, 10)))


def _layout(*columns: str) -> Layout:
    return Layout({name: (name,) for name in columns}, decimal_mark=".")


_BOND_DATES = ("settledate", "nextcoupon", "matdate")
_BOND_FIGURES = ("couponperiod", "couponvalue", "couponpercent", "facevalue")
_BONDS = _layout("secid", "boardid", *_BOND_DATES, *_BOND_FIGURES)
_LAST_PRICES = _layout("secid", "boardid", "price")
_CURVES = _layout("tradedate", *_CURVE_FIGURES)


class QuotedBond(NamedTuple):
    code: str
    settles: date
    coupons: list[Coupon]
    price: Decimal | None  # net, in per cent of the face value


def read_government_bonds(content: bytes) -> list[QuotedBond]:
    """The fixed-coupon OFZ of the main board, by code."""
    tables = read_tables(content, [_BONDS, _LAST_PRICES])
    quotes = _of_ofz(tables, _LAST_PRICES)
    prices = dict(zip(map(_code, quotes.rows), read_numbers(quotes.column("price"), quotes.decimal_mark), strict=True))
    bonds = []
    for row, (settles, due, matures), (days, interest, per_cent, face) in _records(
        _of_ofz(tables, _BONDS), _BOND_DATES, _BOND_FIGURES
    ):
        coupons = None
        if 1 <= days <= _LONGEST_PERIOD_DAYS and face > 0 and min(interest, per_cent) >= 0:
            coupons = fixed_coupons(Coupon(due - timedelta(int(days)), due, interest), matures, face, per_cent)
        if not coupons:
            message = _("Row {row}: the coupons of {bond} do not lead to its maturity. Correct its terms.")
            raise FileError(message, row=row.number, bond=_code(row))
        bonds.append(QuotedBond(_code(row), settles, coupons, prices.get(_code(row)) or None))
    if not bonds:
        raise FileError(_("The file has no fixed-coupon OFZ on the board TQOB. Download the bond market's securities."))
    return sorted(bonds, key=lambda each: each.code)


def read_zero_curves(content: bytes) -> dict[date, ZeroCurve]:
    """By date. Of several on one day, the last stands."""
    curves = {}
    for table in read_tables(content, [_CURVES]):
        for row, (day,), figures in _records(table, ("tradedate",), _CURVE_FIGURES):
            b1, b2, b3, t1, *corrections = map(float, figures)
            if t1 <= 0 or max(map(abs, figures)) > 100_000:
                message = _("Row {row}: these cannot be a curve's parameters. Download the file again.")
                raise FileError(message, row=row.number)
            curves[day] = ZeroCurve(b1, b2, b3, t1, corrections)
    if not curves:
        raise FileError(_("No zero curve was found. Its columns are tradedate, B1 to B3, T1 and G1 to G9."))
    return curves


def _code(row: Row) -> str:
    return str(row.cells["secid"]).upper()


def _of_ofz(tables: Sequence[Table], layout: Layout) -> Table:
    alike = [table for table in tables if table.layout is layout]
    rows = [
        row
        for table in alike
        for row in table.rows
        if _code(row).startswith(_FIXED_COUPON_OFZ)
        and _code(row).isalnum()
        and str(row.cells["boardid"]).upper() == _OFZ_BOARD
    ]
    return Table(layout, rows, alike[0].decimal_mark if alike else None)


def _records(
    table: Table, dates: Sequence[str], figures: Sequence[str]
) -> Iterator[tuple[Row, list[date], list[Decimal]]]:
    days = [read_dates(table.column(name)) for name in dates]
    numbers = {name: read_numbers(table.column(name), table.decimal_mark) for name in figures}
    for place, row in enumerate(table.rows):
        found = []
        for name, column in numbers.items():
            if (figure := column[place]) is None:
                raise FileError(_("Row {row}: {column} is empty. Fill it in."), row=row.number, column=name.upper())
            found.append(figure)
        yield row, [column[place] for column in days], found
