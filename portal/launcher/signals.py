"""Turns a request to stop into an exception, so that everything started is unwound in order."""

import signal
from types import FrameType


class StopRequested(BaseException):
    def __init__(self, number: int) -> None:
        self.number = number


def stop_signals() -> list[signal.Signals]:
    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    return [signal.SIGINT, signal.SIGTERM, *([] if under_nohup else [signal.SIGHUP])]


def raise_on_stop_signals() -> None:
    for number in stop_signals():
        signal.signal(number, _request_stop)


def _request_stop(number: int, _frame: FrameType | None) -> None:
    # A second Ctrl-C must not cut the clean-up short.
    for each in stop_signals():
        signal.signal(each, lambda *_: None)
    raise StopRequested(number)
