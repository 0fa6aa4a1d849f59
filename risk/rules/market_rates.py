"""Market risk rates of a share, a currency or a metal, with their workings (RM 7.1). All are in per cent."""

from collections.abc import Container, Mapping, Sequence
from datetime import date
from decimal import Decimal
from math import sqrt
from typing import NamedTuple

from risk.rules.rate_settings import RateSettings
from risk.rules.trading_days import closed_ahead, closed_between
from risk.rules.volatility import Tentative, round_up, weight, weighted


class RatedDay(NamedTuple):
    """What is worked out on a day's evening, and holds on the next."""

    date: date
    price: Decimal
    change: float | None  # r; the first two days have none
    weight: float  # a
    sigma: float
    tentative: Tentative
    days_off: int  # m
    rates: tuple[Decimal, Decimal, Decimal]  # S1, S2, S3


def rate_history(
    prices: Mapping[date, Decimal], days_off: Container[date], settings: RateSettings, before: Sequence[RatedDay] = ()
) -> list[RatedDay]:
    """No day's figures depend on a later price. It goes on from the two days `before`, and begins with them."""
    history = list(before)
    traded = {*prices, *(each.date for each in before)}
    for day, price in sorted(prices.items()):
        ahead = closed_ahead(day, settings.rh1, traded, days_off)
        if len(history) < 2:
            change, share, sigma = None, 0.0, float(settings.sigma0)
            tentative = Tentative(round_up(settings.q * settings.sigma0, settings.h), age=len(history))
        else:
            earlier, last = history[-2:]
            change = float(max(abs(price / each.price - 1) for each in (earlier, last)) * 100)
            closed = closed_between(earlier.date, day, traded)
            share = weight(change, last.sigma, closed, settings.a_up, settings.a_down)
            sigma = weighted(last.sigma, change, share)
            if change > float(last.rates[0]) and closed <= 1:
                sigma = max(sigma, change / float(settings.q))  # formula 7.2: the next rate covers what beat the last
            tentative = last.tentative.after(float(settings.q) * sigma, settings.h, settings.n)
        rates = three_levels(tentative.rate, ahead, settings)
        history.append(RatedDay(day, price, change, share, sigma, tentative, ahead, rates))
    return history


def three_levels(tentative: Decimal, days_off: int, settings: RateSettings) -> tuple[Decimal, Decimal, Decimal]:
    """min(ceil(max(√(rh / rh1) × (Sp × G + liq), Smin) / h) × h, Smax), where G = √(1 + m / rh1).

    So for a bond too (RM 9.5, 9.6). Without isEWMA each is its minimum.
    """
    if not settings.follows_volatility:
        s1, s2, s3 = (min(least, settings.s_max) for least in (settings.s1_min, settings.s2_min, settings.s3_min))
        return s1, s2, s3
    first = float(tentative) * sqrt(1 + days_off / settings.rh1) + float(settings.liq)

    def level(period_days: int, least: Decimal) -> Decimal:
        return min(round_up(max(sqrt(period_days / settings.rh1) * first, float(least)), settings.h), settings.s_max)

    return (
        level(settings.rh1, settings.s1_min),
        level(settings.rh2, settings.s2_min),
        level(settings.rh3, settings.s3_min),
    )
