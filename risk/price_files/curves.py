"""Zero curves: the exchange's parameters, or yields by term, to which such parameters are fitted."""

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass
from decimal import Decimal

from clearing.rules.money import RUB
from clearing.rules.wording import gettext_noop as _
from risk.price_files.lines import CURRENCY, DATE, Columns, Found, Line, Reader, read_lines
from risk.price_files.records import CurveTerms, Record
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Table
from risk.rules.curve_fitting import FEWEST_YIELDS, fit_curve

_FIGURES = ("b1", "b2", "b3", "t1", *(f"g{place}" for place in range(1, 10)))
_YEARS = [f"y{years}" for years in (0.25, 0.5, 0.75, *range(1, 31))]
_TERM = re.compile(r"y? ?(\d+([.,]\d+)?) ?y?")


@dataclass(frozen=True)
class _ByTerm(Columns):
    def spelling(self, heading: str) -> str:
        name = super().spelling(heading)
        return f"y{found[1].replace(',', '.')}" if "y" in name and (found := _TERM.fullmatch(name)) else name

    def is_met_by(self, fields: Set[str]) -> bool:
        return super().is_met_by(fields) and len(fields & set(_YEARS)) >= FEWEST_YIELDS


_PARAMETERS = Columns({"date": DATE} | {name: (name,) for name in _FIGURES}, {"currency": CURRENCY}, ".")
_YIELDS = _ByTerm({"date": DATE}, {"currency": CURRENCY} | {name: (name,) for name in _YEARS})


def _read_parameters(tables: Sequence[Table], named: str | None) -> Found:
    """The exchange works the curve out all day long, and the last stands."""
    lines = read_lines(tables, "date", " ".join(_FIGURES))
    curves = [_curve(line, named, figures=[line.needed(name) for name in _FIGURES]) for line in lines]
    yield from {curve.key: (row, curve) for row, curve in curves}.values()


def _read_yields(tables: Sequence[Table], named: str | None) -> Found:
    for line in read_lines(tables, "date", rates=" ".join(_YEARS)):
        if not (yields := {float(name[1:]): float(line[name]) / 100 for name in _YEARS if line[name] is not None}):
            continue
        if len(yields) < FEWEST_YIELDS or not all(-0.5 < each < 10 for each in yields.values()):
            message = _("Row {row}: a curve needs {count} yields or more, each from −50 to 1,000 per cent.")
            raise FileError(message, row=line.number, count=FEWEST_YIELDS)
        *first, corrections = fit_curve(yields)
        yield _curve(line, named, figures=[Decimal(f"{each:.4f}") for each in (*first, *corrections)], is_fitted=True)


def _curve(line: Line, named: str | None, **terms: object) -> tuple[int, Record]:
    currency = line.needed("currency") and line.currency() if "currency" in line.values else named or RUB
    return line.found(CurveTerms, currency=currency, date=line.needed("date"), **terms)


PARAMETERS = Reader(_("Zero curve, parameters"), [_PARAMETERS], _read_parameters)
YIELDS = Reader(_("Zero curve, yields by term"), [_YIELDS], _read_yields)
