"""Makes the files of the reports that wait for them, over Celery or inline."""

import hashlib
import logging
import os
from datetime import timedelta

from celery import shared_task
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import F, Q
from django.db.models.functions import Now

from clearing.commands import submit
from reports.commands.reports import WAKE_TASK, IssueReport
from reports.definitions import document_of
from reports.models import Rendering, Report
from reports.renderers import pdf

logger = logging.getLogger(__name__)

# A message that is not taken in this time counts as lost, and is sent again.
TIME_IN_QUEUE = timedelta(minutes=1)
# These two double with each attempt, up to the longest wait.
TIME_TO_RENDER = timedelta(minutes=2)
REST_AFTER_FAILURE = timedelta(seconds=15)
LONGEST_WAIT = timedelta(hours=1)
# The lowest in Redis: ticks and sessions overtake a backlog of reports.
PRIORITY = 9
QUEUED_AT_ONCE = 500

_IDLE = Q(left_until=None) | Q(left_until__lte=Now())


@shared_task(name=WAKE_TASK)
def wake_unissued() -> None:
    """Queues, newest first, each report that is not on its way to a worker, with one, or resting after a failure."""
    with transaction.atomic():
        idle = Rendering.objects.filter(_IDLE).select_for_update(skip_locked=True).order_by("-report_id")
        numbers = list(idle.values_list("report", flat=True)[:QUEUED_AT_ONCE])
        Rendering.objects.filter(report__in=numbers).update(is_queued=True, left_until=Now() + TIME_IN_QUEUE)
        for number in numbers:
            render_report.apply_async((number,), expires=TIME_IN_QUEUE.total_seconds(), priority=PRIORITY)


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
    until = Now() + _doubled(TIME_TO_RENDER, earlier)
    if not waiting.filter(claimable).update(is_queued=False, left_until=until, attempts=F("attempts") + 1):
        return
    try:
        report = Report.objects.select_related("session", "previous").get(number=number)
        _issue(report, pdf.render(document_of(report)))
    except Exception as error:
        logger.exception("Report %s could not be issued", number)
        cause = f"{type(error).__name__}: {error}"[:500]
        waiting.update(error=cause, left_until=Now() + _doubled(REST_AFTER_FAILURE, earlier))


def _doubled(wait: timedelta, times: int) -> timedelta:
    return min(wait * (1 << min(times, 16)), LONGEST_WAIT)


def _issue(report: Report, content: bytes) -> None:
    """The file is on disk before the register names it. The storage never overwrites, so a rival's is safe."""
    name = default_storage.save(f"reports/{report.date:%Y/%m/%d}/{report.file_name}", ContentFile(content))
    with default_storage.open(name) as file:
        os.fsync(file.fileno())
    issue = IssueReport(report=report.number, file=name, sha256=hashlib.sha256(content).hexdigest(), size=len(content))
    if submit(issue, key=f"report {report.number}").refusal:
        default_storage.delete(name)
