import json
from contextlib import ExitStack
from socket import SHUT_RDWR
from urllib.parse import urlencode
from uuid import uuid4

import pytest
from django.conf import settings
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from portal.live import hub
from tests.live.server import serving

PATIENCE_SECONDS = 20


class Screen:
    def __init__(self, socket):
        self.socket, self.received = socket, []

    def next(self):
        self.received.append(self.socket.recv(PATIENCE_SECONDS))
        return json.loads(self.received[-1])

    def send(self, command, key=None, /, **terms):
        key = key or uuid4().hex
        self.socket.send(json.dumps({"type": "command", "key": key, "command": command, "terms": terms}))
        return key

    def answer(self):
        """The next one; events and heartbeats are passed over."""
        return next(message for message in iter(self.next, None) if message["type"] == "answer")

    def ask(self, command, key=None, /, **terms):
        key, answer = self.send(command, key, **terms), self.answer()
        assert answer["key"] == key
        return answer

    def do(self, command, /, **terms):
        answer = self.ask(command, **terms)
        assert answer["error"] is None
        return answer["result"]

    def cut_off(self):
        """As a pulled cable would end it: with no closing handshake."""
        self.socket.socket.shutdown(SHUT_RDWR)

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

        def open_socket(who=None, after=None, origin=f"http://{host}", streams=None):
            headers = dict(getattr(who, "headers", None) or {})
            if hasattr(who, "cookies"):
                headers["Cookie"] = who.cookies[settings.SESSION_COOKIE_NAME].output(attrs=[], header="").strip()
            if isinstance(after, dict):
                after = ",".join(f"{stream}:{number}" for stream, number in after.items())
            query = urlencode({name: value for name, value in (("after", after), ("streams", streams)) if value})
            options = {"origin": origin, "additional_headers": headers, "proxy": None, "max_queue": None}
            return Screen(sockets.enter_context(connect(f"ws://{host}/ws/?{query}", **options)))

        yield open_socket
