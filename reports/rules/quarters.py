"""Calendar quarters, which are written as 2026-Q1."""

from datetime import date, datetime, time
from typing import NamedTuple

from clearing.rules.calendars import DAY, MOSCOW

PATTERN = r"^[12][0-9]{3}-Q[1-4]$"


class Quarter(NamedTuple):
    year: int
    number: int

    @classmethod
    def of(cls, day: date) -> "Quarter":
        return cls(day.year, (day.month + 2) // 3)

    @classmethod
    def parse(cls, text: str) -> "Quarter":
        year, _q, number = text.partition("-Q")
        return cls(int(year), int(number))

    def __str__(self) -> str:
        return f"{self.year}-Q{self.number}"

    @property
    def following(self) -> "Quarter":
        return Quarter(self.year + self.number // 4, self.number % 4 + 1)

    @property
    def first(self) -> date:
        return date(self.year, 3 * self.number - 2, 1)

    @property
    def last(self) -> date:
        return self.following.first - DAY

    @property
    def start(self) -> datetime:
        return datetime.combine(self.first, time.min, MOSCOW)

    @property
    def end(self) -> datetime:
        """The first moment that is not in it."""
        return self.following.start


def quarters_between(first: date, last: date) -> list[Quarter]:
    """Those that hold any of these days, oldest first."""
    found, quarter = [], Quarter.of(first)
    while quarter.first <= last:
        found.append(quarter)
        quarter = quarter.following
    return found
