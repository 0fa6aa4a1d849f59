"""A share, a currency or a metal, evening after evening: its evaluation (RM 6) and its rates (RM 7.1)."""

from collections.abc import Container, Mapping
from datetime import date
from decimal import Decimal
from math import prod
from typing import NamedTuple

from clearing.rules.money import ONE
from risk.rules.market_rates import RatedDay, rate_history
from risk.rules.price_evaluation import Prices, evaluation
from risk.rules.subjects import Subject


class ShareState(NamedTuple):
    days: tuple[RatedDay, ...] = ()  # the last two Trading Days
    prices: Prices = Prices()  # of the last


def advance_share(
    subject: Subject, state: ShareState, prices: Mapping[date, Prices], days_off: Container[date]
) -> ShareState:
    """Through later days' prices, in the shares that there are now. A day with a trade, bid or ask is a Trading Day."""
    evaluated: dict[date, Decimal] = {}
    previous, last = state.days[-1].price if state.days else None, state.prices
    for day, given in sorted(prices.items()):
        ratio = prod((each for at, each in subject.splits.items() if at > day), start=ONE)
        today = given if ratio == ONE else Prices(*(each and each / ratio for each in given))
        if any(today) and (price := evaluation(today, previous)):
            previous = evaluated[day] = price
            last = today
    return ShareState(tuple(rate_history(evaluated, days_off, subject.static, state.days)[-2:]), last)
