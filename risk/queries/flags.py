"""Flagged prices: those that hold an asset back, and those that a change of prices would raise."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, Subquery

from clearing.models import Asset, Security, Split
from clearing.rules.money import as_text
from risk.models import MarketPrice, PriceFlag
from risk.models.storing import prices_from
from risk.price_files.records import MarketData
from risk.rules.assessment import Hold
from risk.rules.price_flags import EQUAL_PRICES, FlagKind, find_flags, flag_if_old

History = dict[str, dict[date, Decimal]]

HOLDS_FOR = timedelta(days=30)


def holds(day: date, assets: Collection[str]) -> dict[str, Hold]:
    """The assets with a recent jump that is neither explained nor accepted, each with its earliest."""
    jumps = PriceFlag.objects.filter(kind=FlagKind.JUMP, accepted_by="", date__range=(day - HOLDS_FOR, day))
    wanted = set(assets)
    return {
        each.asset_id: Hold(
            code="jump",
            values={"date": each.date.isoformat(), "earlier": as_text(each.earlier), "price": as_text(each.price)},
        )
        for each in jumps.order_by("-date")
        if each.asset_id in wanted
    }


def flags_from(since: Mapping[str, date]) -> list[PriceFlag]:
    """Unsaved: those that each asset's stored prices raise from its date on."""
    return _flags(since, prices_from(since, EQUAL_PRICES), _splits(since), _bonds())


def old_prices(today: date) -> list[PriceFlag]:
    """Unsaved: one for each asset whose newest price is old, unless it has matured."""
    newest = MarketPrice.objects.filter(asset=OuterRef("pk")).order_by("-date")[:1]
    assets = Asset.objects.exclude(code__in=Security.objects.filter(matures__lte=today).values("asset")).annotate(
        day=Subquery(newest.values("date")), price=Subquery(newest.values("price"))
    )
    return [
        PriceFlag.of(asset, flag)
        for asset, kind, day, price in assets.values_list("code", "kind", "day", "price")
        if day and (flag := flag_if_old(day, price, today, is_bond=kind == Asset.Kind.BOND))
    ]


def foreseen_flags(data: MarketData, today: date) -> list[PriceFlag]:
    """Unsaved: those that would be open on the file's assets, from its dates on, once it is stored."""
    since = earliest((each.asset, each.date) for dated in (data.prices, data.splits) for each in dated)
    bonds = _bonds() | {each.asset for each in data.securities if each.kind == "bond"}
    prices, splits = prices_from(since, EQUAL_PRICES), _splits(since)
    _add(data, prices, splits)
    accepted = {terms_of(each) for each in PriceFlag.objects.filter(asset__in=since).exclude(accepted_by="")}
    flags = [*_flags(since, prices, splits, bonds), *_old(prices, today, bonds)]
    return _gravest_first(each for each in flags if terms_of(each) not in accepted)


def flags_within(data: MarketData, bonds: Collection[str]) -> list[PriceFlag]:
    """With no database or clock: a price is old if the file's other assets go on without it."""
    prices: History = defaultdict(dict)
    splits: History = defaultdict(dict)
    _add(data, prices, splits)
    last = max((each.date for each in data.prices), default=date.min)
    return _gravest_first([*_flags(dict.fromkeys(prices, date.min), prices, splits, bonds), *_old(prices, last, bonds)])


def earliest(dated: Iterable[tuple[Any, ...]]) -> dict[str, date]:
    """Of (asset, date) pairs."""
    return dict(sorted(dated, reverse=True))


def terms_of(flag: PriceFlag) -> tuple[Any, ...]:
    return flag.asset_id, flag.date, str(flag.kind), flag.price, flag.since, flag.earlier, flag.ratio


def _add(data: MarketData, prices: History, splits: History) -> None:
    for price in data.prices:
        prices[price.asset][price.date] = price.price
    for split in data.splits:
        splits[split.asset][split.date] = split.ratio


def _flags(since: Mapping[str, date], prices: History, splits: History, bonds: Collection[str]) -> list[PriceFlag]:
    return [
        PriceFlag.of(asset, flag)
        for asset, first in sorted(since.items())
        for flag in find_flags(prices[asset], splits[asset], is_bond=asset in bonds)
        if flag.date >= first
    ]


def _old(prices: History, today: date, bonds: Collection[str]) -> list[PriceFlag]:
    return [
        PriceFlag.of(asset, flag)
        for asset, history in prices.items()
        if history and (flag := flag_if_old(*max(history.items()), today, is_bond=asset in bonds))
    ]


def _gravest_first(flags: Iterable[PriceFlag]) -> list[PriceFlag]:
    return sorted(flags, key=lambda each: (each.kind != FlagKind.JUMP, -each.date.toordinal(), each.asset_id))


def _splits(assets: Collection[str]) -> History:
    splits: History = defaultdict(dict)
    for asset, day, ratio in Split.objects.filter(asset__in=assets).values_list("asset", "date", "ratio"):
        splits[asset][day] = ratio
    return splits


def _bonds() -> set[str]:
    return set(Asset.objects.filter(kind=Asset.Kind.BOND).values_list("code", flat=True))
