"""A member's first page: its limits, its collateral, and what to pay by when."""

from datetime import timedelta

from django.http import HttpResponseBase
from django.shortcuts import redirect

from clearing.models import Notice, Trade
from clearing.queries.scope import visible
from portal.dues import Schedule
from portal.web.access import Visit, page
from portal.web.day import day_plan
from portal.web.limits import Explained
from portal.web.shell import show, top_standings
from portal.web.tables.collateral import Dues, TopHoldings, holdings
from portal.web.tables.listing import Listing
from portal.web.tables.sessions import RecentStatements
from portal.web.tables.trading import RecentTrades
from reports.models import Report

NOTICES_STAND_FOR = timedelta(days=1)


@page()
def home(visit: Visit) -> HttpResponseBase:
    if visit.caller.is_house:
        return redirect("console")
    caller, present, tops = visit.caller, visit.present, top_standings(visit)
    schedule = Schedule(present)
    dues = [due for top in tops for due in schedule.dues(top.account)]
    dues.sort(key=lambda due: (not due.missing, due.at))
    held = [row for top in tops for row in holdings(present, top.account)]
    context = {
        "tops": tops,
        "limits": [Explained(present.valuation, top) for top in tops],
        "notices": visible(Notice, caller).filter(at__gt=present.now - NOTICES_STAND_FOR)[:5],
        "day": day_plan(present),
        "dues": Listing(visit, "dues", Dues, dues, 8),
        "holdings": Listing(visit, "holdings", TopHoldings, held, 6),
        "trades": Listing(visit, "trades", RecentTrades, visible(Trade, caller), 6),
        "statements": Listing(visit, "statements", RecentStatements, visible(Report, caller), 6),
    }
    return show(visit, "overview", context)
