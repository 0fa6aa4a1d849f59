"""What settles together, and which pools a netting takes (CR 16.3; house rules 8)."""

from datetime import date
from typing import NamedTuple

# A pool's lane is GENERAL, one of the securities', a currency with sessions of its own, or one that no session takes.
GENERAL = ""
SECURITIES = "*securities"  # both legs of trades in them
LATE_SECURITIES = "*securities.2"  # same-day ones made too late for their first pool; its session takes both lanes
SECURITIES_LANES = (SECURITIES, LATE_SECURITIES)
NOTIONAL = "*notional"  # a cash-settled contract's legs and asset profiles, which count as risk and are never delivered
UNPRICED = "*unpriced"  # a trade that waits for its rate
HELD_LANES = (NOTIONAL, UNPRICED)


def takes_unified(lane: str) -> bool:
    """A unified-pool account takes no part in a currency's own sessions."""
    return lane in (GENERAL, *SECURITIES_LANES)


class Pool(NamedTuple):
    """A date's first pool is 1; each final netting on that date opens the next."""

    date: date
    number: int
    lane: str = GENERAL


class Reach(NamedTuple):
    """The pools after one and up to another: of one lane or, with none named, of all that settle."""

    after: Pool
    last: Pool
    asset: str = ""

    @property
    def lanes(self) -> tuple[str, ...]:
        return SECURITIES_LANES if self.asset == LATE_SECURITIES else (self.asset,)

    def takes(self, pool: Pool) -> bool:
        is_in_lane = pool.lane in self.lanes if self.asset else pool.lane not in HELD_LANES
        return is_in_lane and self.after[:2] < pool[:2] <= self.last[:2]


class Takings(NamedTuple):
    """What a netting takes of one account: its reach, less what early sessions took before it."""

    reach: Reach
    earlier: tuple[Reach, ...] = ()

    def takes(self, pool: Pool) -> bool:
        return self.reach.takes(pool) and not any(each.takes(pool) for each in self.earlier)
