"""The stress tests that have been made, and whether one is due. These are not scoped: show a member only its own."""

from datetime import datetime, time

from django.db.models import Exists
from pydantic import TypeAdapter

from clearing.models import Fund, Session
from clearing.queries.market import Present
from clearing.rules.calendars import MOSCOW
from risk.models import StressResult, StressTest
from risk.rules.stress_findings import AccountFinding

WORKINGS = TypeAdapter(list[AccountFinding])


def latest_test() -> StressTest | None:
    """The last that was calculated to its end."""
    return StressTest.objects.filter(status=StressTest.Status.DONE).first()


def result_of(member: str) -> StressResult | None:
    """Its result in the last test that it was part of."""
    return StressResult.objects.filter(member=member).first()


def workings_of(result: StressResult) -> list[AccountFinding]:
    return WORKINGS.validate_python(result.workings)


def running_test() -> StressTest | None:
    return StressTest.objects.filter(status=StressTest.Status.RUNNING).first()


def is_test_due(now: Present) -> bool:
    """Once a day, after a mark to market, in a market where some member has a contribution to make."""
    midnight = datetime.combine(now.today, time(), MOSCOW)
    return Fund.objects.filter(
        Exists(Session.objects.filter(kind=Session.Kind.MARK_TO_MARKET, finished_at__gte=midnight)),
        ~Exists(StressTest.objects.filter(date=now.today, is_timetabled=True)),
        ~Exists(StressTest.objects.filter(status=StressTest.Status.RUNNING)),
        kind=Fund.Kind.DEFAULT_FUND,
        required__gt=0,
    ).exists()
