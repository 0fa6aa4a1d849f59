"""REPO deals once they are made: when they mature, calling an open one, their income, and deposits."""

from datetime import date

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponseBase
from django.utils.translation import gettext

from clearing.models import Income
from clearing.queries.open_repo import running_on
from clearing.queries.scope import visible
from clearing.rules.calendars import OPEN_TERM
from clearing.rules.figures import format_date
from clearing.rules.roles import Power
from exchange.commands.repo import CallRepo
from exchange.queries.repo import deposit_offers, deposits
from portal.maturities import ladder, maturing
from portal.web.access import ACTION, Audience, Visit, page
from portal.web.actions import attempt, back
from portal.web.maturity_chart import maturity_chart
from portal.web.pages.repo import DEALERS
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.repo import DepositOffers, Incomes, MaturingDeals, Maturities, MaturityScope


@page(DEALERS)
def maturities(visit: Visit) -> HttpResponseBase:
    scope = MaturityScope(visit.GET, maturing(visit.caller, visit.present.today), request=visit, prefix="of")
    rungs, open_ended = ladder(scope.qs), list(scope.qs.filter(instrument__far__startswith=OPEN_TERM))
    deals = scope.qs.annotate(runs_on=Q(number__in=running_on(visit.present.published, open_ended)))
    context = {
        "scope": scope.form,
        "chart": maturity_chart(rungs) if rungs else "",
        "ladder": Listing(visit, "ladder", Maturities, rungs, 15),
        "deals": Listing(visit, "deals", MaturingDeals, deals, 20),
    }
    return show(visit, "maturities", context)


@page(Audience.FIRMS, Power.TRADE, ACTION)
def call(visit: Visit, number: int) -> HttpResponseBase:
    if (result := attempt(visit, CallRepo, trade=number)) is not None:
        day = format_date(date.fromisoformat(result["far_date"]))
        messages.success(visit, gettext("Trade {number} is called, and ends on {day}.").format(number=number, day=day))
    return back(visit)


@page(DEALERS)
def income(visit: Visit) -> HttpResponseBase:
    rows = visible(Income, visit.caller).select_related("trade")
    return show(visit, "repo_income", {"income": Listing(visit, "income", Incomes, rows)})


@page(DEALERS)
def deposit_register(visit: Visit) -> HttpResponseBase:
    is_whole, rows = visit.GET.get("only") == "all", deposits(visit.caller)
    offers = deposit_offers(visit.caller, list(rows if is_whole else rows.filter(far_date__gte=visit.present.today)))
    return show(
        visit, "deposits", {"deposits": Listing(visit, "deposits", DepositOffers, offers), "is_whole": is_whole}
    )
