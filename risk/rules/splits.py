"""Prices on both sides of a split, in one kind of share."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from math import prod


def adjusted(prices: Mapping[date, Decimal], splits: Mapping[date, Decimal]) -> dict[date, Decimal]:
    """Each price is divided by the ratios of the splits that came after it."""
    if not splits:
        return dict(prices)
    return {day: price / prod(ratio for at, ratio in splits.items() if at > day) for day, price in prices.items()}
