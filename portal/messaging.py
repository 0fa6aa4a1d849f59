"""Sends what a command has committed to sockets and workers. Without Redis it is only delayed, never lost."""

import logging
import os
import threading
import time
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from channels.layers import get_channel_layer
from django.conf import settings
from kombu.exceptions import OperationalError
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from clearing.commands.path.outbox import StoredEvent, Work, events_committed, work_committed
from portal.celery import app

logger = logging.getLogger(__name__)

# After a failure nothing is sent for this many times as long as it took. A Redis that is gone refuses at once, and
# is tried by every command; one that hangs is soon left alone.
REST_FACTOR = 10
_BRIEFLY = {"max_retries": 0, "socket_timeout": 1, "socket_connect_timeout": 1}


@cache
def redis_client() -> Redis:
    """It gives up quickly: a command that has committed must not keep its caller waiting."""
    return Redis.from_url(settings.REDIS_URL, socket_connect_timeout=1, socket_timeout=1, retry=Retry(NoBackoff(), 1))


class _Publisher(threading.local):
    """Does not wait for Redis's replies: it reads them before its next message, when they have long arrived."""

    _process = 0
    _unread = 0

    def send(self, commands: list[tuple[str, str, bytes]]) -> None:
        if self._process != os.getpid():  # a forked worker must not share its parent's connection
            pool = redis_client().connection_pool
            self._connection = pool.connection_class(**pool.connection_kwargs)
            self._process, self._unread = os.getpid(), 0
        unread, self._unread = self._unread, 0
        try:
            for _ in range(unread):
                self._connection.read_response()
            self._write(commands)
        except RedisError:
            self._connection.disconnect()  # Redis may have been restarted since the last message
            self._write(commands)

    def _write(self, commands: list[tuple[str, str, bytes]]) -> None:
        self._connection.send_packed_command(self._connection.pack_commands(commands), check_health=False)
        self._unread = len(commands)


class _Breaker:
    """A process's memory of whether Redis answers."""

    def __init__(self) -> None:
        self._rests_until, self._is_failing = 0.0, False

    def attempt(self, send: Callable[[], None]) -> None:
        if (started := time.monotonic()) < self._rests_until:
            return
        try:
            send()
        except (OperationalError, RedisError) as error:
            self._rests_until = started + (time.monotonic() - started) * (1 + REST_FACTOR)
            if not self._is_failing:
                logger.warning("Screens will catch up, and work will wait, until Redis answers: %s", error)
            self._is_failing = True
        else:
            self._is_failing = False


_publisher, _breaker = _Publisher(), _Breaker()


def publish_events(events: Sequence[StoredEvent]) -> None:
    """The channel layer's `group_send`, without the event loop and connection that it would open each time."""
    layer = get_channel_layer()
    group = f"{settings.REDIS_PREFIX}__group__"
    commands = [
        ("PUBLISH", group + event.stream, layer.serialize({"type": "stream.event", **event._asdict()}))
        for event in events
    ]
    _breaker.attempt(lambda: _publisher.send(commands))


def wake_workers(work: Sequence[Work]) -> None:
    def send() -> None:
        with app.connection_for_write(transport_options=_BRIEFLY) as connection:
            for each in work:
                app.send_task(each.task, each.arguments, connection=connection, retry=False)

    _breaker.attempt(send)


def is_queue_empty() -> bool:
    """No message waits for a worker, of any priority."""
    with app.connection_for_write(transport_options=_BRIEFLY) as connection:
        channel: Any = connection.default_channel
        # A passive declaration would look for it without our prefix.
        return not channel.queue_declare(app.conf.task_default_queue).message_count


events_committed.register(publish_events)
work_committed.register(wake_workers)
