"""Turns the `holidays` library's calendar of a country or exchange into a command."""

from collections.abc import Iterable

import holidays

from clearing.commands.assets import LoadCalendar, PublicDay
from clearing.models.base import NAME_LENGTH
from clearing.rules.calendars import SATURDAY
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
    days = [
        PublicDay(date=day, is_open=False, name=name[:NAME_LENGTH])
        for day, name in calendar.items()
        if day.weekday() < SATURDAY
    ]
    days += [PublicDay(date=day, is_open=True) for day in calendar.weekend_workdays if day.weekday() >= SATURDAY]
    in_years = sorted((day for day in days if day.date.year in wanted), key=lambda day: day.date)
    return LoadCalendar(asset=asset, years=wanted, days=tuple(in_years))
