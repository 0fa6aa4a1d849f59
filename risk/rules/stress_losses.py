"""What a move in prices would cost a member, and then the house (house rules 9). Sums are RUB, and a loss is positive.

A member's own accounts count as one. Each client, trust or segregated account stands alone: neither its gain nor its
collateral meets another account's loss.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from heapq import nlargest
from typing import NamedTuple

from clearing.rules.money import PER_CENT, round_to

NOTHING = Decimal("0.00")

Moves = Mapping[str, Decimal]


class Holding(NamedTuple):
    """A level-1 account."""

    account: str
    is_own: bool
    value: Decimal  # of all that it holds, is due and owes, as in its Single Limit
    risk: Decimal  # its market and interest risk
    assets: Mapping[str, Decimal]  # each position at its forward prices, which move with the asset's price

    def loss(self, moves: Moves) -> Decimal:
        return sum((loss_on(worth, moves[asset]) for asset, worth in self.assets.items() if asset in moves), NOTHING)


Losing = Callable[[Holding], Decimal]


class Stress(NamedTuple):
    """Of two, the greater goes further beyond the risk that is charged; or else loses more."""

    beyond_risk: Decimal
    loss: Decimal


@dataclass(frozen=True)
class Exposed:
    member: str
    holdings: Sequence[Holding]
    reserve: Decimal = NOTHING  # held against its default alone: its stress collateral
    contribution: Decimal = NOTHING  # as required: what is short of it has a call of its own

    def stress(self, losing: Losing) -> Stress:
        own = [each for each in self.holdings if each.is_own]
        beyond = total = NOTHING
        for together in (own, *([each] for each in self.holdings if not each.is_own)):
            loss = max(sum(map(losing, together), NOTHING), NOTHING)
            total += loss
            beyond += max(loss - sum(each.risk for each in together), NOTHING)
        return Stress(beyond, total)

    def stress_collateral_for(self, stress: Stress) -> Decimal:
        return max(stress.beyond_risk - self.contribution, NOTHING)

    def uncovered(self, losing: Losing) -> Decimal:
        """What its default would leave for the default fund, its own contribution first."""
        left = self.reserve
        for each in self.holdings:
            after = each.value - losing(each)
            left += after if each.is_own else min(after, NOTHING)
        return max(-left, NOTHING)


class Group(NamedTuple):
    """Affiliates fail together, but none pays for another."""

    name: str
    members: Sequence[Exposed]

    def uncovered(self, losing: Losing) -> Decimal:
        return sum((each.uncovered(losing) for each in self.members), NOTHING)


class Largest(NamedTuple):
    """Up to two groups, the larger first, and the sum of their amounts."""

    total: Decimal
    groups: list[str]


def loss_on(worth: Decimal, move: Decimal) -> Decimal:
    return round_to(-worth * move * PER_CENT, 2) + NOTHING


def two_largest(amounts: Iterable[tuple[str, Decimal]]) -> Largest:
    largest = nlargest(2, (each for each in amounts if each[1] > 0), key=lambda each: each[1])
    return Largest(sum((amount for _name, amount in largest), Decimal(0)), [name for name, _amount in largest])


def cover_two(groups: Iterable[Group], losing: Losing) -> Largest:
    return two_largest((each.name, each.uncovered(losing)) for each in groups)
