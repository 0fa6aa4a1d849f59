"""Assets with their terms, and what the market showed of them, as the methodology reads them."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal

from clearing.models import Asset, CouponPeriod, Security, Split
from clearing.rules.coupons import Coupon
from clearing.rules.money import RUB
from risk.models import BestPrices, MarketPrice
from risk.rules.price_evaluation import Prices
from risk.rules.static_parameters import StaticParameters
from risk.rules.subjects import BOND, Observed, Subject

History = dict[date, Observed]


def subjects(static: Mapping[str, StaticParameters], day: date) -> dict[str, Subject]:
    """Those assets, by code, with their splits up to that day."""
    coupons: dict[str, list[Coupon]] = defaultdict(list)
    periods = CouponPeriod.objects.order_by("asset_id", "end")
    for asset, start, end, interest, repaid in periods.values_list("asset", "start", "end", "interest", "repaid"):
        coupons[asset].append(Coupon(start, end, interest, repaid))
    splits: dict[str, dict[date, Decimal]] = defaultdict(dict)
    for split in Split.objects.filter(date__lte=day).order_by("date"):
        splits[split.asset_id][split.date] = split.ratio
    securities = Security.objects.in_bulk()
    found = {}
    for code, kind in Asset.objects.values_list("code", "kind"):
        if code in static:
            terms = securities.get(code) or Security()
            currency = terms.face_currency if kind == BOND else RUB
            found[code] = Subject(
                code, kind, static[code], terms.lot, terms.issuer, currency, terms.matures, coupons[code], splits[code]
            )
    return found


def observed(assets: Collection[str], since: date, until: date) -> dict[str, History]:
    """On the days from one to the other."""
    found: dict[str, History] = {code: {} for code in assets}
    within = {"asset__in": list(assets), "date__range": (since, until)}
    traded = MarketPrice.objects.filter(**within).order_by().values_list("asset", "date", "price", "turnover")
    for asset, day, price, turnover in traded.iterator(chunk_size=20_000):
        found[asset][day] = Observed(Prices(price), turnover)
    best = BestPrices.objects.filter(**within).order_by().values_list("asset", "date", "is_external", "bid", "ask")
    for asset, day, is_external, bid, ask in best.iterator(chunk_size=20_000):
        prices, turnover, outside_bid, outside_ask = found[asset].get(day) or Observed()
        found[asset][day] = (
            Observed(prices, turnover, bid, ask)
            if is_external
            else Observed(Prices(prices.traded, bid, ask), turnover, outside_bid, outside_ask)
        )
    return found
