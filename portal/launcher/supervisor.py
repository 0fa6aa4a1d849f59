"""Keeps a market's processes running: restarts one that dies, and gives up on one that keeps failing."""

import signal
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

from portal.launcher import processes
from portal.launcher.messages import LaunchError, say

_MOST_RESTARTS = 3
_WITHIN_SECONDS = 120


class Part(Protocol):
    name: str

    def is_running(self) -> bool: ...

    def has_failed(self) -> bool:
        """Whether its end counts towards giving up."""

    def start(self) -> None: ...


@dataclass
class Child:
    name: str
    arguments: Sequence[str]
    process: processes.Process | None = None

    def is_running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def has_failed(self) -> bool:
        """One that was killed from outside has shown no fault of its own."""
        return self.process is None or self.process.returncode != -signal.SIGKILL

    def start(self) -> None:
        if self.process:
            processes.stop([self.process])  # its own children may have survived it
        self.process = processes.start_in_background(self.arguments)


@contextmanager
def running_children(children: Sequence[Child]) -> Iterator[None]:
    try:
        for child in children:
            child.start()
        yield
    finally:
        processes.stop([child.process for child in children if child.process])


class Supervisor:
    def __init__(self, parts: Sequence[Part]) -> None:
        self._parts = parts
        self._restarts: dict[str, list[float]] = defaultdict(list)

    def restart_the_dead(self) -> None:
        for part in self._parts:
            if part.is_running():
                continue
            if part.has_failed():
                self._count_failure(part)
            say(f"{part.name} has stopped; starting it again")
            part.start()

    def _count_failure(self, part: Part) -> None:
        now = time.monotonic()
        recent = [moment for moment in self._restarts[part.name] if now - moment < _WITHIN_SECONDS]
        if len(recent) >= _MOST_RESTARTS:
            raise LaunchError(f"{part.name} keeps stopping, so everything has been stopped")
        self._restarts[part.name] = [*recent, now]
