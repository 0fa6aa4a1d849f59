"""The day's timetable, as members and the operator see it."""

from datetime import date, datetime
from typing import NamedTuple

from django.utils.translation import gettext, pgettext

from clearing.models import Session
from clearing.queries.market import Present
from clearing.queries.timetable import TimeSlot, slots_on
from clearing.rules.calendars import MOSCOW, roll
from clearing.rules.money import RUB


class Stop(NamedTuple):
    at: datetime
    label: str
    state: str  # "past", "running", "next" or ""
    session: Session | None


class DayPlan(NamedTuple):
    date: date
    stops: list[Stop]


def day_plan(present: Present) -> DayPlan:
    """Today's, or on a day off the next Settlement Day's."""
    published, times = present.published, present.published.timetable
    day = roll(present.today, [published.calendar(RUB)])
    slots = slots_on(published, day)
    ran = Session.objects.filter(slot__in=[slot.at for slot in slots])
    sessions = {(each.slot, each.asset): each for each in ran}
    moments = [
        (datetime.combine(day, times.offers_from, MOSCOW), gettext("Offers open"), None),
        (datetime.combine(day, times.offers_until, MOSCOW), gettext("Last offers"), None),
        (datetime.combine(day, times.calls_due_at, MOSCOW), gettext("Calls due"), None),
        (datetime.combine(day, times.risk_calculation_at, MOSCOW), pgettext("navigation", "Daily run"), None),
        *((slot.at, _label(slot), sessions.get((slot.at, slot.asset))) for slot in slots),
    ]
    coming = min((at for at, *_rest in moments if at > present.now), default=None)

    def state(at: datetime, session: Session | None) -> str:
        if session and not session.finished_at:
            return "running"
        return "past" if at <= present.now else "next" if at == coming else ""

    stops = [Stop(at, label, state(at, session), session) for at, label, session in moments]
    return DayPlan(day, sorted(stops, key=lambda stop: stop.at))


def _label(slot: TimeSlot) -> str:
    shorter = {Session.Kind.PRELIMINARY: gettext("Preliminary"), Session.Kind.BOTH: gettext("Late pool, expiry")}
    return shorter.get(slot.kind, slot.title)
