"""A member's screen: one snapshot at the start, and from then on only the socket's events."""

import json
from contextlib import suppress
from typing import Any

from clearing.queries.changes import Change
from portal.faults.history import Loss
from portal.faults.judge import Table, check_sums, table_of
from portal.faults.market import Firm
from portal.faults.program import NO_ANSWER, REST_SECONDS, TIMEOUT_SECONDS, Program


class Screen:
    def __init__(self, firm: Firm, viewer: Program) -> None:
        self.firm, self._viewer = firm, viewer
        snapshot = viewer.read("snapshot/")
        self.positions: dict[str, int] = snapshot["positions"]
        self.table: Table = table_of(snapshot)
        self.events = self.connections = 0

    def follow(self) -> None:
        over = self._viewer.history.over
        while not over.wait(REST_SECONDS):
            after = ",".join(f"{stream}:{number}" for stream, number in self.positions.items())
            with suppress(*NO_ANSWER), self._viewer.open_socket(f"after={after}") as socket:
                self.connections += 1
                while not over.is_set():
                    self.take(json.loads(socket.recv(TIMEOUT_SECONDS)))

    def take(self, message: dict[str, Any]) -> None:
        if message["type"] == "reset":  # it is never far behind, so it must be ahead
            raise Loss(f"The screen of {self.firm.code} was reset at {self.positions}.")
        if message["type"] != "event":
            return
        stream, number = message["stream"], message["number"]
        if number != self.positions[stream] + 1:
            raise Loss(f"The screen of {self.firm.code} got event {number} of {stream} after {self.positions[stream]}.")
        changes: list[Change] = message["changes"]
        self.table |= {(each["kind"], each["id"]): each for each in changes}
        if any(each["kind"] == "limit" for each in changes):
            check_sums(self.firm, [each for each in self.table.values() if each["kind"] == "limit"], "A screen")
        self.positions[stream] = number
        self.events += 1
