"""Sockets that note when a price reaches them. Both sides of `quote_to_screen` are timed by these."""

import asyncio
import gc
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Mapping, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from statistics import quantiles
from time import perf_counter
from typing import Any, TypeVar

import uvloop
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException

from portal.benchmarks.measuring import BenchmarkError

Outcome = TypeVar("Outcome")

PATIENCE_SECONDS = 30
# These find each of the server's threads without its database connection.
WARM_UP_PRICES = 20


class Screens:
    def __init__(self, sockets: Sequence[ClientConnection]) -> None:
        self.sockets = sockets
        self._seconds: list[float] = []
        self._price, self._news, self._sent_at = "", "", 0.0
        self._waiting: set[ClientConnection] = set()
        self._all_have_it = asyncio.Event()

    async def time(self, price: str, send: Callable[[], Awaitable[None]]) -> None:
        """Sends, and waits until every socket has had this price as an auction's best."""
        self._price, self._waiting = f'"{price}"', set(self.sockets)
        self._all_have_it.clear()
        self._sent_at = perf_counter()
        await send()
        await asyncio.wait_for(self._all_have_it.wait(), PATIENCE_SECONDS)

    async def await_news(self, text: str, cause: Awaitable[Outcome]) -> Outcome:
        """Waits, untimed, until what the cause sets off has reached every socket."""
        self._news, self._waiting = text, set(self.sockets)
        self._all_have_it.clear()
        outcome = await cause
        await asyncio.wait_for(self._all_have_it.wait(), PATIENCE_SECONDS)
        self._news = ""
        return outcome

    def need_more(self, deadline: float) -> bool:
        return perf_counter() < deadline or len(self._timed()) < 2 * len(self.sockets)

    def p99_milliseconds(self) -> float:
        """Of every arrival on every socket."""
        return 1000 * quantiles(self._timed(), n=100, method="inclusive")[-1]

    async def listen(self, socket: ClientConnection) -> None:
        async for message in socket:
            arrived_at, text = perf_counter(), str(message)
            if socket in self._waiting and (self._news or self._price) in text and '"best_ask"' in text:
                if not self._news:
                    self._seconds.append(arrived_at - self._sent_at)
                self._waiting.remove(socket)
                if not self._waiting:
                    self._all_have_it.set()

    def _timed(self) -> list[float]:
        return self._seconds[WARM_UP_PRICES * len(self.sockets) :]


@asynccontextmanager
async def open_screens(address: str, headers: Sequence[Mapping[str, str]]) -> AsyncIterator[Screens]:
    """A socket is ready once it has had its first message."""
    async with AsyncExitStack() as stack:
        sockets = [
            await stack.enter_async_context(connect(address, additional_headers=each, proxy=None)) for each in headers
        ]
        for socket in sockets:
            await asyncio.wait_for(socket.recv(), PATIENCE_SECONDS)
        screens = Screens(sockets)
        for socket in sockets:
            stack.callback(asyncio.create_task(screens.listen(socket)).cancel)
        yield screens


def run_round(timing: Coroutine[Any, Any, float]) -> float:
    gc.collect()
    gc.disable()  # a pause of the process that holds the clock would be put down to the server
    try:
        return uvloop.run(timing)
    except (OSError, WebSocketException) as error:
        raise BenchmarkError(f"A price did not reach every socket: {error!r}") from None
    finally:
        gc.enable()
