"""Signs of life, kept in Redis. Beat and the workers each give their own, so neither is blamed for the other."""

from contextlib import suppress
from math import inf
from typing import Any

from celery.signals import after_task_publish, heartbeat_sent
from django.conf import settings
from redis import RedisError

from portal.messaging import redis_client

PULSES = ("worker", "beat", "tick")
# A pulse's age is told by how much of this is left, so no two machines' clocks need agree.
KEPT_SECONDS = 7 * 24 * 60 * 60


@heartbeat_sent.connect
def note_worker(**signal: Any) -> None:
    """Every two seconds, from a worker's main process, however busy its children are."""
    _note("worker")


@after_task_publish.connect(sender="portal.tick")
def note_beat(**signal: Any) -> None:
    _note("beat")


def note_tick() -> None:
    """A tick got to its end."""
    _note("tick")


def pulse_ages() -> dict[str, float]:
    """In seconds; infinite for one that this Redis has never had."""
    with redis_client().pipeline(transaction=False) as pipeline:
        for pulse in PULSES:
            pipeline.pttl(key_of(pulse))
        lives = pipeline.execute()
    return {pulse: KEPT_SECONDS - ms / 1000 if ms > 0 else inf for pulse, ms in zip(PULSES, lives, strict=True)}


def key_of(pulse: str) -> str:
    return f"{settings.REDIS_PREFIX}.pulse.{pulse}"


def _note(pulse: str) -> None:
    with suppress(RedisError):  # whoever asks for it will find that Redis is down
        redis_client().set(key_of(pulse), 1, ex=KEPT_SECONDS)
