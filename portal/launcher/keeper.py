"""A small process that runs one private server for as long as any launcher uses it.

Every user holds a shared lock on one file, so the keeper gets that lock exclusively just when the last
has gone, however it ended. No launcher owns the server, and none can stop it under another.
"""

import json
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO

import psutil

from portal.launcher.accounts import Account
from portal.launcher.locks import try_lock
from portal.launcher.processes import Process, adopt_orphans, dying_with_us, python_module
from portal.launcher.signals import StopRequested, raise_on_stop_signals


@dataclass(frozen=True)
class ServerCommand:
    arguments: list[str]
    account: Account | None
    descriptors: list[int]
    stop_signal: int


def start_keeper(command: ServerCommand, *, users: Path, alive: IO[str], log: Path) -> Process:
    """The keeper and its server inherit the lock on `alive`, so it is free only once both have ended."""
    descriptors = [*command.descriptors, alive.fileno()]
    order = json.dumps({**asdict(command), "descriptors": descriptors})
    with log.open("a") as output:
        return subprocess.Popen(
            python_module("portal.launcher.keeper", str(users), order),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            cwd="/",
            pass_fds=descriptors,
            start_new_session=True,
        )


def _keep(command: ServerCommand, users: IO[str]) -> None:
    adopt_orphans()
    server = subprocess.Popen(
        command.arguments,
        pass_fds=command.descriptors,
        preexec_fn=dying_with_us(command.stop_signal),
        **(Account(*command.account).popen_options() if command.account else {}),
    )
    try:
        while server.poll() is None and not try_lock(users):
            with suppress(subprocess.TimeoutExpired):
                server.wait(0.1)
    finally:
        server.send_signal(signal.Signals(command.stop_signal))
        server.wait()
        _end_orphans()


def _end_orphans() -> None:
    """A busy backend outlives a killed postmaster, and until it has gone no other can start."""
    for orphan in psutil.Process().children():
        orphan.kill()
        orphan.wait()


if __name__ == "__main__":
    raise_on_stop_signals()
    with suppress(StopRequested), Path(sys.argv[1]).open("a") as users_file:
        _keep(ServerCommand(**json.loads(sys.argv[2])), users_file)
