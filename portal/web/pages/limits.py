"""A Single Limit explained: what it is made of at any moment, and why it changed between two."""

from datetime import timedelta
from typing import Any

from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext

from clearing.models import SettlementAccount
from clearing.queries.limit_history import limit_history
from clearing.queries.past import as_of, calls_between, contributions, offers_open_at
from clearing.rules.attribution import Factor
from clearing.rules.money import RUB, ZERO
from clearing.rules.portfolio import Book
from clearing.rules.waterfall import waterfall
from portal.web.access import Audience, Visit, own_or_404, page
from portal.web.forms.moments import AmountForm, MomentForm, PeriodForm
from portal.web.limit_chart import LimitChart
from portal.web.limits import positions_of
from portal.web.shell import show, top_standings
from portal.web.tables.limits import Contributions, LimitSteps, PastOffers, PastPositions, PastRates
from portal.web.tables.listing import Listing
from portal.web.tables.market import Carries, CarryRow
from portal.web.waterfalls import FACTORS, change_rows, limit_rows, limit_url


@page(Audience.FIRMS)
def own_limit(visit: Visit) -> HttpResponseBase:
    tops = top_standings(visit)
    return redirect("limit", tops[0].register.code) if tops else redirect("accounts")


@page()
def limit(visit: Visit, code: str) -> HttpResponseBase:
    account, form = own_or_404(visit, SettlementAccount, code), MomentForm(visit)
    past = as_of(visit.present, visit.caller, account, form.moment)
    held = {slot.asset for slot in past.portfolio.balances}
    parameters = list(past.parameters.filter(asset__in=held))
    carries = [CarryRow(each.asset_id, *term) for each in parameters for term in each.parameters.curve]
    context = {
        "account": account,
        "form": form,
        "rows": limit_rows(code, waterfall(past.valuation, past.portfolio, past.orders), form.moment),
        "multipliers": past.valuation.multipliers(code),
        "calls": calls_between(visit.caller, account, past.at, past.at),
        "positions": Listing(visit, "positions", PastPositions, positions_of(past.valuation, past.portfolio)),
        "rates": Listing(visit, "rates", PastRates, parameters),
        "carries": Listing(visit, "carries", Carries, carries, 10),
        "offers": Listing(visit, "offers", PastOffers, offers_open_at(visit.caller, account, past.at), 10),
    }
    return show(visit, "limit", context)


@page()
def limit_amount(visit: Visit, code: str) -> HttpResponseBase:
    account, form = own_or_404(visit, SettlementAccount, code), AmountForm(visit)
    asked: dict[str, Any] = form.cleaned_data
    if (asset := asked.get("asset") or RUB) not in visit.present.published.decimals:
        raise Http404
    due = asked.get("due")
    book = Book.OBLIGATIONS if due else Book(asked.get("book") or Book.COLLATERAL)
    past = as_of(visit.present, visit.caller, account, form.moment)
    rows = contributions(visit.caller, account, past, asset, book, due)
    context = {
        "account": account,
        "asset": asset,
        "due": due,
        "is_debt": book is Book.DEBT,
        "at": form.moment,
        "back": limit_url(code, form.moment),
        "amount": sum((each.amount for each in rows), ZERO),
        "value": sum((each.value for each in rows), ZERO),
        "contributions": Listing(visit, "contributions", Contributions, rows),
    }
    return show(visit, "limit_amount", context)


@page()
def limit_changes(visit: Visit, code: str) -> HttpResponseBase:
    account, form = own_or_404(visit, SettlementAccount, code), PeriodForm(visit)
    history = limit_history(visit.present, visit.caller, account, *form.period)
    calls = calls_between(visit.caller, account, history.since, history.until)
    only = next((factor for factor in Factor if factor == visit.GET.get("part")), None)

    def narrowed(factor: Factor | None) -> str:
        query = visit.GET.copy()
        query.pop("steps-page", None)
        query["part"] = factor or ""
        return f"?{query.urlencode()}#steps"

    steps = [step for step in reversed(history.steps) if only in (None, step.factor)]
    periods = {gettext("Today"): 0, gettext("Since yesterday"): 1, gettext("7 days"): 6, gettext("30 days"): 29}
    context = {
        "account": account,
        "form": form,
        "periods": {label: (visit.present.today - timedelta(days)).isoformat() for label, days in periods.items()},
        "history": history,
        "change": history.closing - history.opening,
        "chart": LimitChart(history, calls),
        "rows": change_rows(history, narrowed),
        "only": only and FACTORS[only],
        "every_part": narrowed(None),
        "steps": Listing(visit, "steps", LimitSteps, steps, 25),
    }
    return show(visit, "limit_changes", context)
