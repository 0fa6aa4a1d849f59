"""When a figure needs a person. docs/alarms.yml says the same to Prometheus, and docs/runbooks.md what to do."""

from typing import NamedTuple

from django.conf import settings
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.queries.market import Present
from portal.monitoring import figures, readings
from portal.monitoring.figures import Figures

MINUTE = 60


class Alarm(NamedTuple):
    name: str
    figure: str
    above: float | None  # with None, it is raised by a zero
    summary: StrOrPromise
    advice: StrOrPromise
    is_critical: bool = True
    page: str = ""  # where to act

    def is_raised(self, found: Figures) -> bool | None:
        """None if its figure could not be read."""
        if self.figure not in found:
            return None
        return not found[self.figure] if self.above is None else found[self.figure] > self.above


_LOOK_AT_THE_WORKERS = _("Look for an error in the workers' log. If they are only busy, add a worker.")
_ALARMS = [
    Alarm(
        "DatabaseDown",
        "database_up",
        None,
        _("The database takes no commands."),
        _("Start PostgreSQL, or point Novate at the server that takes writes."),
    ),
    Alarm(
        "MigrationsUnapplied",
        "migrations_unapplied",
        0,
        _("The database is older than this version of Novate."),
        _("Back it up, and run the migrate command."),
    ),
    Alarm(
        "CommandsBlocked",
        "lock_wait_seconds",
        30,
        _("Commands are waiting for a lock."),
        _("Find the connection to PostgreSQL that holds it, and end it if it hangs."),
    ),
    Alarm(
        "RedisDown",
        "redis_up",
        None,
        _("Redis does not answer."),
        _("Start it. Trading goes on, but sessions, reports and letters wait."),
    ),
    Alarm(
        "WorkerDown",
        "worker_up",
        None,
        _("No Celery worker is running."),
        _("Start one. Trading goes on, but sessions, reports and letters wait."),
    ),
    Alarm(
        "BeatDown",
        "beat_up",
        None,
        _("Celery beat is not running."),
        _("Start it. Trading goes on, but no session begins by the timetable."),
    ),
    Alarm("TickStalled", "tick_age_seconds", MINUTE, _("The timetable is not being checked."), _LOOK_AT_THE_WORKERS),
    Alarm(
        "SessionOverdue",
        "session_overdue_seconds",
        2 * MINUTE,
        _("A session has not begun on time."),
        _("Deal with the other alarms. Missed sessions then run by themselves, in their turn."),
        page="sessions",
    ),
    Alarm(
        "SessionStuck",
        "session_idle_seconds",
        5 * MINUTE,
        _("The running session makes no progress."),
        _LOOK_AT_THE_WORKERS,
        page="sessions",
    ),
    Alarm(
        "SessionFailed",
        "session_failures",
        0,
        _("A session has failed."),
        _("Open it, read the error, remove its cause and resume it."),
        page="sessions",
    ),
    Alarm(
        "DailyRunFailed",
        "daily_run_failed",
        0,
        _("The daily run has failed."),
        _("Open it, read the error, remove its cause and calculate it again."),
        page="runs",
    ),
    Alarm(
        "MarginCallOverdue",
        "margin_calls_overdue",
        0,
        _("A margin call is past its deadline."),
        _("Credit what its member has paid in, or close its positions."),
        page="calls",
    ),
    Alarm(
        "DailyRunLate",
        "daily_runs_oldest_seconds",
        15 * MINUTE,
        _("The daily run is not calculated yet."),
        _LOOK_AT_THE_WORKERS,
        is_critical=False,
        page="runs",
    ),
    Alarm(
        "ReportsFailing",
        "reports_failing",
        0,
        _("A report could not be made."),
        _("Remove the cause, such as a full disk. It is tried again by itself."),
        is_critical=False,
    ),
    Alarm(
        "ReportsLate",
        "reports_oldest_seconds",
        30 * MINUTE,
        _("Reports are late."),
        _LOOK_AT_THE_WORKERS,
        is_critical=False,
    ),
    Alarm(
        "LettersLate",
        "letters_oldest_seconds",
        10 * MINUTE,
        _("E-mails are late."),
        _("Check the mail server, and telephone any member that has a deadline."),
        is_critical=False,
        page="contacts",
    ),
    Alarm(
        "JournalUnsealed",
        "unsealed_oldest_seconds",
        60 * MINUTE,
        _("A past day's journal is not sealed."),
        _("Look for an error in the workers' log, and check that they can read the signing key."),
        is_critical=False,
    ),
]
ALARMS = {alarm.name: alarm for alarm in _ALARMS}

# These go by the market's clock, and would be raised by each of the demo's jumps.
_BY_THE_CLOCK = {"SessionOverdue", "SessionStuck", "DailyRunLate", "ReportsLate", "LettersLate", "JournalUnsealed"}


def raised_by(found: Figures) -> list[Alarm]:
    names = {name for name, alarm in ALARMS.items() if alarm.is_raised(found)}
    if names & {"DatabaseDown", "WorkerDown", "BeatDown"}:
        names.discard("TickStalled")  # it would add nothing
    if settings.DEMO:
        names -= _BY_THE_CLOCK
    return [alarm for name, alarm in ALARMS.items() if name in names]


def raised_now(now: Present) -> list[Alarm]:
    """For a page, which has the database in hand."""
    return raised_by(figures.of_database() | figures.of_work(now) | readings.read(readings.REDIS))
