"""The volumes, times and prices of an algorithmic batch's offers (OTC 12, 13)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from math import ceil, floor
from typing import NamedTuple

from clearing.rules.instruments import Side
from clearing.rules.money import ONE, PER_CENT

_STEPS = 10**6


class Slice(NamedTuple):
    number: int  # from 1
    at: datetime
    lots: int


@dataclass(frozen=True)
class Algorithm:
    """Its chance comes from `seed` alone, so the plan that is shown is the one that runs, and a replay agrees."""

    lots: int
    min_lots: int
    slices: int
    starts_at: datetime
    period: timedelta
    randomness: Decimal  # K, from 0 to 1
    seed: int

    @cached_property
    def deviation(self) -> Decimal:
        """Half of (e^K − 1) / (e − 1), so that K = 1 gives ±50 per cent (OTC 13.2)."""
        return (self.randomness.exp() - 1) / (ONE.exp() - 1) / 2

    def time_of(self, number: int) -> datetime:
        """The first goes at the start. Each other strays by up to half the deviation, so a gap by up to all of it."""
        stray = self.deviation / 2 * self._draw("time", number, -_STEPS, _STEPS) / _STEPS if number > 1 else 0
        milliseconds = self.period // timedelta(milliseconds=1) * (number - ONE + stray) / self.slices
        return self.starts_at + timedelta(milliseconds=floor(milliseconds))

    def volume_of(self, number: int, left: int) -> int:
        """OTC 13.1, where `left` is what has not really been traded. 0 if that is less than the minimum.

        The last offer takes all that is left: the formula alone could leave a remainder that no later one would take.
        """
        to_go = min(self.slices - number + 1, left // self.min_lots)
        if to_go <= 1:
            return left if to_go == 1 else 0
        average = left // to_go
        least = max(floor(average * (1 - self.deviation)), self.min_lots)
        most = min(ceil(average * (1 + self.deviation)), left - self.min_lots * (to_go - 1))
        return self._draw("volume", number, least, most)

    def plan(self, first: int = 1, left: int | None = None) -> Iterator[Slice]:
        """The offers that would go if each traded in full."""
        left = self.lots if left is None else left
        for number in range(first, self.slices + 1):
            if not (lots := self.volume_of(number, left)):
                return
            yield Slice(number, self.time_of(number), lots)
            left -= lots

    def _draw(self, purpose: str, number: int, least: int, most: int) -> int:
        digest = sha256(f"{self.seed} {purpose} {number}".encode()).digest()
        return least + int.from_bytes(digest) % (most - least + 1)


def worst_price(
    side: Side, best: Decimal, tick: Decimal, limit: Decimal | None, deviation: Decimal | None, *, in_per_cent: bool
) -> Decimal | None:
    """The best counter price, moved against the member by its deviation, but never beyond its limit (OTC 12.3)."""
    bounds = [] if limit is None else [limit]
    if deviation is not None:
        away = (best * deviation * PER_CENT if in_per_cent else deviation) // tick * tick
        bounds.append(best + away if side is Side.BUY else best - away)
    return (min if side is Side.BUY else max)(bounds, default=None)
