"""A Redis that hangs holds up one command and no more, and what it has lost is sent again."""

import logging
import socket
from contextlib import suppress
from tempfile import TemporaryDirectory
from unittest.mock import Mock

import pytest
from kombu import Connection
from redis import ConnectionError

from clearing.commands.path.outbox import Work
from clearing.models import Trade
from portal import messaging
from portal.celery import app
from portal.tasks.tick import tick
from reports.tasks import rendering
from tests.reports.archive import ordered


def use_broker(monkeypatch, url, **more):
    def connect(transport_options=()):
        return Connection(url, transport_options=dict(transport_options, **more))

    monkeypatch.setattr(app, "connection_for_write", connect)


@pytest.fixture
def callers(house, settings, monkeypatch):
    """Redis takes connections and never answers. Gives a count of those made since it was last asked."""
    with TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as silent:
        silent.bind(path := f"{folder}/s")  # on macOS, pytest's own folders can be too deep for a socket
        silent.listen()
        silent.setblocking(False)
        settings.REDIS_URL = f"unix://{path}"
        use_broker(monkeypatch, f"redis+socket://{path}")
        monkeypatch.setattr(messaging, "redis_client", messaging.redis_client.__wrapped__)
        monkeypatch.setattr(messaging, "_publisher", messaging._Publisher())
        monkeypatch.setattr(messaging, "_breaker", messaging._Breaker())
        monkeypatch.setattr(messaging, "REST_FACTOR", 1000)

        def count():
            made = 0
            with suppress(BlockingIOError):
                while True:
                    silent.accept()[0].close()
                    made += 1
            return made

        yield count


@pytest.mark.parametrize("first", ["an event", "work"])
def test_only_the_first_command_waits_for_a_redis_that_hangs(house, callers, first):
    if first == "work":
        messaging.wake_workers([Work("portal.tick", ())])
    else:
        house.offer("G1T", "buy", price="79")
    assert callers()

    house.trade("A1T", "B1T")
    ordered(house)
    assert callers() == 0
    assert Trade.objects.count() == 2


def test_a_tick_sends_a_report_again_once_the_queue_is_seen_to_have_lost_it(house, settings, monkeypatch):
    use_broker(monkeypatch, settings.CELERY_BROKER_URL, global_keyprefix=f"{settings.REDIS_PREFIX}.")
    sent = []
    monkeypatch.setattr(rendering.render_report, "apply_async", lambda arguments, **_: sent.extend(arguments))
    number = ordered(house)  # its waking is in the queue, which no worker reads
    tick()
    tick()
    assert sent == [number]

    assert messaging.redis_client().delete(f"{settings.REDIS_PREFIX}.celery")
    tick()
    assert sent == [number, number]


def test_a_message_that_is_acknowledged_while_redis_is_away_leaves_room_for_the_next(database, settings, monkeypatch):
    options = settings.CELERY_BROKER_TRANSPORT_OPTIONS | {"global_keyprefix": f"{settings.REDIS_PREFIX}."}
    with Connection(settings.CELERY_BROKER_URL, transport_options=options) as broker, broker.SimpleQueue("q") as queue:
        queue.consumer.qos(prefetch_count=1)
        queue.put("first"), queue.put("second")
        first = queue.get(timeout=20)
        with monkeypatch.context() as patch:
            patch.setattr(queue.channel, "conn_or_acquire", Mock(side_effect=ConnectionError))
            first.ack_log_error(logging.getLogger(), broker.connection_errors)  # as a worker does
        assert queue.channel.qos.can_consume()
        assert queue.get(timeout=20).payload == "second"
