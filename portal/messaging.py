"""Sends what a command has committed to sockets and workers. Without Redis it is only delayed, never lost."""

import logging
from collections.abc import Sequence
from functools import cache

from channels.layers import get_channel_layer
from django.conf import settings
from kombu.exceptions import OperationalError
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from clearing.commands.path.outbox import StoredEvent, Work, events_committed, work_committed
from portal.celery import app

logger = logging.getLogger(__name__)


@cache
def redis_client() -> Redis:
    """It gives up quickly: a command that has committed must not keep its caller waiting."""
    return Redis.from_url(settings.REDIS_URL, socket_connect_timeout=1, socket_timeout=1, retry=Retry(NoBackoff(), 1))


def publish_events(events: Sequence[StoredEvent]) -> None:
    """The channel layer's `group_send`, without the event loop and connection that it would open each time."""
    layer = get_channel_layer()
    pipeline = redis_client().pipeline(transaction=False)
    for event in events:
        message = layer.serialize({"type": "stream.event", **event._asdict()})
        pipeline.publish(f"{settings.REDIS_PREFIX}__group__{event.stream}", message)
    try:
        pipeline.execute()
    except RedisError as error:
        logger.warning("Screens will catch up from the database: %s", error)


def wake_workers(work: Sequence[Work]) -> None:
    try:
        with app.connection_for_write(transport_options={"max_retries": 0}) as connection:
            for each in work:
                app.send_task(each.task, each.arguments, connection=connection, retry=False)
    except (OperationalError, RedisError) as error:
        logger.warning("The next tick will start this work: %s", error)


events_committed.register(publish_events)
work_committed.register(wake_workers)
