"""Assets' whole histories under one set of static parameters. No day's rates depend on a later price."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from clearing.models import CouponPeriod, Security
from clearing.rules.calendars import DAY, Calendar, roll
from clearing.rules.money import ONE, RUB, accumulate
from risk.queries.bond_histories import bond_histories
from risk.queries.histories import price_histories
from risk.rules.backtest import moves
from risk.rules.market_rates import rate_history
from risk.rules.next_day import days_off_of
from risk.rules.static_parameters import StaticParameters


class Rated(NamedTuple):
    prices: Mapping[date, Decimal]  # in RUB, and in today's shares
    moves: Mapping[date, Decimal]
    rates: Mapping[date, Sequence[Decimal]]


def rate_shares(parameters: Mapping[str, StaticParameters], until: date, calendar: Calendar) -> dict[str, Rated]:
    """Currencies and metals too."""
    stored, days_off, found = price_histories(parameters, until), days_off_of(calendar), {}
    for code, static in parameters.items():
        prices = stored.get(code, {})
        rates = {day.date: day.rates for day in rate_history(prices, days_off, static)}
        found[code] = Rated(prices, moves(prices), rates)
    return found


def rate_bonds(parameters: Mapping[str, StaticParameters], until: date, calendar: Calendar) -> dict[str, Rated]:
    """A bond's price is its gross evaluation (RM 8.10), at the last stored price of its currency."""
    evaluated = bond_histories(parameters, until, parameters, calendar)
    currencies = dict(Security.objects.filter(asset__in=parameters).values_list("asset", "face_currency"))
    exchange = price_histories(set(currencies.values()), until) | {RUB: {date.min: ONE}}
    coupons: dict[str, list[CouponPeriod]] = defaultdict(list)
    for each in CouponPeriod.objects.filter(asset__in=parameters):
        coupons[each.asset_id].append(each)
    found = {}
    for code in parameters:
        evenings = evaluated.get(code, {})
        in_roubles = _last_known(exchange.get(currencies.get(code, RUB), {}), sorted(evenings))
        prices = {day: evenings[day][0] * rate for day, rate in in_roubles.items()}
        paid = {day: amount * in_roubles[day] for day, amount in _paid(coupons[code], list(prices), calendar).items()}
        found[code] = Rated(prices, moves(prices, paid), {day: evenings[day][1] for day in prices})
    return found


def _last_known(prices: Mapping[date, Decimal], days: Sequence[date]) -> dict[date, Decimal]:
    priced = sorted(prices)
    return {day: prices[priced[count - 1]] for day in days if (count := bisect_right(priced, day))}


def _paid(coupons: Sequence[CouponPeriod], days: Sequence[date], calendar: Calendar) -> dict[date, Decimal]:
    """An evening's price is for the next Settlement Day, so a payment leaves it on the evening before it is due."""
    paid: dict[date, Decimal] = {}
    for each in coupons:
        place = bisect_left(days, each.end, key=lambda day: roll(day + DAY, [calendar]))
        if place < len(days):
            accumulate(paid, days[place], each.interest + each.repaid)
    return paid
