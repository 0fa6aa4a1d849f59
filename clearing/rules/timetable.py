"""The day's times, in Moscow (CR Supplement 1; house rules 6 and 8)."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from clearing.rules.calendars import MOSCOW
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _


@dataclass(frozen=True)
class Timetable:
    offers_from: time = time(7, 0)
    offers_until: time = time(22, 59)  # the whole of this minute is inside
    netting_at: time = time(19, 0)
    settlement_at: time = time(20, 0)
    day_ends_at: time = time(23, 50)  # open offers expire, and the late pool settles

    def takes_offers(self, moment: datetime) -> bool:
        minute = moment.astimezone(MOSCOW).time().replace(second=0, microsecond=0)
        return self.offers_from <= minute <= self.offers_until

    def narrowed(self, offers_from: time | None, offers_until: time | None) -> "Timetable":
        """To an instrument's own hours."""
        opens, closes = max(self.offers_from, offers_from or time.min), min(self.offers_until, offers_until or time.max)
        return replace(self, offers_from=opens, offers_until=closes)

    def close_of_offers(self, day: date) -> datetime:
        return datetime.combine(day, self.offers_until, MOSCOW) + timedelta(minutes=1)

    def end_of(self, day: date) -> datetime:
        return datetime.combine(day, self.day_ends_at, MOSCOW)

    def check(self) -> None:
        if not (
            self.offers_from <= self.offers_until < self.day_ends_at
            and self.netting_at < self.settlement_at < self.day_ends_at
        ):
            raise Refusal(
                Code.BAD_TERMS,
                "CR Supplement 1",
                _("The day's times are out of order."),
                _("Offers must open, then close, and netting come before settlement, all before the day ends."),
            )
