"""Numbers for orders, trades and the like. The journal records them, so a replay gives the same."""

from collections import deque
from collections.abc import Iterable
from enum import StrEnum, auto

from clearing.models import sql


class Series(StrEnum):
    ORDER = auto()
    TRADE = auto()
    SESSION = auto()
    NOTICE = auto()
    PAYMENT = auto()
    REPORT = auto()
    AUCTION = auto()
    QUOTE = auto()
    BATCH = auto()
    FORWARDING = auto()
    APPLICATION = auto()
    INSTRUCTION = auto()
    PAYMENT_FILE = auto()
    STATEMENT = auto()
    CHARGE = auto()
    LETTER = auto()
    MARGIN_CALL = auto()
    ROLLOVER = auto()
    AMENDMENT = auto()
    CORRECTION = auto()
    BACKTEST = auto()
    RUN = auto()
    OVERRIDE = auto()
    FUND_MOVEMENT = auto()
    FUND_CALL = auto()
    STRESS_TEST = auto()
    BALANCING_TRADE = auto()
    PORTING = auto()
    DEFAULT = auto()
    RECOVERY = auto()
    DISCLOSURE = auto()
    LAST_LOOK = auto()
    INDICATION = auto()
    PROFILE = auto()
    CORPORATE_ACTION = auto()
    INCOME = auto()
    EXECUTION_REPORT = auto()
    T0_TRANSFER = auto()

    @property
    def sequence(self) -> str:
        return f"clearing_{self}_number"


class Numbers:
    """Takes them from the database in blocks; what a batch does not use leaves a gap."""

    def __init__(self, batch_size: int) -> None:
        self._batch_size = batch_size
        self._spare: dict[str, deque[int]] = {}
        self._recorded: dict[str, deque[int]] | None = None
        self.drawn: dict[str, list[int]] = {}

    def begin_command(self, recorded: dict[str, list[int]] | None = None) -> None:
        self.drawn = {}
        self._recorded = None if recorded is None else {name: deque(each) for name, each in recorded.items()}

    def stock(self, series: Series, numbers: Iterable[int]) -> None:
        self._spare.setdefault(series, deque()).extend(sorted(numbers))

    def was_drawn(self, series: Series, label: str) -> bool | None:
        """In a replay, whether the command drew one for this purpose. Otherwise None."""
        return None if self._recorded is None else bool(self._recorded.get(f"{series} {label}"))

    def draw(self, series: Series, label: str = "") -> int:
        name = f"{series} {label}" if label else series.value
        if self._recorded is not None:
            number = self._recorded[name].popleft()
        else:
            if not self._spare.get(series):
                block = self._batch_size * (2 if series is Series.TRADE else 1)
                self.stock(series, (each for (each,) in sql.run(sql.DRAW_NUMBERS(series.sequence, block))))
            number = self._spare[series].popleft()
        self.drawn.setdefault(name, []).append(number)
        return number
