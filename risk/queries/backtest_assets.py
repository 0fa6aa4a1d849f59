"""Assets' stored prices through a backtest's period, with the rates that each evening would have had, or had."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from math import prod
from typing import NamedTuple

import holidays
from django.db.models import Exists, OuterRef, QuerySet

from clearing.models import Asset, CalendarDay, ParameterSet, Security, Split
from clearing.queries.market import Present
from clearing.rules.calendars import DAY, MOSCOW, Calendar, business_date
from clearing.rules.money import RUB
from risk.models import Backtest, MarketPrice
from risk.queries.backtest_rates import Rated, rate_bonds, rate_shares
from risk.rules.backtest_days import Basis, Cover, History
from risk.rules.static_parameters import StaticParameters

ASSETS_AT_ONCE = 40
KINDS = (Asset.Kind.CURRENCY, Asset.Kind.METAL, Asset.Kind.SHARE, Asset.Kind.BOND)
_NO_LIMITS = (Decimal("Infinity"), Decimal("Infinity"))

Compared = Mapping[Basis, Mapping[str, StaticParameters]]
Rate = Callable[[Mapping[str, StaticParameters], date, Calendar], dict[str, Rated]]


def chosen_assets(kind: str | None, codes: Collection[str], since: date, until: date) -> QuerySet[Asset]:
    """Those named; or else all of the kind, or of any kind, that have a price in the period."""
    if codes:
        return Asset.objects.filter(code__in=codes)
    priced = MarketPrice.objects.filter(asset=OuterRef("pk"), date__range=(since, until))
    return Asset.objects.filter(Exists(priced), kind__in=[kind] if kind else KINDS).exclude(code=RUB)


def past_calendar(last_year: int) -> Calendar:
    """The rouble's in the years for which it is loaded, and Russia's official days off in the others."""
    own = list(CalendarDay.objects.filter(asset=RUB).order_by("is_override"))
    loaded = {each.date.year for each in own if not each.is_override}
    official = holidays.country_holidays("RU", years=set(range(1991, last_year + 1)) - loaded)
    return Calendar(dict.fromkeys(official, False) | {each.date: each.is_open for each in own})


def splits_of(assets: Collection[str], until: date) -> dict[str, dict[date, Decimal]]:
    splits: dict[str, dict[date, Decimal]] = defaultdict(dict)
    for each in Split.objects.filter(asset__in=assets, date__lte=until):
        splits[each.asset_id][each.date] = each.ratio
    return splits


def histories(
    backtest: Backtest, assets: Collection[Asset], compared: Compared, now: Present
) -> Iterator[tuple[str, History]]:
    """A few assets are read at a time. Rates are worked out from the first price, wherever the period begins."""
    today = business_date(backtest.at)
    calendar = past_calendar(today.year + 1)
    for rate, codes in _batches(assets):
        rated = {
            basis: rate({code: parameters[code] for code in codes}, today, calendar)
            for basis, parameters in compared.items()
        }
        published = _publications(backtest, codes, now.published.timetable.risk_calculation_at)
        splits = splits_of(codes, today)
        for code in codes:
            current = rated[Basis.CURRENT][code]
            tried = {day: move for day, move in current.moves.items() if backtest.date_from <= day <= backtest.date_to}
            covers = {
                basis: _covers(each[code].rates, tried, _limits(compared[basis][code], code, now))
                for basis, each in rated.items()
            }
            covers[Basis.PUBLISHED] = _standing(published[code], tried, splits[code])
            yield code, History({day: current.prices[day] for day in tried}, tried, covers)


def _batches(assets: Collection[Asset]) -> Iterator[tuple[Rate, list[str]]]:
    """An issuer's bonds are evaluated together, so they come together."""
    bonds = [each.code for each in assets if each.kind == Asset.Kind.BOND]
    issuers = dict(Security.objects.filter(asset__in=bonds).values_list("asset", "issuer"))
    bonds.sort(key=lambda code: issuers.get(code, ""))
    others = [each.code for each in assets if each.kind != Asset.Kind.BOND]
    for rate, codes in ((rate_shares, others), (rate_bonds, bonds)):
        yield from ((rate, codes[start : start + ASSETS_AT_ONCE]) for start in range(0, len(codes), ASSETS_AT_ONCE))


def _limits(parameters: StaticParameters, asset: str, now: Present) -> Sequence[Decimal]:
    """The static ones, or else the published. With neither, all is in the first tier, which flatters no rate."""
    if parameters.lk2:
        return parameters.lk1, parameters.lk2
    standing = now.published.parameters.get(asset)
    return standing.limits if standing else _NO_LIMITS


def _covers(
    rates: Mapping[date, Sequence[Decimal]], days: Collection[date], limits: Sequence[Decimal]
) -> dict[date, Cover]:
    """Days with the same rates share one, since thousands of assets' days may be held at once."""
    shared = {each: Cover(each, limits) for each in set(map(tuple, rates.values()))}
    return {day: shared[tuple(rates[day])] for day in days if day in rates}


class _Publication(NamedTuple):
    date: date
    is_evening_widening: bool
    cover: Cover


def _publications(backtest: Backtest, assets: Collection[str], evening: time) -> dict[str, list[_Publication]]:
    end = datetime.combine(backtest.date_to + DAY, time(), MOSCOW)
    found: dict[str, list[_Publication]] = defaultdict(list)
    for each in ParameterSet.objects.filter(asset__in=assets, published_at__lt=end).order_by("journal").iterator():
        is_late = each.origin == ParameterSet.Origin.WIDENED and each.published_at.astimezone(MOSCOW).time() >= evening
        cover = Cover((each.s1, each.s2, each.s3), (each.lk1, each.lk2), (each.widened_down, each.widened_up))
        found[each.asset_id].append(_Publication(business_date(each.published_at), is_late, cover))
    return found


def _standing(
    publications: Sequence[_Publication], days: Collection[date], splits: Mapping[date, Decimal]
) -> dict[date, Cover]:
    """What stood at each day's end. That evening's own widenings answer the very move on trial, and do not count."""
    covers, waiting, newest = {}, list(publications[::-1]), None
    for day in days:
        standing = newest
        while waiting and waiting[-1].date <= day:
            published_on, is_evening_widening, newest = waiting.pop()
            if published_on < day or not is_evening_widening:
                standing = newest
        if standing:
            ratio = prod(ratio for at, ratio in splits.items() if at > day)
            covers[day] = standing._replace(limits=[each * ratio for each in standing.limits])
    return covers
