"""The market's own figures, read from PostgreSQL and Redis when they are asked for. Every web server gives the same.

A figure that cannot be read is left out. None names a member.
"""

from datetime import datetime, time, timedelta
from functools import cache

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Count, Max, Min, Q
from redis import RedisError

from clearing.models import JournalEntry, MarginCall, SessionStep
from clearing.models.letters import Delivery
from clearing.queries.market import Present
from clearing.queries.sessions import running_session, unfinished_sessions
from clearing.queries.timetable import next_slot
from clearing.rules.calendars import DAY, MOSCOW
from portal.monitoring.pulses import pulse_ages
from reports.models import Rendering
from reports.queries.seals import unsealed_session_days
from risk.models import DailyRun

Figures = dict[str, float]

SILENCE_SECONDS = 20  # ten pulses
RECENT = timedelta(minutes=1)
MOST_RECENT_COMMANDS = 10_000

MEANINGS = {
    "database_up": "1 if PostgreSQL answers and takes writes.",
    "redis_up": "1 if Redis answers.",
    "worker_up": f"1 if any worker has been heard from in {SILENCE_SECONDS} seconds.",
    "beat_up": f"1 if beat has sent a tick in {SILENCE_SECONDS} seconds.",
    "tick_age_seconds": "Since a tick last got to its end.",
    "migrations_unapplied": "Migrations of this server's code that the database lacks.",
    "lock_wait_seconds": "The longest that any command has now been waiting for a lock.",
    "trading_suspended": "1 if the house has suspended trading.",
    "journal_number": "The highest journal number. Numbers have gaps.",
    "recent_commands_done": f"Done in the last minute, among the last {MOST_RECENT_COMMANDS} journal numbers.",
    "recent_commands_refused": "Refused, among the same.",
    "session_running": "The running session's number, or 0.",
    "session_idle_seconds": "Since the running session began, or last did a step.",
    "session_overdue_seconds": "Since the slot of the next session that has not begun.",
    "session_steps_waiting": "Members' steps that are yet to be tried.",
    "session_steps_held": "Steps that are held behind their member's failed one.",
    "session_failures": "Failed steps, and sessions that failed at their end.",
    "reports_waiting": "Reports that have no files yet.",
    "reports_oldest_seconds": "Since the oldest of them was ordered.",
    "reports_failing": "Those of them that have had a failure.",
    "letters_waiting": "Deliveries that the mail server has not taken yet.",
    "letters_oldest_seconds": "Since the oldest of them was written.",
    "daily_runs_waiting": "Daily runs that are not calculated yet.",
    "daily_runs_oldest_seconds": "Since the oldest of them was opened.",
    "daily_run_failed": "1 if the latest daily run has failed.",
    "unsealed_days": "Past days that had a session, and whose journal has no seal.",
    "unsealed_oldest_seconds": "Since the first of them ended.",
    "margin_calls_open": "Margin calls that are not met.",
    "margin_calls_overdue": "Those of them that are past their deadline.",
}

# The first three classes of advisory lock are the market's, instruments' and members'.
_LOCK_WAIT = """
    SELECT coalesce(extract(epoch FROM clock_timestamp() - min(waitstart)), 0) FROM pg_locks
    WHERE locktype = 'advisory' AND classid <= 3 AND NOT granted
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""


def of_redis() -> Figures:
    try:
        ages = pulse_ages()
    except RedisError:
        return {"redis_up": 0}
    heard = {f"{part}_up": ages[part] <= SILENCE_SECONDS for part in ("worker", "beat")}
    return {"redis_up": 1, **heard, "tick_age_seconds": ages["tick"]}


def of_database() -> Figures:
    with connection.cursor() as cursor:
        cursor.execute("SELECT NOT (pg_is_in_recovery() OR current_setting('default_transaction_read_only')::bool)")
        [takes_writes] = cursor.fetchone()
    unapplied = known_migrations() - MigrationRecorder(connection).applied_migrations().keys()
    return {"database_up": takes_writes, "migrations_unapplied": len(unapplied)}


@cache
def known_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).graph.nodes)


def of_work(now: Present) -> Figures:
    """What waits or has failed. Each query reads only what is unfinished, or a table of a few rows a day."""
    with connection.cursor() as cursor:
        cursor.execute(_LOCK_WAIT)
        [waited] = cursor.fetchone()
    reports = Rendering.objects.aggregate(
        count=Count("*"), oldest=Min("report__at"), failing=Count("pk", filter=~Q(error=""))
    )
    letters = Delivery.objects.filter(status=Delivery.Status.WAITING).aggregate(
        count=Count("*"), oldest=Min("notice__at")
    )
    runs = DailyRun.objects.filter(status=DailyRun.Status.RUNNING).aggregate(count=Count("*"), oldest=Min("at"))
    calls = MarginCall.objects.filter(met_at=None).aggregate(
        count=Count("*"), overdue=Count("pk", filter=Q(due_at__lte=now.now))
    )
    unsealed = unsealed_session_days(now.today)
    return _of_sessions(now) | {
        "lock_wait_seconds": float(waited),
        "trading_suspended": bool(now.market.suspension),
        "reports_waiting": reports["count"],
        "reports_oldest_seconds": _since(reports["oldest"], now),
        "reports_failing": reports["failing"],
        "letters_waiting": letters["count"],
        "letters_oldest_seconds": _since(letters["oldest"], now),
        "daily_runs_waiting": runs["count"],
        "daily_runs_oldest_seconds": _since(runs["oldest"], now),
        "daily_run_failed": DailyRun.objects.values_list("status", flat=True).first() == DailyRun.Status.FAILED,
        "unsealed_days": len(unsealed),
        "unsealed_oldest_seconds": _since(datetime.combine(unsealed[0] + DAY, time.min, MOSCOW), now)
        if unsealed
        else 0,
        "margin_calls_open": calls["count"],
        "margin_calls_overdue": calls["overdue"],
    }


def of_journal(now: Present) -> Figures:
    """By the primary key, so its cost does not grow with the journal."""
    last = JournalEntry.objects.aggregate(last=Max("number", default=0))["last"]
    tail = JournalEntry.objects.filter(number__range=(last - MOST_RECENT_COMMANDS + 1, last))
    is_recent = Q(at__gt=now.now - RECENT)
    counts = {
        f"recent_commands_{outcome}": Count("pk", filter=is_recent & Q(outcome=outcome))
        for outcome in JournalEntry.Outcome.values
    }
    return {"journal_number": last, **tail.aggregate(**counts)}


def _of_sessions(now: Present) -> Figures:
    running, errors = running_session(), dict(unfinished_sessions().values_list("number", "error"))
    steps = SessionStep.objects.filter(session__finished_at=None).aggregate(
        last_done=Max("done_at", filter=Q(session=running.number if running else 0)),
        **{status: Count("pk", filter=Q(status=status)) for status in SessionStep.Status.values},
    )
    return {
        "session_running": running.number if running else 0,
        "session_idle_seconds": _since(steps["last_done"] or running.started_at, now) if running else 0,
        "session_overdue_seconds": _since(next_slot(now).at, now),
        "session_steps_waiting": steps["waiting"],
        "session_steps_held": steps["held"],
        "session_failures": steps["failed"] + sum(map(bool, errors.values())),
    }


def _since(moment: datetime | None, now: Present) -> float:
    return max((now.now - moment).total_seconds(), 0) if moment else 0
