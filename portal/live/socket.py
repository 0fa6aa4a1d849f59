"""/ws/: every event of the caller's streams, once and in order, whatever Redis does; commands and tables."""

import asyncio
import logging
import re
from collections import Counter
from contextlib import suppress
from enum import IntEnum
from time import monotonic
from typing import Any
from urllib.parse import parse_qs

from channels.consumer import get_handler_name
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncJsonWebsocketConsumer
from django.db import Error as DatabaseError
from django.utils import translation

from clearing.queries.scope import may_follow, streams
from clearing.rules.calendars import MOSCOW
from clearing.rules.roles import Caller
from clearing.rules.sign_in import plain_address
from portal.intake.rates import Allowance
from portal.languages.choosing import accepted
from portal.live import caps
from portal.live.commands import answer
from portal.live.events import as_message, events_after, needs_the_gate
from portal.live.hub import Inbox, Reading, running_hub, take_reading
from portal.live.passes import admit, is_from_this_site
from portal.live.tables import Tables

logger = logging.getLogger(__name__)

# Further behind than this in one stream, a new snapshot is cheaper than the events.
MOST_BEHIND = 1000
MOST_STREAMS = 200
# What the server raises when the client has gone, and when it has itself closed the socket.
GONE = (OSError, RuntimeError)
_AWAY = "The books cannot be reached just now. Reconnect shortly."

_open_of: Counter[str] = Counter()  # each login's sockets in this process


class Closing(IntEnum):
    TOO_LARGE = 1009
    TRY_LATER = 1013
    MALFORMED = 4400
    NOT_SIGNED_IN = 4401
    TOO_MANY = 4429


