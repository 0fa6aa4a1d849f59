"""Liquidity, the issuer's spread and a bond's theoretical spread (RM 8.4-8.6).

Spreads are in points, durations in years and liquidity in RUB. All are statistics, and unrounded.
"""

from collections.abc import Iterable
from math import exp
from typing import NamedTuple


class Issuer(NamedTuple):
    """Of its bonds in one currency, at a day's close."""

    spread: float
    liquidity: float


def days_liquidity(volume: float, traded: float, previous: float, scale: float) -> float:
    """l (RM 8.4): trades count for less, the further their spread is from the previous settlement spread."""
    return volume * exp(-scale * abs(traded - previous))


def smoothed(today: float, previous: float, alpha: float) -> float:
    """L (RM 8.4)."""
    return alpha * today + (1 - alpha) * previous


def weighted_mean(pairs: Iterable[tuple[float, float]], otherwise: float) -> float:
    """Of values, each with its weight; `otherwise` if none has any."""
    total = weights = 0.0
    for value, weight in pairs:
        total += value * weight
        weights += weight
    return total / weights if weights else otherwise


def issuers_spread(traded: Iterable[tuple[float, float]], previous: Issuer) -> float:
    """RM 8.5, 8.9, from each traded bond's spread and l."""
    return weighted_mean([*traded, previous], previous.spread)


def theoretical_spread(
    traded: tuple[float, float], previous: tuple[float, float], issuer: Issuer, liquidity: float, closeness: float
) -> float:
    """RM 8.6, from today's spread with its l, and yesterday's with its L.

    The issuer's counts only for a bond whose `liquidity`, today's L, is no more than the issuer's.
    """
    pull = 0.0 if liquidity > issuer.liquidity else issuer.liquidity * closeness
    return weighted_mean([traded, previous, (issuer.spread, pull)], previous[0])


def duration_factor(duration: float, issuers_duration: float, dur_scale: float) -> float:
    """DurFactor (RM 8.6): 1 for a bond as long as its issuer's debt, and towards 0 for any other."""
    return exp(-dur_scale * abs(duration - issuers_duration))
