"""A board's hours, in Moscow (TR 1.3.3)."""

from datetime import date, datetime, time
from typing import NamedTuple

from clearing.rules.calendars import MOSCOW
from clearing.rules.market import Valuation
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

MAIN = "MAIN"


class Hours(NamedTuple):
    """The Main Trading Session, with any morning session before it and evening session after it."""

    board: str = MAIN
    main_from: time = time(10)
    main_until: time = time(19)
    morning_from: time | None = None
    evening_until: time | None = None

    def opens_on(self, day: date) -> datetime:
        return datetime.combine(day, self.morning_from or self.main_from, MOSCOW)

    def main_ends_on(self, day: date) -> datetime:
        return datetime.combine(day, self.main_until, MOSCOW)

    def closes_on(self, day: date) -> datetime:
        return datetime.combine(day, self.evening_until or self.main_until, MOSCOW)

    def is_open(self, valuation: Valuation, moment: datetime) -> bool:
        day = valuation.today
        return valuation.published.is_settlement_day(day) and self.opens_on(day) <= moment < self.closes_on(day)

    def session_at(self, moment: datetime) -> int:
        """As reports number them: 0 in the morning, 1 in the main session, 2 in the evening."""
        clock = moment.astimezone(MOSCOW).time()
        return (clock >= self.main_from) + (clock >= self.main_until)

    def check_open(self, valuation: Valuation, moment: datetime) -> None:
        if not self.is_open(valuation, moment):
            raise Refusal(
                Code.MARKET_CLOSED,
                "TR 1.3.3",
                _("The board {board} is closed at that time."),
                _("It trades on Settlement Days from {opens} to {closes}, Moscow time."),
                board=self.board,
                opens=f"{self.opens_on(valuation.today):%H:%M}",
                closes=f"{self.closes_on(valuation.today):%H:%M}",
            )

    def check(self, day_ends_at: time) -> None:
        times = [each for each in (self.morning_from, self.main_from, self.main_until, self.evening_until) if each]
        if times != sorted(set(times)) or times[-1] > day_ends_at:
            remedy = _("Give the morning, the main session and the evening in that order, ending by {time}.")
            message = _("The day's times are out of order.")
            raise Refusal(Code.BAD_TERMS, "TR 1.3.3", message, remedy, time=f"{day_ends_at:%H:%M}")
