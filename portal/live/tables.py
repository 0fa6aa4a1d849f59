"""The bridge's tables that one socket has open. News only wakes it: what it sends is read from the database."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterator
from typing import Any

from django.db import Error as DatabaseError
from django.utils.translation import gettext as _

from clearing.models import Stream
from clearing.rules.refusals import Code
from portal.api.errors import DoorCode, TurnedAway, error_of
from portal.api.shapes import render
from portal.bridge.sight import looking
from portal.bridge.updates import OpenTable, TableUpdate
from portal.live import caps
from portal.live.hub import Inbox, running_hub
from portal.live.passes import Pass
from portal.live.threads import on_a_table_thread

logger = logging.getLogger(__name__)

# A burst of events makes one update.
PAUSE_SECONDS = 0.1
ROWS_A_MESSAGE = 500

Message = dict[str, Any]


class Tables:
    def __init__(self, held: Pass, send: Callable[[Message], Awaitable[None]]) -> None:
        self._held, self._send = held, send
        self._open: dict[str, OpenTable] = {}
        self._books: dict[str, str] = {}
        self._inbox: Inbox | None = None
        self._following: asyncio.Task[None] | None = None
        # Whoever has it reads and sends, so a table's messages keep their order, and none follows its closing.
        self._turn = asyncio.Lock()

    async def open(self, key: str, opened: OpenTable, answer: Message) -> None:
        """It is answered once it has been read, and its rows follow."""
        self._check_room(key, opened)

        def read() -> tuple[TableUpdate, str]:
            with looking(self._held.caller, at_tape=opened.table.is_on_tape) as sight:
                book = opened.table.book
                return opened.update(sight), book(sight, opened.asked) if book else ""

        async with self._turn:
            update, self._books[key] = await on_a_table_thread(read)
            self._open[key] = opened
            await self._send(answer)
            await self._send_update(key, update)
            await self._listen()

    async def close(self, key: str, answer: Message) -> None:
        async with self._turn:
            if key not in self._open:
                raise TurnedAway(
                    Code.NOT_FOUND, _("No table is open under this key."), _("Give the key that opened it.")
                )
            del self._open[key], self._books[key]
            await self._listen()
            await self._send(answer)

    def stop(self) -> None:
        if self._following and self._inbox:
            self._following.cancel()
            running_hub().leave(self._inbox)
        self._following = self._inbox = None

    def _check_room(self, key: str, opened: OpenTable) -> None:
        if key in self._open or any(each.subject == opened.subject for each in self._open.values()):
            message = _("This key, or this table with these parameters, is open already.")
            raise TurnedAway(Code.ALREADY_EXISTS, message, _("Close it first."))
        if len(self._open) >= caps.MOST_TABLES:
            message = _("A socket may have {most} tables open.").format(most=caps.MOST_TABLES)
            raise TurnedAway(DoorCode.TOO_LARGE, message, _("Close one first."))

    async def _listen(self) -> None:
        """Its inbox is its own, so it is woken whichever streams the socket follows."""
        self.stop()
        if self._open:
            own = Stream.of_member(member) if (member := self._held.caller.member) else ""
            self._inbox = inbox = Inbox(self._held, {Stream.MARKET, own, *self._books.values()} - {""})
            inbox.connection = {}  # the socket's own counts
            inbox.has_news.set()
            self._following = asyncio.create_task(self._follow(inbox))
            await running_hub().join(inbox)

    async def _follow(self, inbox: Inbox) -> None:
        while True:
            await inbox.has_news.wait()
            await asyncio.sleep(PAUSE_SECONDS)
            inbox.has_news.clear()
            inbox.broadcasts.clear()
            if inbox.is_cut_off or (inbox.reading and self._held not in inbox.reading.valid):
                return  # the socket is being closed
            async with self._turn:
                if await self._refresh():
                    inbox.has_news.set()

    async def _refresh(self) -> bool:
        """True if there is more to read at once. A table that fails is closed, and its client is told."""
        updates: dict[str, TableUpdate] = {}
        failures: dict[str, Exception] = {}

        def read() -> None:
            with looking(
                self._held.caller, at_tape=any(each.table.is_on_tape for each in self._open.values())
            ) as sight:
                for key, opened in self._open.items():
                    try:
                        updates[key] = opened.update(sight)
                    except DatabaseError:
                        raise
                    except Exception as exception:
                        failures[key] = exception

        try:
            await on_a_table_thread(read)
        except (DatabaseError, TurnedAway) as error:
            logger.warning("A socket's tables wait for the next heartbeat: %s", error)
        for key, update in updates.items():
            if update.has_news:
                await self._send_update(key, update)
        for key, failure in failures.items():
            del self._open[key], self._books[key]
            await self._send({"type": "closed", "key": key, "error": render(error_of(failure))})
        return any(each.has_more for each in updates.values())

    async def _send_update(self, key: str, update: TableUpdate) -> None:
        for part in _in_parts(update):
            await self._send({"type": "table", "key": key, **part._asdict()})


def _in_parts(update: TableUpdate) -> Iterator[TableUpdate]:
    """Only the last has a cursor."""
    while len(update.rows) > ROWS_A_MESSAGE:
        yield update._replace(rows=update.rows[:ROWS_A_MESSAGE], cursor="", has_more=True)
        update = update._replace(rows=update.rows[ROWS_A_MESSAGE:], is_whole=False, removed=[])
    yield update
