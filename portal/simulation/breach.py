"""What the simulator raises when a promise is broken."""

from typing import Any


class Breach(Exception):
    """`expected` is what should have held, as a scenario's `expect` says it. `refused` is the answer that was due."""

    def __init__(self, what: str, expected: dict[str, Any] | None = None, refused: str = "") -> None:
        super().__init__(what)
        self.expected, self.refused = expected, refused
