"""Beat only ticks. Each tick looks in the database for whatever is due or was left undone."""

from celery import shared_task

from clearing.queries.sessions import running_session
from clearing.reactions import ticked
from clearing.tasks.sessions import advance_session
from otc.tasks.due import run_batches, sweep
from portal.live.connections import sweep_connections
from portal.messaging import is_queue_empty
from portal.monitoring.pulses import note_tick
from portal.timetable import begin_what_is_due
from reports.tasks.rendering import forget_queued, wake_unissued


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
    note_tick()
