"""Calculates a stress test outside any lock of the books, over Celery or inline."""

import logging

from celery import shared_task
from django.db import InterfaceError, OperationalError

from clearing.commands import submit
from clearing.queries.market import Present, one_view, present
from clearing.reactions import ticked
from risk.commands.stress_tests import WAKE_TASK, FailStressTest, FinishStressTest, OpenStressTest
from risk.models import StressTest
from risk.models.runs import ERROR_LENGTH
from risk.queries.stress import is_test_due, running_test
from risk.queries.stress_calculation import calculate
from risk.tasks.runs import PRIORITY, STALE_AFTER_SECONDS, alone

logger = logging.getLogger(__name__)

_CALCULATING_LOCK = (12, 1)


def open_due_test(now: Present) -> None:
    if is_test_due(now):
        submit(OpenStressTest())


@shared_task(name=WAKE_TASK)
def wake_stress_test() -> None:
    if running_test():
        calculate_stress_test.apply_async(kwargs={"wait": False}, expires=STALE_AFTER_SECONDS, priority=PRIORITY)


@shared_task(name="risk.calculate_stress_test")
def calculate_stress_test(*, wait: bool = True) -> None:
    """If another process is at it, this one waits for it or, without `wait`, leaves it to it."""
    if running_test():
        with alone(_CALCULATING_LOCK, wait) as is_alone:
            if is_alone and (test := running_test()):
                _calculate(test)


def _calculate(test: StressTest) -> None:
    """A lost connection is no fault of the test: the tick sends it again."""
    try:
        with one_view():
            findings = calculate(present())
        submit(FinishStressTest(test=test.number, findings=findings)).or_raise()
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:
        logger.exception("Stress test %s failed", test.number)
        submit(FailStressTest(test=test.number, error=f"{type(error).__name__}: {error}"[:ERROR_LENGTH]))


ticked.register(wake_stress_test)
