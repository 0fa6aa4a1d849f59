"""Weighted average, current and closing prices, and when a trade is too far from them (TR 1.13.3, 1.23, 1.24)."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Protocol

from clearing.rules.money import ZERO, round_ratio

MINUTE = timedelta(minutes=1)
WINDOW_MINUTES = 10
PLACES = 6
# In per cent of the weighted average price (TR 1.13.3.2, 1.13.3.3).
SHARES_DEVIATION, BONDS_DEVIATION, NEGOTIATED_DEVIATION = Decimal(15), Decimal(5), Decimal(20)


class Minute(Protocol):
    """A minute's trades on an order book. Turnover is price × lots."""

    minute: datetime
    lots: int
    turnover: Decimal


def minute_of(moment: datetime) -> datetime:
    return moment.replace(second=0, microsecond=0)


def weighted(turnover: Decimal, lots: int) -> Decimal:
    return round_ratio(Fraction(turnover) / lots, PLACES).normalize() + ZERO


def current_price(minutes: Sequence[Minute], opens: datetime, moment: datetime) -> Decimal | None:
    """Worked out each minute from the tenth on, over the last ten; a minute with no trade leaves it as it was.

    `minutes` are the day's last eleven with trades, or more, oldest first. At the main session's end it is the
    closing price, since there is no closing auction (TR 1.24.3.5).
    """
    past = [each for each in minutes if each.minute + MINUTE <= moment]
    if not past or moment < opens + WINDOW_MINUTES * MINUTE:
        return None
    window = [each for each in past if each.minute > past[-1].minute - WINDOW_MINUTES * MINUTE]
    return weighted(sum((each.turnover for each in window), ZERO), sum(each.lots for each in window))


def deviation(price: Decimal, reference: Decimal) -> Fraction:
    """In per cent, without a sign."""
    return abs(Fraction(price) / Fraction(reference) - 1) * 100
