import json
from contextlib import ExitStack

import pytest
from django.conf import settings
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from portal.live import hub
from tests.live.server import serving

PATIENCE_SECONDS = 20


class Screen:
    def __init__(self, socket):
        self.socket = socket

    def next(self):
        return json.loads(self.socket.recv(PATIENCE_SECONDS))

    def events_until(self, positions):
        """Every event before the first heartbeat that has reached these positions."""
        events = []
        for _ in range(2000):
            message = self.next()
            if message["type"] != "heartbeat":
                assert message["type"] == "event"
                events.append(message)
            elif message["positions"] == positions:
                return events
        raise AssertionError(f"The socket never reached {positions}")

    def closing_code(self):
        try:
            for _ in range(100):
                self.next()
        except ConnectionClosed as closed:
            return closed.rcvd.code
        raise AssertionError("The socket stayed open")


@pytest.fixture
def host(house, monkeypatch):
    monkeypatch.setattr(hub, "HEARTBEAT_SECONDS", 0.1)
    with serving() as address:
        yield address


@pytest.fixture
def watch(host):
    """Opens a socket with a program's token, with a browser's cookie, or with nothing."""
    with ExitStack() as sockets:

        def open_socket(who=None, after=None, origin=f"http://{host}"):
            headers = dict(getattr(who, "headers", None) or {})
            if hasattr(who, "cookies"):
                headers["Cookie"] = who.cookies[settings.SESSION_COOKIE_NAME].output(attrs=[], header="").strip()
            if isinstance(after, dict):
                after = ",".join(f"{stream}:{number}" for stream, number in after.items())
            address = f"ws://{host}/ws/" + (f"?after={after}" if after else "")
            return Screen(
                sockets.enter_context(connect(address, origin=origin, additional_headers=headers, proxy=None))
            )

        yield open_socket
