"""Carries a session from its beginning to its end, over Celery or inline."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from celery import shared_task
from django.db import InterfaceError, OperationalError

from clearing.commands import submit
from clearing.commands.sessions import ADVANCE_TASK, ClearMember, FinishSession, NoteSessionFault
from clearing.models import Session, SessionStep

logger = logging.getLogger(__name__)

# The timetable's tick sends whatever still waits again, so an old message is only clutter.
STALE_AFTER_SECONDS = 30


@shared_task(name=ADVANCE_TASK)
def advance_session(session: int) -> None:
    for member in _waiting(session):
        clear_member.apply_async((session, member), expires=STALE_AFTER_SECONDS)
    _finish_if_complete(session)


@shared_task(name="clearing.clear_member")
def clear_member(session: int, member: str) -> None:
    if SessionStep.objects.filter(session=session, member=member, status=SessionStep.Status.WAITING).exists():
        with _noting_faults(session, member):
            submit(ClearMember(session=session, member=member), key=f"session {session} {member}")
    _finish_if_complete(session)


def run_inline(session: int) -> None:
    for member in _waiting(session):
        clear_member(session, member)
    _finish_if_complete(session)


def _waiting(session: int) -> list[str]:
    steps = SessionStep.objects.filter(session=session, status=SessionStep.Status.WAITING)
    return list(steps.values_list("member", flat=True))


def _finish_if_complete(session: int) -> None:
    undone = SessionStep.objects.filter(session=session).exclude(status=SessionStep.Status.DONE)
    if not undone.exists() and Session.objects.filter(number=session, finished_at=None, error="").exists():
        with _noting_faults(session):
            submit(FinishSession(session=session), key=f"session {session}")


@contextmanager
def _noting_faults(session: int, member: str = "") -> Iterator[None]:
    """One member's fault holds up no other. A lost connection is no fault of the step: the tick tries again."""
    try:
        yield
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:
        logger.exception("Session %s failed at %s", session, member or "its end")
        submit(NoteSessionFault(session=session, member=member, error=f"{type(error).__name__}: {error}"[:500]))
