"""Settlement calendars and value dates (house rules 1)."""

from calendar import monthrange
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

MOSCOW = ZoneInfo("Europe/Moscow")
DAY = timedelta(days=1)
SATURDAY = 5

NEAR_TERM = r"^T\+\d{1,3}$"
FAR_TERM = r"^(T\+\d{1,3}|[1-9]\d?[WM]|[1-9]Y)$"
OPEN_TERM = "OD"
REPO_TERM = rf"^(T\+\d{{1,3}}|1D|[125]W|(1|2|3|6|9|12|18|24|30|36)M|{OPEN_TERM}[1-9]\d{{0,2}})$"
_LONGEST_ROLLED = {"1M": 30, "3M": 90}  # days


def business_date(moment: datetime) -> date:
    return moment.astimezone(MOSCOW).date()


@dataclass(frozen=True)
class Calendar:
    """Monday to Friday, but for its holidays and working weekends."""

    exceptions: Mapping[date, bool] = field(default_factory=dict)

    def is_open(self, day: date) -> bool:
        return self.exceptions.get(day, day.weekday() < SATURDAY)


class ValueDates(NamedTuple):
    near: date
    far: date | None = None


def is_good(day: date, calendars: Sequence[Calendar]) -> bool:
    return all(calendar.is_open(day) for calendar in calendars)


def roll(day: date, calendars: Sequence[Calendar], step: timedelta = DAY) -> date:
    """The day itself if it is good in every calendar, else the nearest good one in the step's direction."""
    while not is_good(day, calendars):
        day += step
    return day


def value_dates(
    trade_date: date, near: str, far: str, rouble: Calendar, assets: Sequence[Calendar]
) -> ValueDates | None:
    """None for T+0 on a day that is not good, since T+0 never rolls (OTC 9.20)."""
    calendars = [rouble, *assets]
    near_date = roll(_count_settlement_days(trade_date, near, rouble), calendars)
    if near_date != trade_date and int(near.removeprefix("T+")) == 0:
        return None
    if not far:
        return ValueDates(near_date)
    if far.startswith("T+"):
        counted = _count_settlement_days(trade_date, far, rouble)
        return ValueDates(near_date, roll(max(counted, near_date + DAY), calendars))
    return ValueDates(near_date, _add_tenor(near_date, far, calendars))


def repo_dates(trade_date: date, near: str, far: str, rouble: Calendar) -> ValueDates | None:
    """TR 1.1.1.20. A tenor runs from the trade date, and the second leg is at least a good day after the first.

    An open REPO is made for one day, and is then extended.
    """
    if far.startswith("T+"):
        return value_dates(trade_date, near, far, rouble, [])
    if (first := value_dates(trade_date, near, "", rouble, [])) is None:
        return None
    days = [rouble]
    if far.startswith(OPEN_TERM):
        end = first.near
    elif far.endswith("M"):
        end, longest = _add_tenor(trade_date, far, days), _LONGEST_ROLLED.get(far)
        if longest and (end - first.near).days > longest and not is_good(_add_tenor(trade_date, far, []), days):
            end = roll(first.near + longest * DAY, days, -DAY)
    else:
        end = roll(
            trade_date + int(far[:-1]) * (7 if far.endswith("W") else 1) * DAY, days, -DAY if far == "5W" else DAY
        )
    return ValueDates(first.near, max(end, roll(first.near + DAY, days)))


def _count_settlement_days(day: date, term: str, rouble: Calendar) -> date:
    for _ in range(int(term.removeprefix("T+"))):
        day = roll(day + DAY, [rouble])
    return day


def _add_tenor(near: date, tenor: str, calendars: Sequence[Calendar]) -> date:
    """Weeks roll forward; months roll forward unless that leaves the month, then back."""
    count, unit = int(tenor[:-1]), tenor[-1]
    if unit == "W":
        return roll(near + timedelta(weeks=count), calendars)
    year, month = divmod(near.year * 12 + near.month - 1 + count * (12 if unit == "Y" else 1), 12)
    day = date(year, month + 1, min(near.day, monthrange(year, month + 1)[1]))
    forward = roll(day, calendars)
    return forward if forward.month == day.month else roll(day, calendars, -DAY)
