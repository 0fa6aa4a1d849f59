"""Makes the files of the reports that wait for them, over Celery or inline."""

import logging
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import timedelta
from tempfile import TemporaryFile
from threading import Event, Thread

from celery import shared_task
from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now

from clearing.queries.market import present
from reports.archive.making import Making, discard_strays
from reports.commands.ordering import WAKE_TASK
from reports.definitions import definitions
from reports.definitions.definition import Occasion
from reports.models import Rendering, Report

logger = logging.getLogger(__name__)

# A message that is not taken in this time counts as lost, and is sent again.
TIME_IN_QUEUE = timedelta(minutes=1)
# These three double with each attempt, up to the longest wait.
LEASE = timedelta(seconds=8)  # a living worker renews it
TIME_TO_RENDER = timedelta(minutes=2)  # without advancing
REST_AFTER_FAILURE = timedelta(seconds=15)
LONGEST_WAIT = timedelta(hours=1)
# In Redis the lower goes first. Ticks and sessions overtake every report, and a backlog holds up none that is awaited.
PRIORITY, AWAITED_PRIORITY = 9, 6
PAYABLE = (Occasion.PRELIMINARY, Occasion.NETTING, Occasion.SETTLEMENT)
QUEUED_AT_ONCE = 500
PROGRESS_SECONDS = 1.0

_IDLE = Q(left_until=None) | Q(left_until__lte=Now())


@shared_task(name=WAKE_TASK)
def wake_unissued() -> None:
    """Queues, newest first, each report that is not on its way to a worker, with one, or resting after a failure."""
    with transaction.atomic():
        idle = Rendering.objects.filter(_IDLE).select_for_update(skip_locked=True).order_by("-report_id")
        numbers = list(idle.values_list("report", flat=True)[:QUEUED_AT_ONCE])
        Rendering.objects.filter(report__in=numbers).update(is_queued=True, left_until=Now() + TIME_IN_QUEUE)
        awaited = set(_awaited().filter(number__in=numbers).values_list("number", flat=True))
    # Redis may keep us waiting, and a report that is being issued would wait for these rows under its member's lock.
    for number in numbers:
        priority = AWAITED_PRIORITY if number in awaited else PRIORITY
        render_report.apply_async((number,), expires=TIME_IN_QUEUE.total_seconds(), priority=priority)


def forget_queued() -> None:
    """For when the queue is empty: their messages went with Redis or a worker, or are about to be taken."""
    Rendering.objects.filter(is_queued=True).update(left_until=None)


def _awaited() -> QuerySet[Report]:
    """Those that someone has asked for, and those by which members pay today."""
    payable = [code for code, each in definitions().items() if each.occasion in PAYABLE]
    return Report.objects.filter(Q(session=None) | Q(version__gt=1) | Q(kind__in=payable, date=present().today))


@shared_task(name="reports.render_report")
def render_report(number: int) -> None:
    _attempt(number, _IDLE | Q(is_queued=True))


def render_unissued() -> None:
    """Tries every waiting report here and now, newest first, whoever else has it in hand."""
    for number in Rendering.objects.order_by("-report_id").values_list("report", flat=True):
        _attempt(number, Q())


def _attempt(number: int, claimable: Q) -> None:
    waiting = Rendering.objects.filter(report=number)
    earlier = waiting.values_list("attempts", flat=True).first() or 0
    lease = _doubled(LEASE, earlier)
    if not waiting.filter(claimable).update(
        is_queued=False, left_until=Now() + lease, attempts=F("attempts") + 1, rows_read=0, percent_written=0
    ):
        return
    try:
        with TemporaryFile() as scratch:
            making = Making(number, scratch)
            with _progress_noted(making, waiting, lease, _doubled(TIME_TO_RENDER, earlier)):
                making.issue()
        if earlier:
            discard_strays(number)
    except Exception as error:
        logger.exception("Report %s could not be issued", number)
        cause = f"{type(error).__name__}: {error}"[:500]
        waiting.update(error=cause, left_until=Now() + _doubled(REST_AFTER_FAILURE, earlier))


def _doubled(wait: timedelta, times: int) -> timedelta:
    return min(wait * (1 << min(times, 16)), LONGEST_WAIT)


@contextmanager
def _progress_noted(
    making: Making, waiting: QuerySet[Rendering], lease: timedelta, patience: timedelta
) -> Iterator[None]:
    """From a thread, whose connection is outside the read-only view. A report that advances keeps its worker."""
    ended = Event()

    def note() -> None:
        rows, percent, advanced_at = 0, 0, time.monotonic()
        with closing(connection), suppress(DatabaseError):  # the attempt itself will meet that too
            while not ended.wait(PROGRESS_SECONDS):
                if (now := making.progress()) != (rows, percent):
                    (rows, percent), advanced_at = now, time.monotonic()
                if time.monotonic() - advanced_at < patience.total_seconds():
                    waiting.update(rows_read=rows, percent_written=percent, left_until=Now() + lease)

    thread = Thread(target=note, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
