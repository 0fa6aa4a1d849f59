"""Fetches market data shortly before the daily run, if the installation asks for that."""

import logging
from datetime import date, datetime, timedelta

from celery import shared_task
from django.conf import settings

from clearing.queries.market import present
from clearing.reactions import ticked
from clearing.rules.calendars import DAY, MOSCOW
from portal.fetching.fetch import fetch
from portal.fetching.plans import Wanted
from portal.models import Bookmark

logger = logging.getLogger(__name__)

DAILY = "daily"
UNFINISHED = "It has not finished."


def _day_due() -> date | None:
    if settings.DEMO or not settings.FETCHING.minutes_ahead:
        return None
    now = present()
    run_at = datetime.combine(now.today, now.published.timetable.risk_calculation_at, MOSCOW)
    is_time = now.now >= run_at - timedelta(minutes=settings.FETCHING.minutes_ahead)
    return now.today if is_time and now.published.is_settlement_day(now.today) else None


def wake_fetching() -> None:
    if (day := _day_due()) and not Bookmark.objects.filter(source=DAILY, resumes_on__gt=day).exists():
        fetch_for_the_run.apply_async(expires=5 * settings.TICK_SECONDS)


ticked.register(wake_fetching)


@shared_task(name="portal.fetch_for_the_run")
def fetch_for_the_run() -> None:
    """Once a day, however often it is delivered. The run does not wait for it."""
    if not (day := _day_due()):
        return
    Bookmark.objects.get_or_create(source=DAILY, code="", defaults={"resumes_on": day})
    daily = Bookmark.objects.filter(source=DAILY)
    if daily.filter(resumes_on__lte=day).update(resumes_on=day + DAY, error=UNFINISHED):
        failures = fetch(Wanted(), logger.info)
        for each in failures:
            logger.error("Fetching failed. %s", each)
        daily.update(error=failures[0] if failures else "")


def fetch_trouble() -> str:
    """What went wrong in the last fetch before a daily run, if anything did."""
    if not settings.FETCHING.minutes_ahead:
        return ""
    return Bookmark.objects.filter(source=DAILY).values_list("error", flat=True).first() or ""
