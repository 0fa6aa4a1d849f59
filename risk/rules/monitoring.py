"""Which bounds the best prices are near, and what follows when they stay there (RM 17.1-17.6)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from clearing.rules.calendars import MOSCOW, ValueDates
from clearing.rules.instruments import Side, Specification
from clearing.rules.market import Valuation
from clearing.rules.money import RUB, ZERO, round_ratio
from clearing.rules.parameters import CARRY_PLACES, RiskParameters
from clearing.rules.price_band import price_band
from clearing.rules.timetable import Timetable
from risk.rules.static_parameters import StaticParameters
from risk.rules.widening import Bound, Direction, trimmed

# So that no member moves everyone's limits by itself (RM 17.3).
LEAST_BACKERS = 2


class BestPrice(NamedTuple):
    """One member's best on one side of an instrument."""

    instrument: str
    side: Side
    member: str
    price: Decimal
    lots: int
    is_backed: bool  # any member could deal on it, and its maker's limit or credit stands behind it


class Pressure(NamedTuple):
    """The prices that are near one bound. `best` and `level` are for today, or are rates."""

    best: Decimal
    level: Decimal
    members: tuple[str, ...]
    units: Decimal
    is_broad: bool


class _Near(NamedTuple):
    price: BestPrice
    best: Decimal
    level: Decimal
    units: Decimal


def is_evening(timetable: Timetable, now: datetime) -> bool:
    return now.astimezone(MOSCOW).time() >= timetable.risk_calculation_at


def is_watched(instrument: Specification) -> bool:
    """Spot and swaps against the rouble (RM 17.2)."""
    return instrument.quote == RUB and (instrument.is_plain_spot or bool(instrument.far))


def patience(bound: Bound, static: StaticParameters, *, in_the_evening: bool) -> timedelta:
    """How long prices must stay near the bound."""
    of_prices = static.u_evening if in_the_evening else static.u
    return timedelta(seconds=of_prices if bound.term is None else static.u_ir)


def pressures(
    valuation: Valuation, prices: Iterable[BestPrice], statics: Mapping[str, StaticParameters], *, in_the_evening: bool
) -> dict[Bound, Pressure]:
    """Bids press on upper bounds and asks on lower ones. Rate bands are not watched in the evening (RM 17.6)."""
    found: dict[Bound, list[_Near]] = defaultdict(list)
    for price in prices:
        instrument = valuation.published.instruments[price.instrument]
        static, dates = statics[instrument.base], valuation.value_dates(instrument)
        if not (static.monitoring and dates) or (dates.far and in_the_evening):
            continue
        band = price_band(valuation, instrument, dates)
        if not band.low <= price.price <= band.high:  # parameters have changed since, and no one can deal on it
            continue
        if near := _near(valuation, instrument, dates, price, static):
            found[near[0]].append(near[1])
    return {bound: _pressure(bound, near) for bound, near in found.items()}


def _near(
    valuation: Valuation, instrument: Specification, dates: ValueDates, price: BestPrice, static: StaticParameters
) -> tuple[Bound, _Near] | None:
    parameters = valuation.published.risk(instrument.base)
    bound = Bound(parameters.asset, Direction.UP if price.side == Side.BUY else Direction.DOWN)
    carry = valuation.carry(parameters.asset, dates.near).mid
    if dates.far is None:
        low, high = parameters.band
        best, level, reach = price.price - carry, bound.level_in(parameters), static.w * (high - low)
    elif parameters.curve:
        days = (dates.far - valuation.today).days
        best = round_ratio(Fraction(price.price + carry) * 36500 / Fraction(parameters.price * days), CARRY_PLACES)
        level = bound._replace(term=days).level_in(parameters)
        reach = (static.mm_delta if price.side == Side.BUY else static.sec_delta) * static.w_ir / static.x_ir
        bound = bound._replace(term=_nearest_key_term(parameters, days))
    else:
        return None
    is_near = (level - best) * bound.sign < reach
    return (bound, _Near(price, best, level, instrument.lot * price.lots)) if is_near else None


def _nearest_key_term(parameters: RiskParameters, days: int) -> int:
    return min((term.days for term in parameters.curve), key=lambda term: (abs(term - days), -term))


def _pressure(bound: Bound, near: list[_Near]) -> Pressure:
    nearest = min(near, key=lambda each: (each.level - each.best) * bound.sign)
    members = tuple(sorted({each.price.member for each in near}))
    backers = {each.price.member for each in near if each.price.is_backed}
    units = sum((each.units for each in near), ZERO)
    return Pressure(trimmed(nearest.best), nearest.level, members, units, len(backers) >= LEAST_BACKERS)
