"""Plain tables of securities, splits and dividends, and the exchange's list of a share's dividends."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from unicodedata import normalize

from clearing.rules.wording import gettext_noop as _
from risk.price_files.lines import ASSET, CURRENCY, DATE, Columns, Found, Line, Reader, exchange_columns, read_lines
from risk.price_files.plain import ASSET_CODE
from risk.price_files.records import DividendTerms, SecurityTerms, SplitTerms
from risk.price_files.tables.layout import Cell, Table

_KINDS = {"stock": "share", "акция": "share", "облигация": "bond", "ксу": "certificate"}


@dataclass(frozen=True)
class _OfSecurities(Columns):
    def is_met_by(self, fields: Set[str]) -> bool:
        """A dated table is about something else."""
        return super().is_met_by(fields) and "date" not in fields

    def is_data(self, cells: Sequence[Cell], picked: Mapping[str, Cell]) -> bool:
        """A row may have no digit in it, so all but a note, units and a repeated header are data."""
        if any(letter.isdigit() for cell in picked.values() for letter in str(cell)):
            return sum(cell != "" for cell in cells) > 1
        code = str(picked["asset"])
        is_code = ASSET_CODE.fullmatch(code) and self.spelling(code) not in ASSET
        return bool(is_code) and sum(cell != "" for cell in cells) > 1


_SECURITIES = _OfSecurities(
    required={"asset": ASSET},
    optional={
        "kind": ("kind", "type", "вид", "тип"),
        "name": ("name", "shortname", "название", "наименование"),
        "isin": ("isin",),
        "issuer": ("issuer", "эмитент"),
        "board": ("board", "boardid", "режим"),
        "lot": ("lot", "lot size", "lotsize", "лот"),
        "tick": ("tick", "minstep", "шаг цены"),
        "face_value": ("face value", "facevalue", "face", "номинал"),
        "face_currency": ("face currency", "faceunit", "валюта номинала", *CURRENCY),
        "matures": ("matures", "maturity", "maturity date", "matdate", "дата погашения"),
        "date": DATE,
    },
    any_of={"kind", "issuer", "lot", "face_value", "isin"},
)
_SPLITS = Columns(
    required={"date": DATE}, optional={"asset": ASSET, "ratio": ("ratio", "коэффициент")}, any_of={"ratio"}
)
_EXCHANGE_SPLITS = exchange_columns("tradedate secid before after")
_RECORD_DATE = ("record date", "дата фиксации", "дата закрытия реестра")
_DIVIDEND = ("dividend", "dividends", "дивиденд", "дивиденды")
_DIVIDENDS = [
    Columns({"date": date, "amount": amount}, {"asset": ASSET, "currency": CURRENCY})
    for date, amount in ((_RECORD_DATE, (*_DIVIDEND, "amount", "value", "сумма")), (DATE, _DIVIDEND))
]
_EXCHANGE_DIVIDENDS = exchange_columns("secid registryclosedate value", "currencyid")


def _read_securities(tables: Sequence[Table], named: str | None) -> Found:
    for line in read_lines(tables, "matures", "lot tick face_value"):
        kind = line["kind"] and line["kind"].casefold()
        yield line.found(
            SecurityTerms,
            asset=line.asset(),
            kind=_KINDS.get(kind, kind),
            face_currency=line.currency("face_currency"),
            **{name: line[name] and line[name].upper() for name in ("isin", "board")},
            # Bonds are grouped by their issuer's name, and macOS writes й as two characters.
            **{name: line[name] and normalize("NFC", line[name]) for name in ("name", "issuer")},
            **{name: line[name] for name in ("lot", "tick", "face_value", "matures")},
        )


def _read_splits(tables: Sequence[Table], named: str | None) -> Found:
    for line in read_lines(tables, "date tradedate", "ratio before after"):
        if "secid" in line.values:
            ratio = round(line.needed("after") / line["before"], 12) if line.needed("before") else Decimal(0)
            asset, day, ratio = line.asset("secid"), line.needed("tradedate"), ratio.normalize()
        else:
            asset, day, ratio = line.asset(named=named), line.needed("date"), line.needed("ratio")
        yield line.found(SplitTerms, asset=asset, date=day, ratio=ratio)


def _read_dividends(tables: Sequence[Table], named: str | None) -> Found:
    for line in read_lines([each for each in tables if each.layout is not _EXCHANGE_DIVIDENDS], "date", "amount"):
        if line.needed("amount"):
            terms = {"record_date": line.needed("date"), "amount": line["amount"], "currency": line.currency()}
            yield line.found(DividendTerms, asset=line.asset(named=named), **terms)
    # The exchange lists a year's dividend and a quarter's apart, though they are paid together.
    sums: dict[tuple[Any, ...], tuple[Line, Decimal]] = {}
    for line in read_lines(
        [each for each in tables if each.layout is _EXCHANGE_DIVIDENDS], "registryclosedate", "value"
    ):
        if line["value"]:
            key = line.asset("secid"), line.needed("registryclosedate"), line.currency("currencyid")
            sums[key] = line, line["value"] + (sums[key][1] if key in sums else 0)
    for (asset, day, currency), (line, amount) in sums.items():
        yield line.found(DividendTerms, asset=asset, record_date=day, amount=amount, currency=currency)


SECURITIES = Reader(_("Table of securities"), [_SECURITIES], _read_securities)
SPLITS = Reader(_("Table of splits"), [_EXCHANGE_SPLITS, _SPLITS], _read_splits)
DIVIDENDS = Reader(_("Table of dividends"), [_EXCHANGE_DIVIDENDS, *_DIVIDENDS], _read_dividends)
