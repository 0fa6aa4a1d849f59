"""The server of `quote_to_screen`'s baseline: the portal's way of dispatching, with nothing else.

One subscription feeds an inbox for each socket. There is no command, database, cutting, numbering or heartbeat.
"""

import asyncio
import gc
from typing import Any

from channels.generic.websocket import AsyncJsonWebsocketConsumer
from django.conf import settings
from django.utils.module_loading import import_string

_inboxes: set[asyncio.Queue[Any]] = set()
_listeners: list[asyncio.Task[None]] = []


def bare_layer() -> Any:
    """The portal's kind of channel layer, apart from any market's."""
    layer: Any = settings.CHANNEL_LAYERS["default"]
    return import_string(layer["BACKEND"])(**layer["CONFIG"] | {"prefix": "novate-benchmark"})


class BareSocket(AsyncJsonWebsocketConsumer):  # type: ignore[misc]
    """The query of the first to connect names the group."""

    channel_layer_alias = None

    async def connect(self) -> None:
        if not _listeners:
            layer = bare_layer()
            channel = await layer.new_channel()
            await layer.group_add(self.scope["query_string"].decode(), channel)
            _listeners.append(asyncio.create_task(_listen(layer, channel)))
        await self.accept()
        self._inbox: asyncio.Queue[Any] = asyncio.Queue()
        self._inbox.put_nowait({"type": "ready"})
        _inboxes.add(self._inbox)
        self._relaying = asyncio.create_task(self._relay())

    async def disconnect(self, code: int) -> None:
        _inboxes.discard(self._inbox)
        self._relaying.cancel()

    async def _relay(self) -> None:
        while True:
            await self.send_json(await self._inbox.get())


async def _listen(layer: Any, channel: str) -> None:
    while True:
        message = await layer.receive(channel)
        for inbox in _inboxes:
            inbox.put_nowait(message)


application = BareSocket.as_asgi()
gc.freeze()  # as the portal does
