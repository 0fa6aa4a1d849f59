"""What may be published of members' figures, so that none can be told from the sum. None is a figure withheld."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal

from clearing.rules.money import ZERO, round_to

# Of two members in a sum, each would learn the other's figure.
FEWEST_IN_A_SUM = 3
LARGEST, FEWEST_FOR_CONCENTRATION = 5, 10

Amounts = Mapping[str, Decimal]  # by member
Figures = dict[str, Decimal | None]


def by_member(rows: Iterable[tuple[str, Decimal | int]]) -> dict[str, Decimal]:
    sums: defaultdict[str, Decimal] = defaultdict(lambda: ZERO)
    for member, amount in rows:
        sums[member] += amount
    return {member: amount for member, amount in sums.items() if amount}


def is_telling(members: Iterable[str]) -> bool:
    """A figure that no member is in tells of none."""
    return 0 < len(set(members)) < FEWEST_IN_A_SUM


def total(amounts: Amounts) -> Decimal | None:
    return None if is_telling(amounts) else round_to(sum(amounts.values(), ZERO), 2)


def breakdown(parts: Mapping[str, Amounts]) -> Figures:
    """All the parts or none, since a single one that was withheld could be had from their total."""
    totals = {name: total(amounts) for name, amounts in parts.items()}
    return dict.fromkeys(parts) if None in totals.values() else totals


def unless_telling(members: Iterable[str], figures: Mapping[str, Decimal]) -> Figures:
    return dict.fromkeys(figures) if is_telling(members) else dict(figures)


def share_of_largest(amounts: Amounts) -> Decimal | None:
    """Of the five largest members, in per cent."""
    if len(amounts) < FEWEST_FOR_CONCENTRATION:
        return None
    ordered = sorted(amounts.values(), reverse=True)
    return round_to(100 * sum(ordered[:LARGEST], ZERO) / sum(ordered, ZERO), 2)
