"""For management commands that must clear away after themselves when they are told to stop."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management.base import CommandError

from portal.launcher.signals import StopRequested, raise_on_stop_signals, stop_signals


@contextmanager
def if_stopped(message: str) -> Iterator[None]:
    """Left to itself, SIGTERM ends Python with no `finally` run."""
    before = {number: signal.getsignal(number) for number in stop_signals()}
    raise_on_stop_signals()
    try:
        yield
    except StopRequested as stop:
        raise CommandError(f"Stopped. {message}", returncode=128 + stop.number) from None
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
