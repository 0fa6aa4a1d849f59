"""What a process's sockets share: one subscription to Redis, and one look at the database for each heartbeat."""

import asyncio
import logging
from collections import deque
from collections.abc import Collection
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple
from uuid import UUID, uuid4

from channels.db import database_sync_to_async
from channels.layers import get_channel_layer
from django.db import Error as DatabaseError
from redis import RedisError

from clearing.commands.path.outbox import StoredEvent
from clearing.models import Stream
from clearing.queries.market import present
from portal.live import connections
from portal.live.events import Broadcast, last_numbers
from portal.live.passes import Pass, still_valid
from portal.live.threads import on_a_command_thread

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 3.0
# Heartbeats go out in turns, or an event would wait behind all of them.
HEARTBEAT_TURNS = 40
TURN_SECONDS = 0.005
REDIS_PATIENCE_SECONDS = 1.0
# What a slow socket's inbox drops, it reads from the database.
INBOX_LENGTH = 256


class Reading(NamedTuple):
    now: datetime
    last: dict[str, int]
    valid: set[Pass]


class Inbox:
    """One socket's news. The hub never waits for a socket."""

    def __init__(self, held: Pass, followed: Collection[str]) -> None:
        self.held, self.followed = held, followed
        self.broadcasts: deque[Broadcast] = deque(maxlen=INBOX_LENGTH)
        self.reading: Reading | None = None
        self.is_cut_off = False  # from the database, so its pass cannot be checked
        self.has_news = asyncio.Event()
        # Its row among the connections that keep its member's quotations, if it is one of those.
        member = held.caller.member
        self.connection: dict[UUID, str] = {uuid4(): member} if member and held.caller.answers_auctions else {}


def take_reading(inboxes: Collection[Inbox]) -> Reading:
    """It renews their connections too, but for any that is too stuck to have taken its last reading."""
    keeping_up = (inbox for inbox in inboxes if inbox.reading is None)
    connections.renew({socket: member for inbox in keeping_up for socket, member in inbox.connection.items()})
    passes = {inbox.held for inbox in inboxes}
    names = {stream for each in inboxes for stream in each.followed}
    return Reading(present().now, last_numbers(names), still_valid(passes))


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
        self._sweeps: set[asyncio.Task[None]] = set()
        self._sweeping = asyncio.Lock()
        self.beating = asyncio.create_task(self._beat())

    async def join(self, inbox: Inbox) -> None:
        self._inboxes.add(inbox)
        for stream in inbox.followed:
            self._followers.setdefault(stream, set()).add(inbox)
        await self._subscribe()

    def leave(self, inbox: Inbox) -> None:
        if inbox not in self._inboxes:
            return
        self._inboxes.remove(inbox)
        for stream in inbox.followed:
            self._followers[stream].discard(inbox)
            if not self._followers[stream]:
                del self._followers[stream]

    def release(self, inbox: Inbox) -> None:
        """Only once its last command has run, or that could leave a quotation behind."""
        self.leave(inbox)
        if inbox.connection:
            sweep = asyncio.create_task(self._sweep_after_grace(inbox))
            self._sweeps.add(sweep)
            sweep.add_done_callback(self._sweeps.discard)

    async def _sweep_after_grace(self, inbox: Inbox) -> None:
        try:
            # On the heartbeats' thread, so that it comes after any renewal that is under way.
            await database_sync_to_async(connections.release)(inbox.connection)
            await asyncio.sleep(connections.GRACE_SECONDS)
            async with self._sweeping:  # many may close at once, and commands need the threads
                await on_a_command_thread(connections.sweep_connections)
        except DatabaseError as error:
            logger.warning("The tick will see to a closed socket's quotations: %s", error)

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
            broadcast = Broadcast(event)
            for inbox in self._followers.get(event.stream, ()):
                inbox.broadcasts.append(broadcast)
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
            reading = await database_sync_to_async(take_reading)(inboxes)
        except Exception as error:  # whatever the cause, a pass that cannot be checked must not stay open
            logger.warning("Sockets are closed until the database can be read: %r", error)
            reading = None
        # One that must close goes first.
        waiting = sorted(inboxes, key=lambda inbox: reading is not None and inbox.held in reading.valid)
        a_turn = max(len(waiting) // HEARTBEAT_TURNS, 5)
        for place, inbox in enumerate(waiting, 1):
            inbox.reading = reading
            inbox.is_cut_off |= reading is None
            inbox.has_news.set()
            if place % a_turn == 0 and reading and inbox.held in reading.valid:
                await asyncio.sleep(TURN_SECONDS)


_hub: Hub | None = None


def running_hub() -> Hub:
    """The first socket starts it, and it ends with the event loop."""
    global _hub
    if _hub is None or _hub.beating.done():
        _hub = Hub()
    return _hub


def open_sockets() -> int:
    return len(_hub._inboxes) if _hub else 0
