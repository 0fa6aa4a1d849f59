"""A portfolio in a CSV or XLSX file. Each row is a position or a trade."""

import re
from collections.abc import Mapping, Sequence, Set
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from clearing.commands.path.terms import MOST_DIGITS
from clearing.rules.instruments import Side
from clearing.rules.market import Publications
from clearing.rules.money import fits, round_to
from clearing.rules.wording import gettext_noop as _
from portal.sheets.tables import only_table
from portal.what_if.terms import MOST_ROWS, SupposedPosition, SupposedTrade
from reports.rules.trade_terms import Term
from reports.trade_lists import columns
from reports.trade_lists.layout import HEADINGS, TradesLayout, is_total, spelling_of
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Cell, Table

MAXIMUM_MEGABYTES = 2
MAXIMUM_BYTES = MAXIMUM_MEGABYTES * 2**20

_HEADINGS = {
    "asset": "Asset, Currency, Ccy, Asset code, Актив, Валюта, Код актива, Код валюты",
    "amount": "Amount, Position, Net, Balance, Quantity, Qty, Позиция, Остаток, Количество, Кол-во, Сумма, Объём",
    "date": f"{HEADINGS[Term.NEAR_DATE]}, Due, Date, Дата",
    "instrument": HEADINGS[Term.INSTRUMENT],
    "side": f"{HEADINGS[Term.SIDE]}, Сторона",
    "lots": HEADINGS[Term.LOTS],
    "price": HEADINGS[Term.PRICE],
    "value": "REPO value, Сумма РЕПО",
    "discount": "Discount, Дисконт",
}
_FIRST_YEAR = 1990
_FIGURES = ("amount", "lots", "price", "value", "discount")
_HELD = ("collateral", "held", "обеспечение")  # in place of a date
_NEGATIVE = re.compile(r"\((\d[^()]*)\)|(\d.*?) ?[-−]")
_ALIASES = {"rur": "RUB", "руб": "RUB"}


class _PortfolioLayout(TradesLayout):
    def is_met_by(self, fields: Set[str]) -> bool:
        return fields >= {"asset", "amount"} or ("instrument" in fields and bool(fields & {"lots", "amount", "value"}))

    def is_data(self, cells: Sequence[Cell], picked: Mapping[str, Cell]) -> bool:
        """Whatever is not plainly a total, a note or the header again must be read, lest it be dropped unseen."""
        written = [str(cell) for cell in cells if cell != ""]
        filled = {name: str(cell) for name, cell in picked.items() if cell != ""}
        if not filled or is_total(written[0]) or (len(written) == 1 and " " in written[0] and "amount" not in filled):
            return False
        return not all(spelling_of(text) in self.optional[name] for name, text in filled.items())


_LAYOUT = _PortfolioLayout(
    {}, {name: [spelling_of(each) for each in names.split(", ")] for name, names in _HEADINGS.items()}
)


class Uploaded(NamedTuple):
    positions: tuple[SupposedPosition, ...] = ()
    trades: tuple[SupposedTrade, ...] = ()
    trade_rows: tuple[int, ...] = ()
    unread: Sequence[str] = ()  # the headings of the other columns