class Socket(AsyncJsonWebsocketConsumer):  # type: ignore[misc]
    # It has no channel of its own: the hub listens for all, so a socket opens without Redis.
    channel_layer_alias = None

    _following: asyncio.Task[None] | None = None
    _is_closed = False

    async def __call__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        """However it ends, its connection stops counting."""
        try:
            await super().__call__(scope, receive, send)
        finally:
            if self._following:
                _open_of[self._held.caller.login] -= 1
                self._following.cancel()
                self._tables.stop()
                running_hub().release(self._inbox)

    async def dispatch(self, message: dict[str, Any]) -> None:
        """Channels' own visits the shared thread for every message."""
        await getattr(self, get_handler_name(message))(message)

    async def connect(self) -> None:
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in self.scope["headers"]}
        self._language = accepted(headers.get("accept-language", ""))
        if not is_from_this_site(headers):
            await self.close()
            return
        address, _port = self.scope.get("client") or (None, None)
        try:
            held = await database_sync_to_async(admit)(headers, plain_address(address))
        except DatabaseError as error:
            logger.warning("A socket could not be let in: %s", error)
            await self.accept()
            await self.close(Closing.TRY_LATER)
            return
        # A browser learns why a socket closed only if it was accepted first.
        await self.accept()
        if held is None:
            await self.close(Closing.NOT_SIGNED_IN, "Sign in, or send a token.")
        elif _open_of[held.caller.login] >= caps.MOST_SOCKETS:
            await self.close(Closing.TOO_MANY, f"A login may have {caps.MOST_SOCKETS} sockets open.")
        elif (after := parse_after(self.scope["query_string"])) is None:
            await self.close(Closing.MALFORMED, "Give after=STREAM:NUMBER,STREAM:NUMBER")
        elif not (followed := narrowed(held.caller, self.scope["query_string"])):
            await self.close(Closing.MALFORMED, "Give streams=STREAM,STREAM with at least one of your own.")
        else:
            _open_of[held.caller.login] += 1
            self._held, self._inbox = held, Inbox(held, followed)
            self._allowance = Allowance(monotonic(), caps.MESSAGES_A_SECOND, caps.MESSAGES_AT_ONCE)
            self._tables = Tables(held, self.send_json)
            self._following = asyncio.create_task(self._follow(self._inbox, after))

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None, **kwargs: Any) -> None:
        """The next message is not read until this one is answered, so a socket's commands keep their order."""
        if self._following is None:
            return
        data = bytes_data or (text_data or "").encode()
        if len(data) > caps.MOST_MESSAGE_BYTES:  # under a server that was not told the cap
            await self.close(Closing.TOO_LARGE, f"A message is at most {caps.MOST_MESSAGE_BYTES} bytes.")
        elif not self._is_closed:
            with translation.override(self._language):
                is_too_fast = not self._allowance.spend(monotonic())
                reply = await answer(self._held, self._tables, data, is_too_fast=is_too_fast)
            if reply:
                await self.send_json(reply)

    async def send(self, *arguments: Any, **more: Any) -> None:
        """Events, tables and answers are sent by several tasks, and the socket may close under any."""
        if not self._is_closed:
            try:
                await super().send(*arguments, **more)
            except GONE:
                self._is_closed = True

    async def close(self, code: int | None = None, reason: str | None = None) -> None:
        if not self._is_closed:
            self._is_closed = True
            with suppress(*GONE):
                await super().close(code, _AWAY if code == Closing.TRY_LATER else reason)

    async def _follow(self, inbox: Inbox, after: dict[str, int]) -> None:
        hub = running_hub()
        try:
            await hub.join(inbox)
            await self._start(after, inbox)
            await self.close(await self._relay(inbox))
        except DatabaseError as error:
            logger.warning("A socket could not catch up: %s", error)
            await self.close(Closing.TRY_LATER)
        finally:
            hub.leave(inbox)

    async def _start(self, after: dict[str, int], inbox: Inbox) -> None:
        """A stream that `after` does not name starts from now."""
        inbox.reading = reading = await database_sync_to_async(take_reading)([inbox])
        self._positions = {stream: reading.last[stream] for stream in inbox.followed}
        # A snapshot's positions include the caller's streams that this socket leaves out.
        left_out = {each for each in after if each not in inbox.followed and may_follow(self._held.caller, each)}
        if any(after[stream] > reading.last.get(stream, -1) for stream in after.keys() - left_out):
            await self._reset(self._positions)
        else:
            self._positions |= {stream: number for stream, number in after.items() if stream in inbox.followed}

    async def _relay(self, inbox: Inbox) -> Closing:
        while not (inbox.is_cut_off or self._is_closed):
            if reading := inbox.reading:
                inbox.reading = None
                if self._held not in reading.valid:
                    return Closing.NOT_SIGNED_IN
                await self._beat(reading)
            elif inbox.broadcasts:
                broadcast = inbox.broadcasts.popleft()
                stream, number, _changes = broadcast.event
                if needs_the_gate(stream, self._held.caller):
                    await self._catch_up({stream: number})
                    continue
                if number > self._positions[stream] + 1:
                    await self._catch_up({stream: number - 1})
                await self._send_in_turn(stream, number, broadcast.message_for(self._held.caller))
            else:
                inbox.has_news.clear()
                await inbox.has_news.wait()
        return Closing.TRY_LATER

    async def _beat(self, reading: Reading) -> None:
        await self._catch_up({stream: reading.last[stream] for stream in self._positions})
        now = reading.now.astimezone(MOSCOW).isoformat()
        await self.send_json({"type": "heartbeat", "positions": self._positions, "now": now})

    async def _catch_up(self, last: dict[str, int]) -> None:
        behind = {stream: number - self._positions[stream] for stream, number in last.items()}
        if max(behind.values()) > MOST_BEHIND:
            await self._reset(last)
            return
        for stream, count in behind.items():
            if count > 0:
                read = database_sync_to_async(events_after)
                for event in await read(self._held.caller, stream, self._positions[stream], count):
                    await self._send_in_turn(stream, event.number, as_message(event))

    async def _send_in_turn(self, stream: str, number: int, message: str) -> None:
        if number == self._positions[stream] + 1:
            self._positions[stream] = number
            await self.send(message)

    async def _reset(self, last: dict[str, int]) -> None:
        """The socket goes on from the present, so the client's next snapshot is never older than its events."""
        self._positions |= {stream: max(number, self._positions[stream]) for stream, number in last.items()}
        await self.send_json({"type": "reset"})


def parse_after(query: bytes) -> dict[str, int] | None:
    """None if it is malformed."""
    found = [re.fullmatch(r"([\w.-]+):([0-9]{1,18})", part) for part in _listed(query, "after")]
    return {each[1]: int(each[2]) for each in found if each} if all(found) else None


def narrowed(caller: Caller, query: bytes) -> list[str]:
    """The streams that it names and may follow, or all its own if it names none."""
    named = dict.fromkeys(_listed(query, "streams"))
    return [stream for stream in named or streams(caller) if may_follow(caller, stream)][:MOST_STREAMS]


def _listed(query: bytes, name: str) -> list[str]:
    given = ",".join(parse_qs(query.decode("latin-1")).get(name, []))
    return [part for part in given.split(",") if part]
