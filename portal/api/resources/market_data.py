"""Securities, their events, interest rates, and flagged prices. All come in through `prices/`."""

from decimal import Decimal
from typing import Any

from django.db.models import F, Q, QuerySet

from clearing.commands.path.terms import CodeOf, Name
from clearing.models import Asset, CouponPeriod, Dividend, Security, Split
from clearing.queries.scope import visible
from portal.api.operations import Action, Call
from portal.api.paging import DatedPage, Listing, Page
from portal.api.routes import Routes
from portal.api.shapes import field_of, register_shape
from risk.commands.corrections import (
    AcceptPriceFlag,
    RecordDividend,
    RecordSplit,
    RemoveDividend,
    RemovePrice,
    RemoveSplit,
)
from risk.models import BestPrices, CurveDay, PriceFlag, RepoIndex, TradedRate
from risk.rules.price_flags import FlagKind

SECURITY = register_shape(
    "Security",
    Security,
    ("asset", "isin", "issuer", "board", "lot", "tick", "face_value", "face_currency", "matures"),
    asset_name=field_of(str),
    kind=field_of(str),
)
COUPON = register_shape("Coupon", CouponPeriod, ("asset", "start", "end", "interest", "repaid", "is_estimate"))
SPLIT = register_shape("Split", Split, ("asset", "date", "ratio"))
DIVIDEND = register_shape("Dividend", Dividend, ("asset", "record_date", "amount", "currency"))
BEST_PRICES = register_shape("BidAndAsk", BestPrices, ("asset", "date", "bid", "ask", "is_external"))
CURVE = register_shape(
    "ZeroCurve",
    CurveDay,
    ("currency", "date", "is_fitted"),
    figures=field_of(list[Decimal], help_text="B1, B2, B3, T1, and G1 to G9."),
)
INDEX = register_shape("RepoIndex", RepoIndex, ("family", "days", "date", "rate"))
TRADED_RATE = register_shape("TradedRate", TradedRate, ("asset", "days", "date", "rate", "close"))
FLAG = register_shape(
    "PriceFlag", PriceFlag, ("asset", "date", "kind", "price", "since", "earlier", "ratio", "accepted_by", "reason")
)


class SecuritiesFilter(Page):
    asset: CodeOf | None = None
    kind: Asset.Kind | None = None
    isin: CodeOf | None = None
    issuer: Name | None = None


class OfAssetFilter(DatedPage):
    asset: CodeOf | None = None


class CouponFilter(OfAssetFilter):
    lookups = {"date_from": "end__gte", "date_to": "end__lte"}


class DividendFilter(OfAssetFilter):
    lookups = {"date_from": "record_date__gte", "date_to": "record_date__lte"}


class CurveFilter(DatedPage):
    currency: CodeOf | None = None


class IndexFilter(DatedPage):
    family: CodeOf | None = None


class FlagFilter(OfAssetFilter):
    lookups = DatedPage.lookups | {"is_open": lambda is_open: Q(accepted_by="", _negated=not is_open)}

    kind: FlagKind | None = None
    is_open: bool | None = None


def list_securities(call: Call) -> QuerySet[Any]:
    """Their reference data."""
    return visible(Security, call.caller).annotate(asset_name=F("asset__name"), kind=F("asset__kind"))


def list_coupons(call: Call) -> QuerySet[CouponPeriod]:
    """What one bond pays on each period's last day, in the currency of its face value."""
    return visible(CouponPeriod, call.caller)


def list_splits(call: Call) -> QuerySet[Split]:
    """`date` is the first day at the new price; `ratio` is the new shares for one old."""
    return visible(Split, call.caller)


def list_dividends(call: Call) -> QuerySet[Dividend]:
    return visible(Dividend, call.caller)


def list_best_prices(call: Call) -> QuerySet[BestPrices]:
    """Each day's best bid and ask, in the units of the asset's prices."""
    return visible(BestPrices, call.caller)


def list_zero_curves(call: Call) -> QuerySet[CurveDay]:
    return visible(CurveDay, call.caller)


def list_repo_indices(call: Call) -> QuerySet[RepoIndex]:
    """In per cent a year."""
    return visible(RepoIndex, call.caller)


def list_traded_rates(call: Call) -> QuerySet[TradedRate]:
    """Securities' REPO rates, and the swap rates of currencies and metals, in per cent a year."""
    return visible(TradedRate, call.caller)


def list_price_flags(call: Call) -> QuerySet[PriceFlag]:
    """Stored prices that look wrong. Only the house sees any."""
    return visible(PriceFlag, call.caller)


routes = Routes("Market data")
routes.add("securities/", "securities", Listing(list_securities, SECURITY, SecuritiesFilter, key="asset_id"))
routes.add("coupons/", "coupons", Listing(list_coupons, COUPON, CouponFilter))
routes.add("splits/", "splits", Listing(list_splits, SPLIT, OfAssetFilter), Action("record_split", RecordSplit))
routes.add("splits/remove/", "splits-remove", Action("remove_split", RemoveSplit))
routes.add(
    "dividends/",
    "dividends",
    Listing(list_dividends, DIVIDEND, DividendFilter),
    Action("record_dividend", RecordDividend),
)
routes.add("dividends/remove/", "dividends-remove", Action("remove_dividend", RemoveDividend))
routes.add("best-prices/", "best-prices", Listing(list_best_prices, BEST_PRICES, OfAssetFilter))
routes.add("zero-curves/", "zero-curves", Listing(list_zero_curves, CURVE, CurveFilter))
routes.add("repo-indices/", "repo-indices", Listing(list_repo_indices, INDEX, IndexFilter))
routes.add("traded-rates/", "traded-rates", Listing(list_traded_rates, TRADED_RATE, OfAssetFilter))
routes.add("prices/remove/", "prices-remove", Action("remove_price", RemovePrice))
routes.add("price-flags/", "price-flags", Listing(list_price_flags, FLAG, FlagFilter))
routes.add("price-flags/accept/", "price-flags-accept", Action("accept_price_flag", AcceptPriceFlag))
