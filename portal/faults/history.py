"""What the clients have been told. Their threads only append to it."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

# For anything to come back, on a busy machine too.
PATIENCE_SECONDS = 180


class Loss(Exception):
    """The market has broken a promise."""


class Acknowledged(NamedTuple):
    login: str
    key: str
    verb: str
    terms: dict[str, Any]
    result: dict[str, Any] | None
    refusal: str | None  # its code


@dataclass
class History:
    commands: list[Acknowledged] = field(default_factory=list)
    retries: list[str] = field(default_factory=list)  # of commands, each by its cause
    found_done: list[str] = field(default_factory=list)  # keys whose first answer never arrived
    reads: list[str] = field(default_factory=list)
    losses: list[Loss] = field(default_factory=list)
    hurry: threading.Event = field(default_factory=threading.Event)  # no client rests
    closing: threading.Event = field(default_factory=threading.Event)  # no new command is sent
    over: threading.Event = field(default_factory=threading.Event)

    def check(self) -> None:
        if self.losses:
            raise self.losses[0]

    def wait_for(self, condition: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            self.check()
            if time.monotonic() > deadline:
                raise Loss(f"Waited {PATIENCE_SECONDS} seconds in vain for {what}.")
            time.sleep(0.1)
