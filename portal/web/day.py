"""The day's timetable, as members and the operator see it."""

from datetime import date, datetime, time
from itertools import takewhile
from typing import NamedTuple

from django.utils.translation import gettext

from clearing.models import Session
from clearing.queries.market import Present
from clearing.rules.calendars import MOSCOW, business_date, roll
from clearing.rules.money import RUB
from portal.timetable import slots_after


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
    labels = {
        Session.Kind.NETTING: gettext("Netting"),
        Session.Kind.SETTLEMENT: gettext("Settlement"),
        Session.Kind.BOTH: gettext("Late pool, expiry"),
    }
    upcoming = slots_after(published, datetime.combine(day, time.min, MOSCOW))
    slots = list(takewhile(lambda slot: business_date(slot.at) == day, upcoming))
    sessions = {each.slot: each for each in Session.objects.filter(slot__in=[slot.at for slot in slots])}
    moments = [
        (datetime.combine(day, times.offers_from, MOSCOW), gettext("Offers open"), None),
        (datetime.combine(day, times.offers_until, MOSCOW), gettext("Last offers"), None),
        *((slot.at, labels[slot.kind], sessions.get(slot.at)) for slot in slots),
    ]
    coming = min((at for at, _label, _session in moments if at > present.now), default=None)

    def state(at: datetime, session: Session | None) -> str:
        if session and not session.finished_at:
            return "running"
        return "past" if at <= present.now else "next" if at == coming else ""

    stops = [Stop(at, label, state(at, session), session) for at, label, session in moments]
    return DayPlan(day, sorted(stops, key=lambda stop: stop.at))
