"""Stored prices, as the methodology and the backtest read them."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from clearing.models import Split
from risk.models import MarketPrice
from risk.rules.splits import adjusted


def price_histories(assets: Collection[str], until: date, since: date = date.min) -> dict[str, dict[date, Decimal]]:
    """Oldest first, in the shares that there are on the last day."""
    prices: dict[str, dict[date, Decimal]] = defaultdict(dict)
    stored = MarketPrice.objects.filter(asset__in=assets, date__range=(since, until)).order_by("asset_id", "date")
    for asset, day, price in stored.values_list("asset", "date", "price"):
        prices[asset][day] = price
    splits: dict[str, dict[date, Decimal]] = defaultdict(dict)
    for each in Split.objects.filter(asset__in=assets, date__lte=until):
        splits[each.asset_id][each.date] = each.ratio
    return {asset: adjusted(history, splits[asset]) for asset, history in prices.items()}
