"""How far a scenario must go before the two largest groups' failure costs more than the resources."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.money import PER_CENT, ZERO
from clearing.rules.searching import last_not_negative
from risk.rules.stress_losses import Group, Holding, Largest, Moves, cover_two
from risk.rules.stress_scenarios import HIGHEST_RISE

STEP = Decimal("0.01")  # of a per cent


class Break(NamedTuple):
    asset: str  # the one that moves most; the rest keep their proportions to it
    move: Decimal
    groups: list[str]


def breaking_move(groups: Sequence[Group], resources: Decimal, moves: Moves) -> Break | None:
    """None if the resources last until a price has fallen to nothing or risen tenfold.

    They must cover the groups at today's prices. The cost is convex in the size of the move, so it passes them once.
    """
    asset = max(moves, key=lambda each: abs(moves[each]))
    size = abs(moves[asset])
    holdings = [each for group in groups for member in group.members for each in member.holdings]
    in_full = {each.account: _unrounded_loss(each, moves) for each in holdings}

    def cost(steps: int) -> Largest:
        return cover_two(groups, lambda holding: in_full[holding.account] * steps * STEP / size)

    most = int(min((100 if move < 0 else HIGHEST_RISE) * size / abs(move) for move in moves.values()) / STEP)
    borne = last_not_negative(lambda steps: resources - cost(steps).total, 0, most)
    if borne == most:
        return None
    return Break(asset, ((borne + 1) * STEP).copy_sign(moves[asset]), cost(borne + 1).groups)


def _unrounded_loss(holding: Holding, moves: Moves) -> Decimal:
    return -sum((worth * moves.get(asset, ZERO) for asset, worth in holding.assets.items()), ZERO) * PER_CENT
