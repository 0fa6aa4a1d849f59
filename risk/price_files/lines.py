"""What the readers of market data share: a table's rows with their values read, and the records made of them."""

import re
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, TypeVar

from pydantic import ValidationError

from clearing.commands.path.terms import Terms, problems
from clearing.rules.money import RUB
from clearing.rules.wording import gettext_noop as _
from risk.price_files.plain import ASSET_CODE
from risk.price_files.records import Record
from risk.price_files.tables.dates import read_dates
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Layout, Table
from risk.price_files.tables.numbers import in_per_cent, read_numbers

Made = TypeVar("Made", bound=Terms)
Found = Iterator[tuple[int, Record]]  # each with the number of its row

ASSET = ("asset", "актив", "ticker", "тикер", "secid", "symbol", "code", "код")
DATE = ("date", "дата", "tradedate")
CURRENCY = ("currency", "валюта", "currencyid")
_NO_DATE = ("", "-", "–", "—", "0000-00-00")
_UNIT = re.compile(r",? \(?(rub|usd|eur|cny|руб\.?)\)?$")


@dataclass(frozen=True)
class Columns(Layout):
    """Its headings may have spaces for underscores, and end in a currency. It needs one of `any_of` too."""

    any_of: Set[str] = field(default_factory=frozenset)

    def spelling(self, heading: str) -> str:
        return _UNIT.sub("", super().spelling(heading).replace("_", " "))

    def is_met_by(self, fields: Set[str]) -> bool:
        return super().is_met_by(fields) and not (self.any_of and self.any_of.isdisjoint(fields))


def exchange_columns(required: str, optional: str = "") -> Layout:
    """The exchange's own names, between spaces."""
    return Layout({name: (name,) for name in required.split()}, {name: (name,) for name in optional.split()}, ".")


@dataclass(frozen=True)
class Reader:
    """`read` is given the file's tables that have its layouts, and the asset that the user named."""

    source: str
    layouts: Sequence[Layout]
    read: Callable[[Sequence[Table], str | None], Found]


@dataclass(frozen=True)
class Line:
    """A row. What is empty, or has no column, is None."""

    number: int
    values: dict[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name)

    def needed(self, name: str) -> Any:
        if (value := self[name]) is None:
            raise FileError(_("Row {row}: {column} is empty. Fill it in."), row=self.number, column=name)
        return value

    def asset(self, name: str = "asset", named: str | None = None) -> str:
        if name not in self.values:
            if not named:
                raise FileError(_("The file does not say which asset it is about. Name the asset (--asset)."))
            return named
        code: str = self.needed(name).upper()
        if not ASSET_CODE.fullmatch(code):
            message = _("Row {row}: “{value}” is not an asset's code. Write it in Latin letters, such as USD.")
            raise FileError(message, row=self.number, value=self[name])
        return code

    def currency(self, name: str = "currency") -> str | None:
        code = (self[name] or "").upper().rstrip(".")
        if code in ("SUR", "RUR", "РУБ", "₽"):
            return RUB
        if code and not re.fullmatch("[A-Z]{3}", code):
            message = _("Row {row}: “{value}” is not a currency's code. Write three Latin letters, such as RUB.")
            raise FileError(message, row=self.number, value=self[name])
        return code or None

    def make(self, shape: type[Made], **values: Any) -> Made:
        try:
            return shape.model_validate({name: value for name, value in values.items() if value is not None})
        except ValidationError as error:
            name, problem = problems(error)[0]
            if name in values:
                message = _("Row {row}: {column} is “{value}”: {problem}. Correct it.")
                raise FileError(message, row=self.number, column=name, value=values[name], problem=problem) from None
            raise FileError(_("Row {row}: {problem}. Correct it."), row=self.number, problem=problem) from None

    def found(self, shape: type[Record], **values: Any) -> tuple[int, Record]:
        return self.number, self.make(shape, **values)


def read_lines(tables: Sequence[Table], dates: str = "", figures: str = "", rates: str = "") -> Iterator[Line]:
    """`dates`, `figures` and `rates`, which are in per cent, name the fields, between spaces, that are not text."""
    for table in tables:
        lines = [Line(row.number, {name: str(cell) or None for name, cell in row.cells.items()}) for row in table.rows]
        has = lines[0].values.keys() if lines else set()
        for name in (name for name in dates.split() if name in has):
            filled = [(row, cell) for row, cell in table.column(name) if cell not in _NO_DATE]
            days = dict(zip((row for row, _cell in filled), read_dates(filled), strict=True))
            for line in lines:
                line.values[name] = days.get(line.number)
        for name in (name for name in f"{figures} {rates}".split() if name in has):
            column = in_per_cent(table.column(name)) if name in rates.split() else table.column(name)
            for line, figure in zip(lines, read_numbers(column, table.decimal_mark), strict=True):
                line.values[name] = None if figure is None else _without_zeros(figure)
        yield from lines


def _without_zeros(figure: Decimal) -> Decimal:
    text = f"{figure:f}"
    return Decimal(text.rstrip("0").rstrip(".") if "." in text else text)
