"""What a process's sockets share: one subscription to Redis, and one look at the database for each heartbeat."""

import asyncio
import logging
from collections import deque
from collections.abc import Collection
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from channels.db import database_sync_to_async
from channels.layers import get_channel_layer
from redis import RedisError

from clearing.commands.path.outbox import StoredEvent
from clearing.models import Stream
from clearing.queries.market import present
from clearing.queries.scope import streams
from portal.live.events import last_numbers
from portal.live.passes import Pass, still_valid

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 3.0
REDIS_PATIENCE_SECONDS = 1.0
# What a slow socket's inbox drops, it reads from the database.
INBOX_LENGTH = 256


class Reading(NamedTuple):
    now: datetime
    last: dict[str, int]
    valid: set[Pass]


def take_reading(passes: Collection[Pass]) -> Reading:
    names = {stream for each in passes for stream in streams(each.caller)}
    return Reading(present().now, last_numbers(names), still_valid(passes))


class Inbox:
    """One socket's news. The hub never waits for a socket."""

    def __init__(self, held: Pass, followed: Collection[str]) -> None:
        self.held, self.followed = held, followed
        self.events: deque[StoredEvent] = deque(maxlen=INBOX_LENGTH)
        self.reading: Reading | None = None
        self.is_cut_off = False  # from the database, so its pass cannot be checked
        self.has_news = asyncio.Event()


class Hub:
    def __init__(self) -> None:
        self._layer = get_channel_layer()
        self._channel: str | None = None
        self._inboxes: set[Inbox] = set()
        self._followers: dict[str, set[Inbox]] = {}
        self._subscribed: set[str] = set()
        self._subscribing = asyncio.Lock()
        self._market_changed = asyncio.Event()
        self._listening: asyncio.Task[None] | None = None
        self.beating = asyncio.create_task(self._beat())

    async def join(self, inbox: Inbox) -> None:
        self._inboxes.add(inbox)
        for stream in inbox.followed:
            self._followers.setdefault(stream, set()).add(inbox)
        await self._subscribe()

    def leave(self, inbox: Inbox) -> None:
        self._inboxes.discard(inbox)
        for stream in inbox.followed:
            self._followers[stream].discard(inbox)
            if not self._followers[stream]:
                del self._followers[stream]

    async def _subscribe(self) -> None:
        """Brings the subscriptions into line with the sockets. If Redis is away, the next heartbeat tries again."""
        with suppress(RedisError, OSError):
            async with asyncio.timeout(REDIS_PATIENCE_SECONDS), self._subscribing:
                if self._inboxes and self._channel is None:
                    self._channel = await self._layer.new_channel()
                    self._listening = asyncio.create_task(self._listen())
                # The market's stream says when to check passes, whether or not a socket follows it.
                wanted = {Stream.MARKET, *self._followers} if self._inboxes else set()
                for stream in wanted - self._subscribed:
                    await self._layer.group_add(stream, self._channel)
                    self._subscribed.add(stream)
                for stream in self._subscribed - wanted:
                    self._subscribed.remove(stream)
                    await self._layer.group_discard(stream, self._channel)

    async def _listen(self) -> None:
        while True:
            message = await self._layer.receive(self._channel)
            event = StoredEvent(message["stream"], message["number"], message["changes"])
            for inbox in self._followers.get(event.stream, ()):
                inbox.events.append(event)
                inbox.has_news.set()
            if event.stream == Stream.MARKET:
                self._market_changed.set()  # it may have been a login's roles, or the clock

    async def _beat(self) -> None:
        while True:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._market_changed.wait(), HEARTBEAT_SECONDS)
            self._market_changed.clear()
            if self._inboxes:
                await self._read_for(self._inboxes.copy())
            await self._subscribe()

    async def _read_for(self, inboxes: set[Inbox]) -> None:
        try:
            reading = await database_sync_to_async(take_reading)({inbox.held for inbox in inboxes})
        except Exception as error:  # whatever the cause, a pass that cannot be checked must not stay open
            logger.warning("Sockets are closed until the database can be read: %r", error)
            reading = None
        for inbox in inboxes:
            inbox.reading = reading
            inbox.is_cut_off |= reading is None
            inbox.has_news.set()


_hub: Hub | None = None


def running_hub() -> Hub:
    """The first socket starts it, and it ends with the event loop."""
    global _hub
    if _hub is None or _hub.beating.done():
        _hub = Hub()
    return _hub
