"""Token buckets. Each process keeps its own in memory, so a rate needs no Redis and costs no round trip."""

from threading import Lock
from time import monotonic

MOST_REMEMBERED = 10_000


class Allowance:
    """Times are seconds on any one clock."""

    def __init__(self, now: float, a_second: float, at_once: int) -> None:
        self._a_second, self._at_once = a_second, at_once
        self._left, self._at = float(at_once), now

    def spend(self, now: float) -> bool:
        """False if there is nothing left to spend."""
        self._left, self._at = min(self._left + (now - self._at) * self._a_second, self._at_once), now
        if self._left < 1:
            return False
        self._left -= 1
        return True


class Rate:
    """An allowance for each sender. When they are too many, the one that has been silent longest is forgotten."""

    def __init__(self, a_second: float, at_once: int) -> None:
        self.a_second, self._at_once = a_second, at_once
        self._allowances: dict[str, Allowance] = {}
        self._lock = Lock()

    def spend(self, sender: str) -> bool:
        with self._lock:
            now = monotonic()
            allowance = self._allowances.pop(sender, None) or Allowance(now, self.a_second, self._at_once)
            self._allowances[sender] = allowance
            if len(self._allowances) > MOST_REMEMBERED:
                del self._allowances[next(iter(self._allowances))]
            return allowance.spend(now)
