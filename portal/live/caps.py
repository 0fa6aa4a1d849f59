"""How much a socket may send, and how soon a silent one is given up. The launcher reads this, without Django."""

MOST_MESSAGE_BYTES = 64 * 1024
MESSAGES_A_SECOND = 50
MESSAGES_AT_ONCE = 200
MOST_TABLES = 64

# A connection that dies without a word must not keep its quotations for long.
PING_SECONDS = 5
PONG_SECONDS = 10

UVICORN_OPTIONS = [
    f"--ws-max-size={MOST_MESSAGE_BYTES}",
    f"--ws-ping-interval={PING_SECONDS}",
    f"--ws-ping-timeout={PONG_SECONDS}",
]


class Allowance:
    """A token bucket. Times are seconds on any one clock."""

    def __init__(self, now: float) -> None:
        self._left, self._at = float(MESSAGES_AT_ONCE), now

    def spend(self, now: float) -> bool:
        """False if there is nothing left to spend."""
        self._left, self._at = min(self._left + (now - self._at) * MESSAGES_A_SECOND, MESSAGES_AT_ONCE), now
        if self._left < 1:
            return False
        self._left -= 1
        return True
