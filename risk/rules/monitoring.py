"""Which bounds the best prices are near, and what follows when they stay there (RM 17.1-17.6)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from clearing.rules.calendars import MOSCOW, ValueDates
from clearing.rules.coupons import face_value, net_per_cent
from clearing.rules.instruments import Side, Specification
from clearing.rules.market import Valuation
from clearing.rules.money import RUB, ZERO, round_ratio
from clearing.rules.parameters import RiskParameters
from clearing.rules.price_band import price_band
from clearing.rules.timetable import Timetable
from risk.rules.static_parameters import StaticParameters
from risk.rules.widening import Bound, Direction, trimmed

# So that no member moves everyone's limits by itself (RM 17.3).
LEAST_BACKERS = 2
PLACES = 6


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


class Zone(NamedTuple):
    """The prices of one side of an instrument that are near a bound and inside the band, from `low` to `high`."""

    bound: Bound
    level: Decimal
    low: Decimal
    high: Decimal
    lot: Decimal
    # A price is `offset` + `scale` × what is set against the level: a price for today, or a rate.
    offset: Fraction
    scale: Fraction


Zones = Mapping[tuple[str, Side], Zone]


def is_evening(timetable: Timetable, now: datetime) -> bool:
    return now.astimezone(MOSCOW).time() >= timetable.risk_calculation_at


def is_watched(instrument: Specification) -> bool:
    """Spot, swaps and REPO against the rouble (RM 17.2)."""
    return instrument.quote == RUB and (instrument.is_plain_spot or bool(instrument.far))


def patience(bound: Bound, static: StaticParameters, *, in_the_evening: bool) -> timedelta:
    """How long prices must stay near the bound."""
    of_prices = static.u_evening if in_the_evening else static.u
    return timedelta(seconds=of_prices if bound.term is None else static.u_ir)


def zones(
    valuation: Valuation,
    instruments: Iterable[Specification],
    statics: Mapping[str, StaticParameters],
    *,
    in_the_evening: bool,
) -> Zones:
    """Rate bands are not watched in the evening (RM 17.6)."""
    found: dict[tuple[str, Side], Zone] = {}
    for instrument in instruments:
        static, dates = statics[instrument.base], valuation.value_dates(instrument)
        has_rate_band = not in_the_evening and valuation.published.risk(instrument.base).curve
        if static.monitoring and dates and (dates.far is None or has_rate_band):
            found |= {(instrument.code, side): _zone(valuation, instrument, dates, side, static) for side in Side}
    return found


def pressures(watched: Zones, prices: Iterable[BestPrice]) -> dict[Bound, Pressure]:
    near: dict[Bound, list[tuple[Zone, BestPrice]]] = defaultdict(list)
    for each in prices:
        if (zone := watched.get((each.instrument, each.side))) and zone.low <= each.price <= zone.high:
            near[zone.bound].append((zone, each))
    return {bound: _pressure(bound, found) for bound, found in near.items()}


def _zone(
    valuation: Valuation, instrument: Specification, dates: ValueDates, side: Side, static: StaticParameters
) -> Zone:
    """Bids press on upper bounds and asks on lower ones. Near is nearer than the reach, and never just at it."""
    parameters = valuation.published.risk(instrument.base)
    bound = Bound(parameters.asset, Direction.UP if side == Side.BUY else Direction.DOWN)
    carry = valuation.carry(parameters.asset, dates.near).mid
    if dates.far is None:
        level, offset, scale = bound.level_in(parameters), Fraction(carry), Fraction(1)
        if coupons := valuation.published.coupons.get(instrument.base):
            offset, scale = (
                net_per_cent(coupons, dates.near, Fraction(carry)),
                100 / Fraction(face_value(coupons, dates.near)),
            )
        reach = Fraction(static.w * (parameters.band[1] - parameters.band[0]))
    else:
        days = (dates.far - valuation.today).days
        level = bound._replace(term=days).level_in(parameters)
        offset, scale = Fraction(-carry), Fraction(parameters.price * days) / 36500
        if instrument.is_repo:
            offset, scale = Fraction(0), Fraction(1)
        least_risk = static.mm_delta if side == Side.BUY else static.sec_delta
        reach = Fraction(least_risk * static.w_ir) / Fraction(static.x_ir)
        bound = bound._replace(term=_nearest_key_term(parameters, days))
    ticks = (offset + scale * (Fraction(level) - bound.sign * reach)) / Fraction(instrument.tick)
    low, _fair, high = price_band(valuation, instrument, dates)
    if side == Side.BUY:
        low = max(low, (floor(ticks) + 1) * instrument.tick)
    else:
        high = min(high, (ceil(ticks) - 1) * instrument.tick)
    return Zone(bound, level, low, high, instrument.lot, offset, scale)


def _nearest_key_term(parameters: RiskParameters, days: int) -> int:
    return min((term.days for term in parameters.curve), key=lambda term: (abs(term - days), -term))


def _pressure(bound: Bound, near: list[tuple[Zone, BestPrice]]) -> Pressure:
    shown = [
        (round_ratio((Fraction(each.price) - zone.offset) / zone.scale, PLACES), zone.level) for zone, each in near
    ]
    best, level = min(shown, key=lambda both: (both[1] - both[0]) * bound.sign)
    members = tuple(sorted({each.member for _, each in near}))
    backers = {each.member for _, each in near if each.is_backed}
    units = sum((zone.lot * each.lots for zone, each in near), ZERO)
    return Pressure(trimmed(best), level, members, units, len(backers) >= LEAST_BACKERS)
