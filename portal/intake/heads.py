"""Uvicorn's fast HTTP reader, which by itself would keep a header of any length."""

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from portal.intake.caps import MOST_HEAD_BYTES

_TOO_LONG = f"The address and headers of a request are at most {MOST_HEAD_BYTES} bytes."


class CappedProtocol(HttpToolsProtocol):
    _head_bytes = 0  # read since the last whole head or piece of a body, so that trailers count too

    def data_received(self, data: bytes) -> None:
        self._head_bytes += len(data)
        super().data_received(data)
        if self._head_bytes > MOST_HEAD_BYTES and not self.transport.is_closing():
            self.send_400_response(_TOO_LONG)

    def on_headers_complete(self) -> None:
        if len(self.url) + sum(len(name) + len(value) for name, value in self.headers) > MOST_HEAD_BYTES:
            raise ValueError(_TOO_LONG)  # the parser stops, and asks for the answer below
        self._head_bytes = 0
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        super().on_body(body)

    def send_400_response(self, msg: str) -> None:
        super().send_400_response(_TOO_LONG if self._head_bytes > MOST_HEAD_BYTES else msg)