def read_portfolio(content: bytes, published: Publications) -> Uploaded:
    """Raises `FileError`, with the row and the cause."""
    table = _table(content)
    cells = {name: [(row, columns.bare(cell)) for row, cell in table.column(name)] for name in _HEADINGS}
    cells["date"] = [(row, "" if str(cell).casefold() in _HELD else cell) for row, cell in cells["date"]]
    cells["amount"] = [(row, _signed(cell)) for row, cell in cells["amount"]]
    figures = [cells[name] for name in _FIGURES]
    values: dict[str, Sequence[Any]] = {
        **{name: columns.figures(cells[name], figures, table.decimal_mark) for name in _FIGURES},
        **{name: columns.texts(cells[name]) for name in ("asset", "instrument")},
        "date": columns.dates(cells["date"]),
        "side": columns.sides(cells["side"]),
    }
    assets = {spelling_of(code): code for code in published.decimals} | _ALIASES
    instruments = {spelling_of(code): code for code in published.instruments}
    positions, trades = [], {}
    for at, row in enumerate(table.rows):
        terms = {name: column[at] for name, column in values.items()}
        if text := terms["instrument"]:
            code = text if text in published.instruments else instruments.get(spelling_of(text))
            if code is None:
                raise FileError(_("Row {row}: there is no instrument “{value}”."), row=row.number, value=text)
            trades[row.number] = _trade(row.number, code, published.instruments[code].lot, terms)
        elif text := terms["asset"]:
            code = text if text in published.decimals else assets.get(spelling_of(text))
            if code is None:
                message = _("Row {row}: there is no asset “{value}”. Write one of {assets}.")
                usual = ", ".join(sorted(published.currencies_and_metals)) + ("…" if published.securities else "")
                raise FileError(message, row=row.number, value=text, assets=usual)
            positions.append(_position(row.number, published, code, terms["date"], terms["amount"], terms["side"]))
        else:
            raise FileError(_("Row {row} names no asset and no instrument. Name one, or remove it."), row=row.number)
    return Uploaded(tuple(positions), tuple(trades.values()), tuple(trades), table.unread)


def _table(content: bytes) -> Table:
    if (table := only_table(content, _LAYOUT, megabytes=MAXIMUM_MEGABYTES, most_rows=MOST_ROWS)) is None:
        raise FileError(
            _(
                "No portfolio was found. Use CSV or XLSX, with a header that names the Asset, Amount and Value date, "
                "or the Instrument, Side, Lots and Price."
            )
        )
    return table


def _signed(cell: Cell) -> Cell:
    """Accounting programs write −1 as `(1)` or `1-`."""
    found = _NEGATIVE.fullmatch(cell) if isinstance(cell, str) else None
    return f"-{found[1] or found[2]}" if found else cell


def _position(
    row: int, published: Publications, asset: str, day: date | None, amount: Decimal | None, side: Side | None
) -> SupposedPosition:
    if amount is None:
        raise FileError(_("Row {row}: the amount is missing."), row=row)
    if not fits(amount, places := published.decimals[asset]):
        message = _("Row {row}: {value} has more decimals than {asset}, which has {places}. Round it.")
        raise FileError(message, row=row, value=amount, asset=asset, places=places)
    amount = abs(amount) if _side(row, side, amount) is Side.BUY else -abs(amount)
    if not published.is_priced(asset) and (day or amount < 0):
        raise FileError(_("Row {row}: {asset} has no risk parameters yet, so it cannot be due."), row=row, asset=asset)
    if day and day.year < _FIRST_YEAR:
        raise FileError(_("Row {row}: “{value}” is not a date. Write it as YYYY-MM-DD."), row=row, value=day)
    return SupposedPosition(asset=asset, date=day, amount=round_to(amount, places))


def _trade(row: int, instrument: str, lot: Decimal, terms: Mapping[str, Any]) -> SupposedTrade:
    lots, value = terms["lots"], terms["value"]
    if lots is None and terms["amount"] is not None:
        lots = terms["amount"] / lot
    if lots is None and value is None:
        raise FileError(_("Row {row}: the trade has neither lots nor an amount."), row=row)
    if lots is not None and (not lots or lots % 1 or lots.adjusted() >= MOST_DIGITS):
        message = _("Row {row}: that is not a whole number of lots. One lot of {instrument} is {lot}.")
        raise FileError(message, row=row, instrument=instrument, lot=lot)
    figures = {"price": terms["price"], "value": value and abs(value), "discount": terms["discount"]}
    for figure in figures.values():
        if figure is not None and not fits(figure, MOST_DIGITS):
            raise FileError(_("Row {row}: “{value}” has too many digits. Correct it."), row=row, value=figure)
    side = _side(row, terms["side"], lots or value)
    return SupposedTrade(instrument=instrument, side=side, lots=lots and Decimal(abs(int(lots))), **figures)


def _side(row: int, given: Side | None, size: Decimal) -> Side:
    """With none given, the sign says it."""
    if given is Side.BUY and size < 0:
        raise FileError(_("Row {row}: a purchase has a negative size. Correct the side or the sign."), row=row)
    return given or (Side.SELL if size < 0 else Side.BUY)
