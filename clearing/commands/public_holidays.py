"""Turns the `holidays` library's calendar of a country or exchange into a command."""

from collections.abc import Iterable
from datetime import date

import holidays

from clearing.commands.assets import LoadCalendar, PublicDay
from clearing.models.base import NAME_LENGTH
from clearing.rules.market import WEEKDAYS
from clearing.rules.money import RUB

# Whose holidays an asset usually follows. Metals are kept in Moscow.
USUAL_SOURCES = {
    RUB: "RU",
    "GLD": "RU",
    "SLV": "RU",
    "PLT": "RU",
    "PLD": "RU",
    "USD": "US",
    "EUR": "XECB",
    "CNY": "CN",
    "GBP": "GB",
    "CHF": "CH",
    "JPY": "JP",
    "HKD": "HK",
    "KZT": "KZ",
    "BYN": "BY",
    "TRY": "TR",
}


def sources() -> list[str]:
    """ISO country codes, and the codes of financial calendars such as XECB (TARGET)."""
    countries = holidays.list_supported_countries(include_aliases=False)
    return sorted([*countries, *holidays.list_supported_financial(include_aliases=False)])


def load_calendar(asset: str, source: str, years: Iterable[int]) -> LoadCalendar:
    wanted = tuple(years)
    is_financial = source in holidays.list_supported_financial()
    calendar = (holidays.financial_holidays if is_financial else holidays.country_holidays)(
        source, years=wanted, language="en_US"
    )
    # Every day is asked about, because not every country rests on Saturday and Sunday.
    days = (
        PublicDay(date=day, is_open=is_open, name="" if is_open else calendar.get(day, "")[:NAME_LENGTH])
        for year in sorted(set(wanted))
        for day in _days_of(year)
        if (is_open := calendar.is_working_day(day)) != WEEKDAYS.is_open(day)
    )
    return LoadCalendar(asset=asset, years=wanted, days=tuple(days))


def _days_of(year: int) -> Iterable[date]:
    return map(date.fromordinal, range(date(year, 1, 1).toordinal(), date(year + 1, 1, 1).toordinal()))
