"""From a market price and the operator's standing terms to what is published (house rules 4)."""

from decimal import Decimal

from clearing.rules.money import PER_CENT, round_to

BAND_PLACES = 6


def band_around(price: Decimal, width: Decimal) -> tuple[Decimal, Decimal]:
    """P × (1 ± width / 100), to 6 places."""
    half = price * width * PER_CENT
    return round_to(price - half, BAND_PLACES), round_to(price + half, BAND_PLACES)


def change_in_per_cent(before: Decimal, after: Decimal) -> Decimal:
    return round_to((after - before) / before * 100, 2)
