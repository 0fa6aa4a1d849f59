"""The market's processes, under the product's own launcher. Only a descendant of this process is ever signalled."""

import signal
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum

import psutil

from portal import environment
from portal.faults.history import Loss
from portal.launcher import processes
from portal.launcher.web_address import WebAddress

HOST = "127.0.0.1"


class Part(StrEnum):
    WEB = "web server"
    WORKER = "worker"
    BEAT = "beat"
    REDIS = "Redis"
    POSTGRES = "PostgreSQL"


# The launcher's children are known by a word of their commands. A server rewrites its own, so its keeper's is read.
_WORDS = {Part.WEB: "uvicorn", Part.WORKER: "worker", Part.BEAT: "beat"}
_LOCKS = {Part.REDIS: "redis-real.users", Part.POSTGRES: "postgres.users"}


class Host:
    def __init__(self, launcher: processes.Process, address: WebAddress) -> None:
        self.address, self._launcher = address, launcher

    def _find(self, part: Part) -> psutil.Process | None:
        if self._launcher.poll() is not None:
            raise Loss("The launcher has given up, and stopped the market.")
        if part in _WORDS:
            return _first_with(_WORDS[part], psutil.Process(self._launcher.pid).children())
        lock = environment.home() / "locks" / _LOCKS[part]
        keeper = _first_with(str(lock), psutil.Process().children(recursive=True))
        return next(iter(keeper.children()), None) if keeper else None

    @contextmanager
    def without(self, parts: list[Part]) -> Iterator[None]:
        """Kills them. The launcher is paused meanwhile, or it would mend the outage before anyone had met it."""
        found = [self._find(part) for part in parts]
        self._launcher.send_signal(signal.SIGSTOP)
        try:
            for part, process in zip(parts, found, strict=True):
                if process is None:
                    raise Loss(f"A part stopped by itself: {part}.")
                process.kill()
            yield
        finally:
            self._launcher.send_signal(signal.SIGCONT)


def _first_with(word: str, among: list[psutil.Process]) -> psutil.Process | None:
    for process in among:
        with suppress(psutil.NoSuchProcess):
            if word in process.cmdline():
                return process
    return None


@contextmanager
def hosting() -> Iterator[Host]:
    with socket.create_server((HOST, 0)) as free:
        address = WebAddress(HOST, free.getsockname()[1])
    with (environment.home() / "logs" / "market.log").open("a") as log:
        launcher = subprocess.Popen(
            processes.python_module("portal.faults.host", HOST, str(address.port)),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            preexec_fn=processes.dying_with_us(signal.SIGKILL),
        )
    try:
        yield Host(launcher, address)
    finally:
        processes.stop([launcher])
