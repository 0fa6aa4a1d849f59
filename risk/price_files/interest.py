"""REPO indices, and assets' own REPO and swap rates: from the exchange's daily results, or from plain tables."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache

from clearing.commands.public_holidays import USUAL_SOURCES, load_calendar
from clearing.rules.calendars import Calendar, value_dates
from clearing.rules.money import RUB
from clearing.rules.wording import gettext_noop as _
from risk.price_files.lines import ASSET, DATE, Columns, Found, Line, Reader, read_lines
from risk.price_files.moscow_exchange import fx_instrument
from risk.price_files.records import AssetRate, IndexRate
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Row, Table

_TENOR = r"[1-9]\d?[WMY]"
_INDEX = re.compile(rf"(RUSFAR|MOEXREPOEQ|MOEXREPO|RPGCC|ROISFIX)({_TENOR})?")
_SWAP = re.compile(rf"([A-Z]{{3}})(?:_|000|RUB_?)(?:TODTOM|TOM({_TENOR}))")
_UNIT_DAYS = {"D": 1, "W": 7, "M": 30, "Y": 365}
_DAYS = ("days", "term", "срок", "дней")
_RATE = ("rate", "rate, %", "ставка", "ставка, %")

_INDICES = Columns({"date": DATE, "family": ("index", "индекс", "индикатор"), "rate": _RATE}, {"days": _DAYS})
_OWN_RATES = Columns(
    {"date": DATE, "days": _DAYS, "rate": _RATE},
    {"asset": ASSET, "close": ("close", "last", "last rate", "последняя ставка")},
)


def is_index(row: Row) -> bool:
    """Of the exchange's daily results."""
    return bool(_INDEX.fullmatch(str(row.cells["security"]).upper()))


def read_exchange_indices(results: Table) -> Found:
    for line in read_lines([replace(results, rows=list(filter(is_index, results.rows)))], "date", "price"):
        if line["price"]:  # The exchange writes 0 for a day without one.
            family, days = _index(line.asset("security"))
            yield line.found(IndexRate, family=family, days=days, date=line.needed("date"), rate=line["price"])


def read_swaps(results: Table) -> Found:
    """A swap's price is in roubles. Over the same day's rate for tomorrow and its own days, it is a rate a year."""
    names = {row.number: fx_instrument(row) or "" for row in results.rows}
    if not any(map(_SWAP.fullmatch, names.values())):
        return
    rows = [row for row in results.rows if _SWAP.fullmatch(name := names[row.number]) or name.endswith("RUB_TOM")]
    lines = list(read_lines([replace(results, rows=rows)], "date", "price average"))
    spot = {(names[line.number], line["date"]): line["average"] or line["price"] for line in lines}
    for line in lines:
        if not (swap := _SWAP.fullmatch(names[line.number])):
            continue
        (asset, tenor), day, points = swap.groups(), line.needed("date"), line["average"] or line["price"]
        if points and (price := spot.get((f"{asset}RUB_TOM", day))) and (days := _swap_days(asset, day, tenor)):
            rate, close = (round(each * 36500 / price / days, 4) if each else None for each in (points, line["price"]))
            yield line.found(AssetRate, asset=asset, days=_key_term(tenor), date=day, rate=rate, close=close)


def _swap_days(asset: str, day: date, tenor: str | None) -> int:
    near, far = ("T+1", tenor) if tenor else ("T+0", "T+1")
    dates = value_dates(day, near, far, _calendar(RUB, day.year), [_calendar(asset, day.year)])
    return (dates.far - dates.near).days if dates and dates.far else 0


@cache
def _calendar(asset: str, year: int) -> Calendar:
    """The house's own may not go back as far as the file does."""
    if asset not in USUAL_SOURCES or year < 1991:
        return Calendar()
    return Calendar(
        {day.date: day.is_open for day in load_calendar(asset, USUAL_SOURCES[asset], [year, year + 1]).days}
    )


def _read_indices(tables: Sequence[Table], named: str | None) -> Found:
    for line in read_lines(tables, "date", rates="rate"):
        if line["rate"] is not None:
            family, days = _index(line.asset("family"))
            days = _days(line) if line["days"] else days
            yield line.found(IndexRate, family=family, days=days, date=line.needed("date"), rate=line["rate"])


def _read_own_rates(tables: Sequence[Table], named: str | None) -> Found:
    for line in read_lines(tables, "date", rates="rate close"):
        if line["rate"] is not None:
            terms = {"days": _days(line), "date": line.needed("date"), "rate": line["rate"], "close": line["close"]}
            yield line.found(AssetRate, asset=line.asset(named=named), **terms)


def _index(code: str) -> tuple[str, int]:
    return (found[1], _key_term(found[2])) if (found := _INDEX.fullmatch(code)) else (code, 1)


def _key_term(tenor: str | None) -> int:
    return int(tenor[:-1]) * _UNIT_DAYS[tenor[-1]] if tenor else 1


def _days(line: Line) -> int:
    written = line.needed("days").upper()
    if written in ("ON", "O/N"):
        return 1
    if not (found := re.fullmatch(r"(\d{1,5})(?:[.,]00?)? ?([DWMY]?)", written, re.ASCII)):
        message = _("Row {row}: “{value}” is not a term. Write it in days, or as ON, 1W or 3M.")
        raise FileError(message, row=line.number, value=line["days"])
    return _key_term(found[1] + (found[2] or "D"))


INDICES = Reader(_("Table of REPO indices"), [_INDICES], _read_indices)
OWN_RATES = Reader(_("Table of REPO or swap rates"), [_OWN_RATES], _read_own_rates)
EXCHANGE_INDICES = _("Moscow Exchange, REPO indices")
