"""Works out the disclosures that wait, and makes their files, over Celery or inline."""

import logging
from datetime import timedelta
from io import BytesIO

from celery import shared_task
from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Now
from django.utils import translation

from clearing import reactions
from clearing.commands import submit
from clearing.queries.market import one_view, present
from clearing.rules.money import as_text
from reports import renderers
from reports.commands.disclosures import WAKE_TASK, RecordDisclosure
from reports.definitions.disclosure import FORMATS, document_of
from reports.models import Disclosure, DisclosureFile, DisclosureWork
from reports.queries.disclosed import figures_of

logger = logging.getLogger(__name__)

TIME_IN_QUEUE, TIME_TO_MAKE, REST_AFTER_FAILURE = timedelta(minutes=1), timedelta(minutes=20), timedelta(minutes=5)
PRIORITY = 6  # as a report that someone waits for

_IDLE = Q(left_until=None) | Q(left_until__lte=Now())


@shared_task(name=WAKE_TASK)
def wake_disclosures() -> None:
    idle = DisclosureWork.objects.filter(_IDLE)
    for number in idle.values_list("pk", flat=True):
        if idle.filter(pk=number).update(is_queued=True, left_until=Now() + TIME_IN_QUEUE):
            make_disclosure.apply_async((number,), expires=TIME_IN_QUEUE.total_seconds(), priority=PRIORITY)


reactions.ticked.register(wake_disclosures)


@shared_task(name="reports.make_disclosure")
def make_disclosure(number: int) -> None:
    """It is done once, however often it is delivered."""
    work = DisclosureWork.objects.filter(pk=number)
    if not work.filter(_IDLE | Q(is_queued=True)).update(is_queued=False, left_until=Now() + TIME_TO_MAKE):
        return
    try:
        _work_out(number)
        files = _files(Disclosure.objects.get(number=number))
        with transaction.atomic():
            DisclosureFile.objects.bulk_create(files, ignore_conflicts=True)
            work.delete()
    except Exception as error:
        logger.exception("Disclosure %s could not be made", number)
        work.update(error=f"{type(error).__name__}: {error}"[:500], left_until=Now() + REST_AFTER_FAILURE)


def _work_out(number: int) -> None:
    """Outside the books' locks. After a replay, or a failure to print, it has its figures already."""
    with one_view():
        if (asked := Disclosure.objects.filter(number=number, status=Disclosure.Status.WAITING).first()) is None:
            return
        now = present()
        figures = {
            code: None if each is None else as_text(each) for code, each in figures_of(now, asked.period).items()
        }
    submit(RecordDisclosure(disclosure=number, seen_on=now.today, figures=figures))


def _files(disclosure: Disclosure) -> list[DisclosureFile]:
    files, market = [], present().market
    for language, _name in settings.LANGUAGES:
        for format in FORMATS:
            with translation.override(language):
                renderers.write(format, document_of(disclosure, market), file := BytesIO())
            files.append(
                DisclosureFile(disclosure=disclosure, language=language, format=format, content=file.getvalue())
            )
    return files
