"""Settlement REPO Rates (RM 13), in per cent a year. For a currency or a metal they are its swap rates."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from clearing.rules.money import ONE, ZERO, round_to

# A rate or a zero curve stands in for those of later days for this long.
STANDS_FOR = timedelta(days=14)
RATE_PLACES = 2

ByTerm = Mapping[int, Decimal]


class RepoTrade(NamedTuple):
    """Anonymous, for one key term. `swap` is its currency's swap price for that term, in RUB for one unit."""

    rate: Decimal
    volume: Decimal
    central_rate: Decimal = ONE
    swap: Decimal = ZERO


def weighted_rate(trades: Iterable[RepoTrade], days: int) -> Decimal | None:
    """RM 13.2-13.5: each currency's mean, turned into a RUB rate to 2 places, and weighted by volume in RUB."""
    by_currency = defaultdict(list)
    for each in trades:
        if each.volume:
            by_currency[each.central_rate, each.swap].append(each)
    value = roubles = ZERO
    for (central_rate, swap), alike in by_currency.items():
        volume = sum(each.volume for each in alike)
        mean = sum((each.rate * each.volume for each in alike), ZERO) / volume
        value += (
            round_to((100 + mean) * _swap_growth(swap, central_rate, days) - 100, RATE_PLACES) * volume * central_rate
        )
        roubles += volume * central_rate
    return value / roubles if roubles else None


def own_rate(index: Decimal, *traded: Decimal | None) -> Decimal:
    """RM 13.6: the least of the indicator, the day's weighted average and its last rate."""
    return min([index, *(each for each in traded if each is not None)])


def rate_in_currency(index: Decimal, swap: Decimal, central_rate: Decimal, days: int) -> Decimal:
    """RM 13.7, to 2 places. In RUB, the Settlement REPO Rate is the indicator itself."""
    return round_to((100 + index) / _swap_growth(swap, central_rate, days) - 100, RATE_PLACES)


def _swap_growth(swap: Decimal, central_rate: Decimal, days: int) -> Decimal:
    return 1 + 365 * swap / (central_rate * days)


def interpolated(rates: ByTerm, days: int) -> Decimal:
    """RM 13.10, to 2 places: linear between the terms that there are, and flat beyond them."""
    terms = sorted(rates)
    for before, after in pairwise(terms):
        if before < days < after:
            share = (rates[after] - rates[before]) * (days - before) / (after - before)
            return round_to(rates[before] + share, RATE_PLACES)
    return round_to(rates[min(max(days, terms[0]), terms[-1])], RATE_PLACES)


def indicator(families: Sequence[Mapping[date, ByTerm]], spare: Mapping[date, ByTerm]) -> dict[date, ByTerm]:
    """RM 13.6, 13.8: on each day and for each term, the mean of those families that have it, or else the spare's."""
    found: dict[date, ByTerm] = {}
    for day in set(spare).union(*families):
        given = defaultdict(list)
        for family in families:
            for days, rate in family.get(day, {}).items():
                given[days].append(rate)
        found[day] = {**spare.get(day, {}), **{days: sum(each, ZERO) / len(each) for days, each in given.items()}}
    return found


class RateHistory:
    """An indicator over time. A term that a day lacks has its last value, while that is recent (RM 13.6)."""

    def __init__(self, published: Mapping[date, ByTerm]) -> None:
        self.days = sorted(published)
        self._latest: list[dict[int, tuple[date, Decimal]]] = [{}]
        for day in self.days:
            self._latest.append(self._latest[-1] | {days: (day, rate) for days, rate in published[day].items()})
        self._found: dict[tuple[date, tuple[int, ...]], list[Decimal]] = {}

    def on(self, day: date, terms: Sequence[int]) -> list[Decimal]:
        """The rate for each term; or none."""
        if (key := (day, tuple(terms))) not in self._found:
            latest = self._latest[bisect_right(self.days, day)]
            recent = {days: rate for days, (dated, rate) in latest.items() if day - dated <= STANDS_FOR}
            self._found[key] = [interpolated(recent, days) for days in terms] if recent else []
        return self._found[key]
