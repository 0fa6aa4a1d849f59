"""A server that the launchers of one home share: the first starts it and the last stops it."""

import fcntl
import os
import stat
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from portal import environment
from portal.launcher.keeper import ServerCommand, start_keeper
from portal.launcher.locks import could_lock, locked, try_lock
from portal.launcher.messages import LaunchError
from portal.launcher.processes import Process

_START_SECONDS = 300  # PostgreSQL may have a crash to recover from


class PrivateServer(ABC):
    name: str

    def __init__(self, key: str) -> None:
        locks = environment.home() / "locks"
        self._gate = locks / f"{key}.gate"  # held while one launcher joins, restarts or leaves
        self._users = locks / f"{key}.users"  # shared by all that need the server
        self._alive = locks / f"{key}.alive"  # held by the server and its keeper
        self._log = environment.home() / "logs" / f"{key}.log"
        self._keeper: Process | None = None

    @abstractmethod
    def answers(self) -> bool: ...

    @abstractmethod
    def prepared(self) -> AbstractContextManager[ServerCommand]:
        """Make what the server needs on disk, and say how to run it."""

    def on_answering(self) -> None:  # noqa: B027
        """Set-up that needs the running server. Only one launcher at a time is in here."""

    @contextmanager
    def in_use(self) -> Iterator[None]:
        try:
            with locked(self._users, fcntl.LOCK_SH):
                self.start()
                yield
        finally:
            self._wait_for_stop_if_last()

    def is_running(self) -> bool:
        if self._keeper:
            self._keeper.poll()  # or a keeper that has ended stays a zombie
        return not could_lock(self._alive, fcntl.LOCK_SH)

    def has_failed(self) -> bool:
        """It did answer once. If it no longer can, `start` says why."""
        return False

    def start(self) -> None:
        """Return once the server answers, whoever started it."""
        with locked(self._gate):
            _secure_socket_folder()
            deadline = time.monotonic() + _START_SECONDS
            started = False
            while not (self.is_running() and self.answers()):
                if time.monotonic() > deadline or (started and not self.is_running()):
                    raise LaunchError(f"{self.name} did not start. {self._end_of_log()}")
                started = started or self._start_unless_running()
                time.sleep(0.05)
            self.on_answering()

    def _start_unless_running(self) -> bool:
        with self._alive.open("a") as alive:
            if not try_lock(alive):
                return False
            self._log.parent.mkdir(mode=0o700, exist_ok=True)
            with self.prepared() as command:
                self._keeper = start_keeper(command, users=self._users, alive=alive, log=self._log)
            return True

    def _wait_for_stop_if_last(self) -> None:
        with locked(self._gate):
            # With no user left, the lock is either free or the keeper's, who holds it exclusively.
            while self.is_running() and (could_lock(self._users) or not could_lock(self._users, fcntl.LOCK_SH)):
                time.sleep(0.05)

    def _end_of_log(self) -> str:
        lines = self._log.read_text(errors="replace").splitlines() if self._log.exists() else []
        return "\n".join([f"The end of {self._log}:", *lines[-8:]])


def _secure_socket_folder() -> None:
    """The servers ask for no password: this folder's mode is what keeps other users out."""
    folder = environment.socket_folder()
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.geteuid():
        raise LaunchError(f"{folder} is not a folder of yours; remove it, or choose another NOVATE_HOME")
    folder.chmod(0o700)
