"""Beat only ticks. Each tick looks in the database for whatever is due or was left undone."""

from celery import shared_task
from django.conf import settings

from clearing.queries.sessions import running_session
from clearing.reactions import ticked
from clearing.tasks.sessions import advance_session
from otc.tasks.due import run_batches, sweep
from portal.live.connections import sweep_connections
from portal.messaging import is_queue_empty, redis_client
from portal.timetable import begin_what_is_due
from reports.tasks.rendering import forget_queued, wake_unissued

PULSE_SECONDS = 60


@shared_task(name="portal.tick")
def tick() -> None:
    if is_queue_empty():
        forget_queued()
    sweep_connections()
    if session := running_session():
        advance_session(session.number)
    begin_what_is_due()
    sweep()
    run_batches()
    wake_unissued()
    ticked()
    redis_client().set(_pulse_key(), 1, ex=PULSE_SECONDS)


def has_pulse() -> bool:
    """Beat and a worker were both alive a moment ago, and the tick got to its end."""
    return bool(redis_client().exists(_pulse_key()))


def forget_pulse() -> None:
    """The next one is then that of a tick that has ended since."""
    redis_client().delete(_pulse_key())


def _pulse_key() -> str:
    return f"{settings.REDIS_PREFIX}.pulse"
