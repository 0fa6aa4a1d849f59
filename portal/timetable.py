"""The day's timetable: which session is due next. A slot that was missed stays due, and runs in its turn."""

from collections.abc import Iterator
from datetime import datetime
from itertools import count
from typing import NamedTuple

from django.db.models import Max

from clearing.commands import submit
from clearing.commands.orders import ExpireOrders
from clearing.commands.sessions import BeginSession
from clearing.models import Order, Session
from clearing.queries.market import Present, present
from clearing.queries.orders import overdue_at
from clearing.queries.sessions import running_session
from clearing.rules.calendars import DAY, MOSCOW, business_date
from clearing.rules.market import Publications
from clearing.tasks.sessions import run_inline


class Slot(NamedTuple):
    at: datetime
    kind: Session.Kind


def slots_after(published: Publications, moment: datetime) -> Iterator[Slot]:
    times = published.timetable
    day_plan = (
        (times.netting_at, Session.Kind.NETTING),
        (times.settlement_at, Session.Kind.SETTLEMENT),
        (times.day_ends_at, Session.Kind.BOTH),
    )
    for day in (business_date(moment) + days * DAY for days in count()):
        if published.is_settlement_day(day):
            slots = (Slot(datetime.combine(day, time, MOSCOW), kind) for time, kind in day_plan)
            yield from (slot for slot in slots if slot.at > moment)


def next_slot(now: Present) -> Slot:
    """The first slot that has had no session. It may be in the past."""
    last = Session.objects.aggregate(last=Max("slot"))["last"]
    since = max(filter(None, (last, now.market.opened_at, now.market.retimed_at)), default=now.now)
    return next(slots_after(now.published, since))


def begin_what_is_due() -> None:
    """Sweeps expired orders, and begins the next slot's session if its time has come and none is running."""
    now = present()
    if Order.objects.filter(overdue_at(now.now)).exists():
        submit(ExpireOrders())
    slot = next_slot(now)
    if slot.at <= now.now and running_session() is None:
        submit(BeginSession(kind=slot.kind, slot=slot.at))


def catch_up_inline() -> Session | None:
    """Runs every due session here and now. Returns the one that failed, if one did."""
    while True:
        begin_what_is_due()
        if (session := running_session()) is None:
            now = present()
            if next_slot(now).at > now.now:
                return None
        else:
            run_inline(session.number)
            if running_session() == session:
                return session
