"""A member's program, which does as the API's manual says: it sends a command again, with its key, until answered."""

import json
import time
from collections.abc import Callable
from itertools import count
from random import Random
from typing import Any, NamedTuple, TypeVar

import urllib3
from websockets.exceptions import InvalidStatus, WebSocketException
from websockets.sync.client import ClientConnection, connect

from clearing.models import Login
from portal.api.operations import REPEAT_HEADER
from portal.api.reading import KEY_HEADER
from portal.faults.history import PATIENCE_SECONDS, Acknowledged, History, Loss
from portal.launcher.web_address import WebAddress
from portal.models import ApiToken

Outcome = TypeVar("Outcome")

TIMEOUT_SECONDS = 30
REST_SECONDS = 0.3
SENT_TWICE = 0.05  # the share of commands that are repeated though they were answered
NO_ANSWER = (OSError, urllib3.exceptions.HTTPError, WebSocketException)

ROUTES = {
    "offer": "offers/",
    "cancel_all": "offers/withdraw/",
    "order": "orders/",
    "allocate_all": "sheets/allocations/",
    "request_transfer": "instructions/transfers/",
    "approve_instruction": "instructions/{instruction}/approve/",
    "set_clock": "market/clock/",
}


class TryLater(Exception):
    """The market has said that it cannot answer just now."""


class Reply(NamedTuple):
    result: dict[str, Any] | None
    refusal: str | None
    is_repeat: bool


class Program:
    def __init__(self, login: str, address: WebAddress, history: History, seed: int) -> None:
        self.login, self.history, self.dice = login, history, Random(f"{seed} {login}")
        self._site = f"{address.host}:{address.port}"
        _token, secret = ApiToken.issue(Login.objects.get(pk=login), "Fault run")
        self._headers = {"Authorization": f"Bearer {secret}"}
        self._http = urllib3.PoolManager(retries=False, timeout=TIMEOUT_SECONDS)
        self._socket: ClientConnection | None = None
        self._numbers = count(1)

    def new_key(self) -> str:
        return f"{self.login}-{next(self._numbers)}"

    def send(self, verb: str, terms: dict[str, Any], key: str = "", *, by_socket: bool = False) -> Acknowledged:
        """With `by_socket`, a retry may go by either door, for they share their keys."""
        key, attempts = key or self.new_key(), count()

        def attempt() -> Reply:
            is_first = next(attempts) == 0
            door = self._by_socket if by_socket and (is_first or self.dice.random() < 0.5) else self._by_rest
            return door(verb, terms, key)

        reply = self._persist(attempt, f"The command {key}", self.history.retries)
        done = Acknowledged(self.login, key, verb, terms, reply.result, reply.refusal)
        self.history.commands.append(done)
        if reply.is_repeat:
            self.history.found_done.append(key)
        if self.dice.random() < SENT_TWICE:
            again = self._persist(attempt, f"The command {key}", self.history.retries)
            if again != reply._replace(is_repeat=True):
                raise Loss(f"The command {key} was answered with {reply}, and then with {again}.")
        return done

    def read(self, route: str) -> Any:
        response = self._persist(lambda: self._request("GET", route), f"The read of {route}", [])
        if response.status != 200:
            raise Loss(f"The read of {route} by {self.login} was refused: {response.data!r}")
        return response.json()

    def open_socket(self, query: str) -> ClientConnection:
        try:
            return connect(
                f"ws://{self._site}/ws/?{query}",
                additional_headers=self._headers,
                proxy=None,
                max_queue=None,
                open_timeout=TIMEOUT_SECONDS,
                close_timeout=1,
            )
        except InvalidStatus as error:
            raise Loss(f"A socket of {self.login} was turned away with a bare {error.response.status_code}.") from None

    def hang_up(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None

    def _persist(self, attempt: Callable[[], Outcome], what: str, retries: list[str]) -> Outcome:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                return attempt()
            except (TryLater, *NO_ANSWER) as error:
                retries.append(type(error).__name__)
                self.hang_up()
                if self.history.over.wait(REST_SECONDS) or time.monotonic() > deadline:
                    raise Loss(f"{what} got no answer: {error!r}") from None

    def _request(self, method: str, route: str, body: object = None, key: str = "") -> urllib3.BaseHTTPResponse:
        headers = self._headers | ({KEY_HEADER: key} if key else {})
        response = self._http.request(method, f"http://{self._site}/api/v1/{route}", json=body, headers=headers)
        if response.status in (429, 503) and "Retry-After" in response.headers:
            raise TryLater(response.json()["code"])
        if response.status >= 500:
            raise Loss(f"{method} {route} by {self.login} got a bare {response.status}: {response.data[:200]!r}")
        return response

    def _by_rest(self, verb: str, terms: dict[str, Any], key: str) -> Reply:
        body = {name: value for name, value in terms.items() if f"{{{name}}}" not in ROUTES[verb]}
        response = self._request("POST", ROUTES[verb].format(**terms), body, key)
        result, refusal = (response.json(), None) if response.status == 200 else (None, response.json()["code"])
        return Reply(result, refusal, REPEAT_HEADER in response.headers)

    def _by_socket(self, verb: str, terms: dict[str, Any], key: str) -> Reply:
        self._socket = self._socket or self.open_socket("streams=market")
        self._socket.send(json.dumps({"type": "command", "key": key, "command": verb, "terms": terms}))
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while (message := json.loads(self._socket.recv(max(0, deadline - time.monotonic()))))["type"] != "answer":
            pass
        refusal = message["error"] and message["error"]["code"]
        if refusal in ("unavailable", "too_fast"):
            raise TryLater(refusal)
        if refusal == "fault" or message["key"] != key:
            raise Loss(f"The command {key} was answered on its socket with {message}.")
        return Reply(message["result"], refusal, message["replayed"])
