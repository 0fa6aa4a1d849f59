"""The day's times, in Moscow (CR Supplement 1; house rules 6 and 8)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from clearing.rules.calendars import MOSCOW
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

LEAST_TIME_FOR_A_CALL = timedelta(hours=2)
FIRST_POOL_CLOSES_BEFORE = timedelta(hours=1)


class CurrencyTimes(NamedTuple):
    """The sessions of a currency that must settle before the others."""

    netting_at: time
    settlement_at: time


class AccountTimes(NamedTuple):
    """What a member has asked for one account (CR 16.4)."""

    opens: time | None = None
    closes: time | None = None
    settles: time | None = None


@dataclass(frozen=True)
class Timetable:
    mark_to_market_at: time = time(6, 30)
    offers_from: time = time(7, 0)
    offers_until: time = time(22, 59)  # the whole of this minute is inside
    preliminary_at: time = time(14, 0)
    securities_at: time = time(17, 0)  # their first pool; the second settles just before the netting
    calls_due_at: time = time(17, 30)
    netting_at: time = time(19, 0)
    risk_calculation_at: time = time(19, 0)  # RM's Risk Parameter Calculation Time; no session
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

    def first_pool_closes(self, day: date) -> datetime:
        """A trade in securities that is made from then, for the same day, is in their second pool (OPS)."""
        return datetime.combine(day, self.securities_at, MOSCOW) - FIRST_POOL_CLOSES_BEFORE

    def end_of(self, day: date) -> datetime:
        return datetime.combine(day, self.day_ends_at, MOSCOW)

    def deadline_of_call(self, made_at: datetime, settlement_day: date) -> datetime:
        """That day's deadline or two hours on, whichever is later (house rules 7)."""
        usual = datetime.combine(settlement_day, self.calls_due_at, MOSCOW)
        return max(usual, made_at + LEAST_TIME_FOR_A_CALL)

    def check(self, currencies: Iterable[CurrencyTimes] = ()) -> None:
        for holds, remedy in (
            (
                self.offers_from <= self.offers_until < self.day_ends_at,
                _("Offers must open, then close, before the day ends."),
            ),
            (
                self.mark_to_market_at < self.preliminary_at < self.netting_at < self.settlement_at < self.day_ends_at,
                _("Mark to market comes first, then preliminary netting, netting, settlement and the day's end."),
            ),
            (self.mark_to_market_at < self.securities_at, _("Securities settle after mark to market.")),
            (self.mark_to_market_at < self.calls_due_at, _("Margin calls fall due after mark to market.")),
            (
                self.mark_to_market_at < self.risk_calculation_at,
                _("Risk parameters are calculated after mark to market."),
            ),
            (
                all(self.mark_to_market_at < nets < settles < self.netting_at for nets, settles in currencies),
                _("A currency is netted after mark to market, then settled before the main netting."),
            ),
        ):
            if not holds:
                raise Refusal(Code.BAD_TERMS, "CR Supplement 1", _("The day's times are out of order."), remedy)
