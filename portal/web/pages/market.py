"""What the house has published."""

from datetime import timedelta

from django.contrib.auth.decorators import login_not_required
from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Case, OuterRef, When
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from clearing.models import Asset, CalendarDay, ParameterSet
from clearing.queries.market import present, standing_parameters
from clearing.queries.scope import visible
from otc.queries.offers import listings
from portal.web.access import Visit, page
from portal.web.day import day_plan
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.market import Carries, CarryRow, Holidays, Instruments, Rates

TREND = timedelta(days=30)
TREND_POINTS = 60
YEAR = timedelta(days=365)


@page()
def market(visit: Visit) -> HttpResponseBase:
    now, published = visit.present, visit.present.published
    unlike_securities = sorted(
        published.parameters.keys() - published.securities
    )  # whose curves are on their own pages
    carries = [CarryRow(asset, *term) for asset in unlike_securities for term in published.risk(asset).curve]
    days = visible(CalendarDay, visit.caller).filter(date__range=(now.today, now.today + YEAR))
    in_force = {(day.date, day.asset_id): day for day in days}  # an override comes after the day that it beats
    context = {
        "day": day_plan(now),
        "rates": rates(visit),
        "instruments": Listing(visit, "instruments", Instruments, listings(now)),
        "carries": Listing(visit, "carries", Carries, carries, 10),
        "holidays": Listing(visit, "holidays", Holidays, list(in_force.values()), 10),
        "spread_groups": published.spread_groups.values(),
    }
    return show(visit, "market", context)


@login_not_required
@require_safe
def instruments(request: HttpRequest) -> HttpResponseBase:
    """The List and the specifications are public (CR 9.3). Prices and bands are for members."""
    now = present()
    listed = [(each, now.published.hours_of(each.instrument)) for each in listings(now)]
    return render(request, "portal/instruments.html", {"present": now, "listed": listed})


def rates(visit: Visit) -> Listing:
    """Currencies and metals first, and bonds last. The database pages them, and reads one page's trends."""
    versions = visible(ParameterSet, visit.caller)
    recent = versions.filter(asset=OuterRef("asset"), published_at__gt=visit.present.now - TREND)
    prices = recent.exclude(origin=ParameterSet.Origin.WIDENED).order_by("-journal").values("price")[:TREND_POINTS]
    standing = versions.filter(pk__in=standing_parameters().values("pk"))
    place = Case(When(asset__kind=Asset.Kind.BOND, then=2), When(asset__kind__in=Asset.SECURITIES, then=1), default=0)
    standing = standing.alias(place=place).order_by("place", "asset_id")
    return Listing(visit, "rates", Rates, standing.annotate(history=ArraySubquery(prices)), 20)
