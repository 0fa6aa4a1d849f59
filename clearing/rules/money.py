"""Exact arithmetic, and the only ways in which a figure is rounded (house rules 1)."""

import decimal
from collections.abc import Hashable
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal
from fractions import Fraction
from typing import TypeVar

# Quantity × price × rate can pass Python's default of 28 digits, which would round in silence.
decimal.DefaultContext.prec = decimal.getcontext().prec = 100

RUB = "RUB"
ZERO = Decimal(0)
ONE = Decimal(1)
KOPECK = Decimal("0.01")
PER_CENT = Decimal("0.01")

Key = TypeVar("Key", bound=Hashable)


def round_to(value: Decimal, places: int) -> Decimal:
    """Half away from zero."""
    return value.quantize(ONE.scaleb(-places), ROUND_HALF_UP)


def round_ratio(value: Fraction, places: int) -> Decimal:
    """Half away from zero, for a quotient that no decimal holds exactly."""
    units = int(abs(value) * 10**places + Fraction(1, 2))
    return Decimal(units if value >= 0 else -units).scaleb(-places)


def round_down_to_kopeck(value: Decimal) -> Decimal:
    """Towards minus infinity, so that a limit is never overstated."""
    return value.quantize(KOPECK, ROUND_FLOOR) + ZERO


def fits(value: Decimal, places: int) -> bool:
    return round_to(value, places) == value


def as_text(value: Decimal) -> str:
    """As JSON carries it: plain digits, never an exponent."""
    return format(value, "f")


def accumulate(sums: dict[Key, Decimal], key: Key, amount: Decimal) -> None:
    """Adds to a map that holds no zeros, so that equal sums are equal maps."""
    if total := sums.get(key, ZERO) + amount:
        sums[key] = total
    else:
        sums.pop(key, None)
