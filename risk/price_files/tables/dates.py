"""Reads a column of dates. The column as a whole says whether the day or the month comes first."""

import datetime
import re
from collections.abc import Sequence

from clearing.rules.wording import gettext_noop
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Cell

_YEARS = range(1950, 2100)
_SERIAL_EPOCH = datetime.date(1899, 12, 30)
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
_MONTHS = {
    spelling: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), start=1)
    for spelling in (name, name[:3], name[:4])
}

_TIME = re.compile(r"(t|,? )\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[ap]m)?( ?(z|[+-]\d\d:?\d\d))?$| ?г\.?$")
_SERIAL = re.compile(r"(\d{5})([.,]\d+)?", re.ASCII)
_DAY, _MONTH, _NAME, _YEAR = r"(?P<d>\d\d?)", r"(?P<m>\d\d?)", r"(?P<m>[a-zа-я]+)\.?", r"(?P<y>\d{4}|\d\d)"
_ANY_ORDER, _DAY_FIRST, _MONTH_FIRST = "any order", "day first", "month first"
_SPELLINGS = [
    (order, re.compile(pattern, re.ASCII))
    for order, pattern in (
        (_ANY_ORDER, rf"(?P<y>\d{{4}})[-/.]{_MONTH}[-/.]{_DAY}"),
        (_ANY_ORDER, r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)"),
        (_ANY_ORDER, rf"{_DAY}\.{_MONTH}\.{_YEAR}"),  # Wherever dates have points, the day is first.
        (_ANY_ORDER, rf"{_DAY}[-/. ]{_NAME}[-/ ]?{_YEAR}"),
        (_ANY_ORDER, rf"{_NAME} {_DAY},? {_YEAR}"),
        (_DAY_FIRST, rf"{_DAY}/{_MONTH}/{_YEAR}"),
        (_MONTH_FIRST, rf"{_MONTH}/{_DAY}/{_YEAR}"),
        (_DAY_FIRST, rf"{_DAY}-{_MONTH}-(?P<y>\d{{4}})"),
        (_MONTH_FIRST, rf"{_MONTH}-{_DAY}-(?P<y>\d{{4}})"),
    )
]


def read_dates(column: Sequence[tuple[int, Cell]]) -> list[datetime.date]:
    """The dates of (row, cell) pairs, as written: a time of day is dropped.

    `01/02/2024` is read in the order that other cells prove (`13/02/2024`), and refused if they prove
    neither or both.
    """
    readings = [_readings(row, cell) for row, cell in column]
    proven = {order for by_order in readings if len(by_order) == 1 for order in by_order} - {_ANY_ORDER}
    dates = []
    for (row, cell), by_order in zip(column, readings, strict=True):
        values = set(by_order.values())
        if len(values) > 1:
            values = {by_order[order] for order in proven}
        if len(values) != 1:
            raise FileError(
                gettext_noop("Row {row}: “{value}” could be {day_first} or {month_first}. Write dates as YYYY-MM-DD."),
                row=row,
                value=cell,
                day_first=by_order[_DAY_FIRST],
                month_first=by_order[_MONTH_FIRST],
            )
        dates.append(values.pop())
    return dates


def _readings(row: int, cell: Cell) -> dict[str, datetime.date]:
    text = _TIME.sub("", str(cell).casefold())
    candidates: dict[str, datetime.date | None]
    if serial := _SERIAL.fullmatch(text):
        candidates = {_ANY_ORDER: _SERIAL_EPOCH + datetime.timedelta(days=int(serial[1]))}
    else:
        candidates = {order: _date(match) for order, form in _SPELLINGS if (match := form.fullmatch(text))}
    readings = {order: date for order, date in candidates.items() if date and date.year in _YEARS}
    if not readings:
        raise FileError(
            gettext_noop("Row {row}: “{value}” is not a date. Write it as YYYY-MM-DD."), row=row, value=cell
        )
    return readings


def _date(match: re.Match[str]) -> datetime.date | None:
    year = int(match["y"])
    if len(match["y"]) == 2:
        year += 1900 if year >= 69 else 2000
    try:
        return datetime.date(year, _MONTHS.get(match["m"]) or int(match["m"]), int(match["d"]))
    except ValueError:
        return None
