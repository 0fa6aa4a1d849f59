"""Calculates a daily run outside any lock of the books, over Celery or inline."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from celery import shared_task
from django.db import InterfaceError, OperationalError, connection

from clearing.commands import submit
from clearing.models import Session, SessionStep
from clearing.queries.market import Present, one_view
from clearing.reactions import ticked
from risk.commands.book_prices import RecordBookPrices, unrecorded_days
from risk.commands.runs import WAKE_TASK, FailRun, FinishRun, OpenRun
from risk.models import DailyRun
from risk.models.runs import ERROR_LENGTH
from risk.queries.assessments import assess
from risk.queries.runs import computed_assets, due_day, next_to_calculate

logger = logging.getLogger(__name__)

# In Redis the lower goes first: after ticks and sessions, and before reports.
PRIORITY = 3
# The tick sends it again for as long as a run waits.
STALE_AFTER_SECONDS = 30
_CALCULATING_LOCK = (12, 0)


def open_due_run(now: Present) -> None:
    """A fault here must not keep a session from beginning."""
    try:
        if day := due_day(now):
            if unrecorded_days(now, day):
                submit(RecordBookPrices(date=day))
            submit(OpenRun(date=day))
    except Exception:
        logger.exception("The daily run could not be opened")


@shared_task(name=WAKE_TASK)
def wake_run() -> None:
    """The results take the market's lock, so a run lets the steps of a netting go first."""
    netting = SessionStep.objects.filter(status=SessionStep.Status.WAITING, session__kind=Session.Kind.NETTING)
    if next_to_calculate() and not netting.exists():
        calculate_runs.apply_async(expires=STALE_AFTER_SECONDS, priority=PRIORITY)


@shared_task(name="risk.calculate_runs")
def calculate_runs(*, wait: bool = False) -> None:
    """Oldest first. If another process is at it, this one leaves them to it or, with `wait`, waits for it."""
    if next_to_calculate():
        with alone(_CALCULATING_LOCK, wait) as is_alone:
            while is_alone and (run := next_to_calculate()):
                _calculate(run)


def _calculate(run: DailyRun) -> None:
    """A lost connection is no fault of the run: the tick sends it again."""
    try:
        with one_view():
            assets = computed_assets(run.assets or None)
            assessments = assess(run.date, assets) if assets else []
        submit(FinishRun(run=run.number, assessments=tuple(assessments))).or_raise()
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:
        logger.exception("Daily run %s failed", run.number)
        submit(FailRun(run=run.number, error=f"{type(error).__name__}: {error}"[:ERROR_LENGTH]))


@contextmanager
def alone(lock: tuple[int, int], wait: bool) -> Iterator[bool]:
    """The lock is the connection's, so a killed worker's run is free for the next."""
    with connection.cursor() as cursor:
        taking = "SELECT true FROM pg_advisory_lock(%s, %s)" if wait else "SELECT pg_try_advisory_lock(%s, %s)"
        cursor.execute(taking, lock)
        [is_alone] = cursor.fetchone()
        try:
            yield is_alone
        finally:
            if is_alone:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", lock)


ticked.register(wake_run)
