"""What can be traded."""

from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from enum import StrEnum, auto

from clearing.rules.calendars import OPEN_TERM


class Kind(StrEnum):
    SPOT = auto()
    SWAP = auto()
    SWAP_CONTRACT = auto()
    FUTURE = auto()
    REPO = auto()


class Benchmark(StrEnum):
    """A rate that is known only later in the day."""

    FIX = auto()
    WEIGHTED_AVERAGE = auto()


class Section(StrEnum):
    """The part of the market that an account may be kept for (CR 2.10)."""

    FX = auto()
    SECURITIES = auto()


class Side(StrEnum):
    """A swap's or a REPO's side is that of its far leg."""

    BUY = auto()
    SELL = auto()

    @property
    def opposite(self) -> "Side":
        return Side.SELL if self is Side.BUY else Side.BUY

    @property
    def sign(self) -> int:
        return 1 if self is Side.BUY else -1


def code_of_settlement(near: str, far: str = "", *, is_prefunded: bool) -> str:
    """TR 1.1.1.20: T0 is prefunded and settles today, and Yn in n Settlement Days. A REPO's has both its legs."""
    return "/".join(filter(None, ("T0" if is_prefunded else near, far))).replace("T+", "Y")


@dataclass(frozen=True)
class Specification:
    """An instrument's terms (CR 9.1)."""

    code: str
    kind: Kind
    base: str
    quote: str
    lot: Decimal
    tick: Decimal
    fee: Decimal  # per cent of the trade's value
    fee_min: Decimal  # RUB
    near: str  # a future has none
    far: str = ""
    is_listed: bool = True
    offers_from: time | None = None
    offers_until: time | None = None
    longest_auction_seconds: int = 300
    expires: date | None = None  # a future's
    is_cash_settled: bool = False
    fixes_on: date | None = None  # a future on a fixing's (CR 15.2)
    priced_at: Benchmark | None = None  # spot that is dealt with no price, at the trade date's rate
    is_prefunded: bool = False  # both sides must be covered in full when they order
    halted_until: datetime | None = None
    halt_reason: str = ""

    def is_halted(self, now: datetime) -> bool:
        return bool(self.halted_until and now < self.halted_until)

    @property
    def settlement_code(self) -> str:
        has_one = self.kind in (Kind.SPOT, Kind.REPO)
        return code_of_settlement(self.near, self.far, is_prefunded=self.is_prefunded) if has_one else ""

    @property
    def is_repo(self) -> bool:
        return self.kind is Kind.REPO

    @property
    def is_open_repo(self) -> bool:
        """It is extended day by day until either side calls it, for as long as its code allows."""
        return self.far.startswith(OPEN_TERM)

    @property
    def is_derivative(self) -> bool:
        return self.kind in (Kind.FUTURE, Kind.SWAP_CONTRACT)

    @property
    def is_on_benchmark(self) -> bool:
        """It has no price band, and category C may not trade it (CR 13.6, 13.7)."""
        return bool(self.priced_at or self.fixes_on)

    @property
    def is_plain_spot(self) -> bool:
        return self.kind is Kind.SPOT and not self.priced_at
