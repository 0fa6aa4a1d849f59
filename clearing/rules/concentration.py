"""How much of each asset's open position rests on one member."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.accounts import Account
from clearing.rules.balancing import open_positions
from clearing.rules.market import Valuation
from clearing.rules.money import ZERO, round_to
from clearing.rules.parameters import RiskParameters
from clearing.rules.single_limit import tiers


class Concentration(NamedTuple):
    """`long`, `short` and `position` are in units, collateral included. `member` has the largest position.

    `value` is that position in RUB, and `share` its per cent of all on the same side. `tier` is the highest that one
    of its accounts reaches: 2 is beyond LK1, and 3 beyond LK2.
    """

    asset: str
    long: Decimal
    short: Decimal
    member: str
    position: Decimal
    value: Decimal
    share: Decimal
    tier: int


def concentrations(valuation: Valuation, accounts: Iterable[Account]) -> list[Concentration]:
    """Of level-1 accounts, the largest in RUB first. One account never offsets another, as in a close-out."""
    held: dict[str, list[tuple[str, Decimal]]] = defaultdict(list)
    for account in accounts:
        for asset, position in open_positions(valuation, account.portfolio).items():
            held[asset].append((account.member, position))
    found = [_concentration(valuation.published.parameters[asset], each) for asset, each in sorted(held.items())]
    return sorted(found, key=lambda each: -abs(each.value))


def _concentration(parameters: RiskParameters, positions: list[tuple[str, Decimal]]) -> Concentration:
    sides: dict[tuple[str, bool], list[Decimal]] = defaultdict(list)
    for member, position in sorted(positions):
        sides[member, position > 0].append(position)
    long = sum((position for _member, position in positions if position > 0), ZERO)
    short = sum((position for _member, position in positions if position < 0), ZERO)
    # Of equals, the short one: it is the one that can lose without bound.
    (member, is_long), parts = max(sides.items(), key=lambda side: (abs(sum(side[1])), not side[0][1]))
    largest = sum(parts, ZERO)
    return Concentration(
        asset=parameters.asset,
        long=long,
        short=short,
        member=member,
        position=largest,
        value=round_to(largest * parameters.price, 2),
        share=round_to(100 * largest / (long if is_long else short), 1),
        tier=max(tiers(parameters, each)[-1].number for each in parts),
    )
