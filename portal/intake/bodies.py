"""A body is taken in whole before Django sees its request.

Django would take one that was cut short for all of it, and one of no stated length for none: "withdraw all" would
lose its `login`. And a slow sender would hold one of its few threads.
"""

import asyncio
from collections.abc import Awaitable, Callable
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from portal.intake import caps

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
Application = Callable[[Message, Receive, Send], Awaitable[None]]

_KEPT_IN_MEMORY = 512 * 1024  # a full batch of offers fits
_FRAMING = (b"content-length", b"transfer-encoding")


class WholeBodies:
    """A body beyond the cap is not passed on. Its length is, for `IntakeMiddleware` to refuse in the door's manner."""

    def __init__(self, application: Application) -> None:
        self._application = application

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        framing = {name: value for name, value in scope["headers"] if name in _FRAMING}
        if not framing:
            return await self._application(scope, receive, send)
        with SpooledTemporaryFile(_KEPT_IN_MEMORY) as body:
            length = int(framing.get(b"content-length", 0))
            try:
                if length <= caps.MOST_REQUEST_BYTES:
                    length = await _take_in(receive, body)
            except ConnectionAbortedError:
                return None
            except TimeoutError:
                return await _give_up(send)
            headers = [each for each in scope["headers"] if each[0] not in _FRAMING]
            stated = scope | {"headers": [*headers, (b"content-length", b"%d" % length)]}
            return await self._application(stated, _giving(body), send)


async def _take_in(receive: Receive, body: IO[bytes]) -> int:
    """Its length; or as much of it as had come when it passed the cap."""
    length, has_more = 0, True
    while has_more and length <= caps.MOST_REQUEST_BYTES:
        async with asyncio.timeout(caps.LONGEST_PAUSE_SECONDS):
            message = await receive()
        if message["type"] == "http.disconnect":
            raise ConnectionAbortedError
        length += body.write(message.get("body", b""))
        has_more = message.get("more_body", False)
    body.seek(0)
    return length


def _giving(body: IO[bytes]) -> Receive:
    async def receive() -> Message:
        piece = body.read(_KEPT_IN_MEMORY)
        return {"type": "http.request", "body": piece, "more_body": len(piece) == _KEPT_IN_MEMORY}

    return receive


async def _give_up(send: Send) -> None:
    said = f"Nothing of the body came for {caps.LONGEST_PAUSE_SECONDS} seconds. Nothing was done: send it again."
    headers = [(b"content-type", b"text/plain"), (b"connection", b"close")]
    await send({"type": "http.response.start", "status": 408, "headers": headers})
    await send({"type": "http.response.body", "body": said.encode()})
