"""Child processes that do not outlive the process that started them."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from types import FrameType

from portal.launcher.signals import StopRequested, stop_signals

Process = subprocess.Popen[bytes]

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
_GRACE_SECONDS = 20


def python_module(name: str, *arguments: str) -> list[str]:
    # -P: a file in the caller's directory must not shadow one of our modules.
    return [sys.executable, "-P", "-m", name, *arguments]


def dying_with_us(death_signal: int) -> Callable[[], None] | None:
    """A `preexec_fn` that has the kernel signal the child when we die. Only Linux offers that."""
    if sys.platform != "linux":
        return None
    prctl, parent = ctypes.CDLL(None).prctl, os.getpid()

    def arrange() -> None:
        prctl(_PR_SET_PDEATHSIG, int(death_signal), 0, 0, 0)
        if os.getppid() != parent:
            os._exit(1)

    return arrange


def adopt_orphans() -> None:
    """The children of a child that dies become ours. Only Linux offers that."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def start_in_background(arguments: Sequence[str]) -> Process:
    """Start a child out of the terminal's reach, so that we alone decide when it stops."""
    return subprocess.Popen(
        arguments,
        stdin=subprocess.DEVNULL,
        stdout=sys.stderr,
        start_new_session=True,
        preexec_fn=dying_with_us(signal.SIGKILL),
    )


def stop(processes: Sequence[Process]) -> None:
    """Ask background children to stop; then kill whatever remains of them and of their own children."""
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + _GRACE_SECONDS
    for process in processes:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(0, deadline - time.monotonic()))
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def run_in_background(arguments: Sequence[str]) -> int:
    process = start_in_background(arguments)
    try:
        return process.wait()
    finally:
        stop([process])


def run_in_foreground(arguments: Sequence[str], folder: Path | None = None) -> int:
    """Run a child on our own terminal and streams, pass signals on to it, and return its exit code."""
    process = subprocess.Popen(arguments, cwd=folder, preexec_fn=dying_with_us(signal.SIGKILL))
    received: list[int] = []

    def pass_on(number: int, _frame: FrameType | None) -> None:
        received.append(number)
        if number != signal.SIGINT or not _terminal_signals_us():
            process.send_signal(number)

    previous = {number: signal.signal(number, pass_on) for number in stop_signals()}
    try:
        code = process.wait()
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
    if received and code != 0:
        raise StopRequested(received[-1])
    return code if code >= 0 else 128 - code


def _terminal_signals_us() -> bool:
    """If so, a foreground child has had its own copy of the Ctrl-C."""
    try:
        with Path("/dev/tty").open("rb", buffering=0) as terminal:
            return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    except OSError:
        return False
