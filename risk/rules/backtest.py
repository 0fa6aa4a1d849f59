"""Rates against the two-day moves that followed them. Rates, moves and coverage are in per cent."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import ROUND_FLOOR, Decimal
from enum import StrEnum, auto
from itertools import pairwise
from math import erfc, log, sqrt
from typing import NamedTuple

from clearing.rules.money import ZERO

HORIZON_DAYS = 2
# On each side, this share of moves may pass the rate.
TOLERATED = 0.005
# Fewer days than this could not show that share, even without a breach.
LEAST_DAYS = 200
SIGNIFICANCE = 0.05


class Side(StrEnum):
    """A fall is a long position's loss, and a rise a short one's."""

    DOWN = auto()
    UP = auto()


class Grade(StrEnum):
    """Worst first."""

    SHORT = auto()  # too many breaches to be chance
    DOUBTFUL = auto()  # too many, but Kupiec's test allows for chance
    UNPROVED = auto()  # none, in too few days
    COVERED = auto()


class Trial(NamedTuple):
    """A day's rate, and the move from that day's price to the price two Trading Days later."""

    date: date
    rate: Decimal
    move: Decimal

    def is_breached(self, side: Side) -> bool:
        return (self.move if side == Side.UP else -self.move) > self.rate


class Verdict(NamedTuple):
    side: Side
    days: int
    breaches: list[Trial]
    coverage: Decimal
    kupiec: float
    mean_rate: Decimal
    largest_jump: Decimal  # the most that the rate rose overnight, in points

    @property
    def stated_coverage(self) -> Decimal:
        return stated_coverage(self.days, len(self.breaches))

    @property
    def grade(self) -> Grade:
        if len(self.breaches) / self.days > TOLERATED:
            return Grade.SHORT if self.kupiec < SIGNIFICANCE else Grade.DOUBTFUL
        return Grade.COVERED if self.days >= LEAST_DAYS else Grade.UNPROVED


def stated_coverage(days: int, breaches: int) -> Decimal:
    """To two places, and never overstated."""
    return (100 - Decimal(100 * breaches) / days).quantize(Decimal("0.01"), ROUND_FLOOR)


def moves(prices: Mapping[date, Decimal], paid: Mapping[date, Decimal] | None = None) -> dict[date, Decimal]:
    """From each day's price to the one two Trading Days later. A move across a closure counts in full.

    `paid` is what a bond's holder is paid, by the first day whose price is without it: that is no loss.
    """
    days, paid = sorted(prices), paid or {}
    found = {}
    for place, (day, later) in enumerate(zip(days, days[HORIZON_DAYS:], strict=False)):
        received = sum(paid.get(each, ZERO) for each in days[place + 1 : place + HORIZON_DAYS + 1])
        found[day] = ((prices[later] + received) / prices[day] - 1) * 100
    return found


def trials(
    prices: Mapping[date, Decimal], rates: Mapping[date, Decimal], since: date = date.min, until: date = date.max
) -> list[Trial]:
    """One for each day of the period that has a rate and a later price."""
    return [
        Trial(day, rates[day], move) for day, move in moves(prices).items() if since <= day <= until and day in rates
    ]


def judge(tried: Sequence[Trial], side: Side) -> Verdict:
    """Of at least one trial."""
    breaches = [each for each in tried if each.is_breached(side)]
    return Verdict(
        side,
        len(tried),
        breaches,
        coverage=100 - Decimal(100 * len(breaches)) / len(tried),
        kupiec=kupiec(len(tried), len(breaches), TOLERATED),
        mean_rate=sum((each.rate for each in tried), ZERO) / len(tried),
        largest_jump=max([ZERO, *(after.rate - before.rate for before, after in pairwise(tried))]),
    )


def kupiec(days: int, breaches: int, chance: float) -> float:
    """The p-value of Kupiec's test that a breach has that chance. It is small for too few as for too many."""

    def log_likelihood(chance: float) -> float:
        return sum(count * log(each) for count, each in ((breaches, chance), (days - breaches, 1 - chance)) if count)

    ratio = 2 * (log_likelihood(breaches / days) - log_likelihood(chance))
    return erfc(sqrt(max(ratio, 0) / 2))  # the tail of chi-squared with one degree of freedom
