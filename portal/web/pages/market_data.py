"""The market data that risk parameters are worked out from. Members read it too."""

from datetime import timedelta

from django.db.models import OuterRef, Subquery
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext

from clearing.models import Asset, CouponPeriod, Dividend, Split
from clearing.queries.scope import visible
from clearing.rules.money import RUB
from portal.web.access import Visit, page
from portal.web.shell import show
from portal.web.tables import market_data as tables
from portal.web.tables.listing import Listing
from reports.renderers.charts import Line, time_chart
from risk.models import BestPrices, CurveDay, MarketPrice, PriceFlag, Proposal, RepoIndex, TradedRate
from risk.queries.histories import price_histories

CHARTED = timedelta(days=730)


def priced_asset(visit: Visit, code: str) -> Asset:
    return get_object_or_404(visible(Asset, visit.caller).exclude(code=RUB).select_related("security"), code=code)


@page()
def securities(visit: Visit) -> HttpResponseBase:
    newest = visible(MarketPrice, visit.caller).filter(asset=OuterRef("pk")).order_by("-date")[:1]
    listed = visible(Asset, visit.caller).filter(kind__in=Asset.SECURITIES).select_related("security")
    rows = listed.annotate(price=Subquery(newest.values("price")), price_date=Subquery(newest.values("date")))
    others = visible(Asset, visit.caller).exclude(kind__in=Asset.SECURITIES).exclude(code=RUB)
    context = {"securities": Listing(visit, "securities", tables.Securities, rows, 25), "others": others}
    return show(visit, "securities", context)


@page()
def security(visit: Visit, code: str) -> HttpResponseBase:
    """A currency or a metal has the same page, with its prices alone."""
    asset, caller = priced_asset(visit, code), visit.caller
    prices, splits = visible(MarketPrice, caller).filter(asset=asset), visible(Split, caller).filter(asset=asset)
    is_bond = asset.kind == Asset.Kind.BOND
    history = price_histories([code], last.date, last.date - CHARTED)[code] if (last := prices.first()) else {}
    name = gettext("Net price, % of face value") if is_bond else gettext("Price, RUB")
    held = visible(Proposal, caller).filter(asset=asset, status=Proposal.Status.HELD)
    context = {
        "asset": asset,
        "security": getattr(asset, "security", None),
        "chart_name": name,
        "chart": time_chart(name, [Line(name, list(history.items()))], width=700, height=230),
        "flagged": visible(PriceFlag, caller).filter(asset=asset, accepted_by="").count(),
        "held_in": held.values_list("run", flat=True).first(),
        "prices": Listing(visit, "prices", tables.Prices, prices, 10),
        "best": Listing(visit, "best", tables.BidsAndAsks, visible(BestPrices, caller).filter(asset=asset), 10),
    }
    if is_bond:
        coupons = visible(CouponPeriod, caller).filter(asset=asset)
        ahead = coupons.filter(end__gt=visit.present.today)
        context["coupons"] = Listing(visit, "coupons", tables.Coupons, ahead, 10)
        context["paid"] = Listing(visit, "paid", tables.Coupons, coupons.exclude(pk__in=ahead).order_by("-end"), 10)
    if asset.kind == Asset.Kind.SHARE:
        dividends = visible(Dividend, caller).filter(asset=asset)
        context["dividends"] = Listing(visit, "dividends", tables.Dividends, dividends, 10)
    if asset.kind == Asset.Kind.SHARE or splits.exists():
        context["splits"] = Listing(visit, "splits", tables.Splits, splits, 10)
    return show(visit, "listed_security", context)


@page()
def interest_rates(visit: Visit) -> HttpResponseBase:
    context = {
        "curves": Listing(visit, "curves", tables.Curves, visible(CurveDay, visit.caller), 10),
        "indices": Listing(visit, "indices", tables.Indices, visible(RepoIndex, visit.caller), 10),
        "traded": Listing(visit, "traded", tables.TradedRates, visible(TradedRate, visit.caller), 10),
    }
    return show(visit, "interest_rates", context)
