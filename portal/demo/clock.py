"""Moves the demo's clock. A jump runs the sessions and daily runs that it passes, each at its own time."""

from datetime import datetime, time, timedelta

from clearing.commands import submit
from clearing.commands.market import SetClock
from clearing.queries.market import Present, present
from clearing.queries.sessions import running_session
from clearing.queries.timetable import next_slot
from clearing.rules.calendars import DAY, MOSCOW, roll
from clearing.rules.money import RUB
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import SYSTEM
from clearing.rules.wording import gettext_noop as _
from portal.demo.closes import import_closes
from portal.demo.funds import meet_calls
from portal.demo.prices import enter_fixings, publish_morning_rates
from portal.timetable import catch_up_inline
from risk.queries.runs import next_calculation_time

MORNING = time(10)
# A running clock moves on while a command is on its way.
_NO_JUMP = timedelta(seconds=1)


def to_next_session(login: str) -> Refusal | None:
    """The session itself is left to Celery, as on a real day."""
    now = present()
    slot = next_slot(now)
    if running_session() or slot.at <= now.now:
        return _unfinished()
    import_closes(now, slot.at)
    return submit(SetClock(to=slot.at), login).refusal


def to_next_day(login: str) -> Refusal | None:
    now = present()
    return jump(morning_after(now), login)


def morning_after(now: Present) -> datetime:
    """When the market next has a working morning: today, if it has not yet opened."""
    times = now.published.timetable
    has_opened = now.now >= datetime.combine(now.today, times.offers_from, MOSCOW)
    day = roll(now.today + DAY if has_opened else now.today, [now.published.calendar(RUB)])
    hour = MORNING if times.offers_from <= MORNING <= times.offers_until else times.offers_from
    return datetime.combine(day, hour, MOSCOW)


def jump(to: datetime, login: str = SYSTEM, *, frozen: bool = False) -> Refusal | None:
    while catch_up_inline() is None:
        now = present()
        if now.now >= to:
            return None
        stop = min(next_slot(now).at, next_calculation_time(now), to)
        import_closes(now, stop)  # first, or a worker might run without them
        refusal = submit(SetClock(to=stop, frozen=frozen), login).refusal
        if refusal and stop - present().now > _NO_JUMP:
            return refusal
        _keep_up(present())
    return _unfinished()


def _keep_up(now: Present) -> None:
    """What the world outside would have done by now, so that each session finds its prices."""
    if now.now >= datetime.combine(now.today, now.published.timetable.mark_to_market_at, MOSCOW):
        publish_morning_rates(now)
        enter_fixings(now)
    meet_calls(now)


def _unfinished() -> Refusal:
    remedy = _("Wait for it to finish or, if it has failed, resume it.")
    return Refusal(Code.SESSION_RUNNING, "CR 16.1", _("A session has not finished."), remedy)
