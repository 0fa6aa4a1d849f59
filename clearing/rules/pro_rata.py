"""Sharing an amount so that the shares add up to it exactly (house rules 9)."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

Key = TypeVar("Key")


def pro_rata(amount: Decimal, weights: Mapping[Key, Decimal], places: int = 2) -> dict[Key, Decimal]:
    """By largest remainder; of equal remainders, the first in `weights` gets the unit. Some weight must be positive."""
    units, total = int(amount.scaleb(places)), Fraction(sum(weights.values()))
    exact = {key: units * Fraction(weight) / total for key, weight in weights.items()}
    shares = {key: int(share) for key, share in exact.items()}
    for key in sorted(exact, key=lambda key: shares[key] - exact[key])[: units - sum(shares.values())]:
        shares[key] += 1
    return {key: Decimal(share).scaleb(-places) for key, share in shares.items()}
