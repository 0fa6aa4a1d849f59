"""The REPO books, and the screen of one: the ticket with both its legs, the rates, and one's own offers and deals."""

from typing import Any

from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext

from clearing.commands import Result
from clearing.models import Instrument, Order, Trade
from clearing.models.orders import OF_REPO
from clearing.queries.depth import depths
from clearing.queries.orders import open_at
from clearing.queries.scope import visible
from clearing.rules.figures import places_of
from clearing.rules.instruments import Specification
from clearing.rules.money import round_to
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Power
from exchange.queries.market_data import trading_days
from otc.queries.offers import Listing as Listed
from otc.queries.offers import incoming_offers, listings
from otc.rules.offers import check_dates, check_terms
from portal.repo_preview import repo_day, try_repo
from portal.web.access import FORM, Audience, Visit, own_or_404, page
from portal.web.depth import RUNGS, best_prices, depth_context, follow, state_of
from portal.web.forms.offers import AcceptOn
from portal.web.forms.repo import RepoTicket, Way
from portal.web.forms.tickets import client_context, ticket_context
from portal.web.pages import books, desk
from portal.web.preview import in_words
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.repo import IncomingRepos, RepoBook, RepoBooks, RepoOrders, RepoTrades
from portal.what_if.sandbox import Sandbox

DEALERS = Audience.FIRMS | Audience.HOUSE
MOST_FOLLOWED = 50


@page(DEALERS)
def repo(visit: Visit) -> HttpResponseBase:
    """With a `security` it leads to that one's book: of the same `code`, if it has one."""
    present, listed = visit.present, _listed(visit)
    if chosen := [each.instrument for each in listed if each.instrument.base == visit.GET.get("security")]:
        return redirect("repo-book", min(chosen, key=lambda each: each.settlement_code != visit.GET.get("code")).code)
    codes, days, rows = [each.instrument.code for each in listed], trading_days(present, present.today), []
    for (instrument, dates, _rate, band), depth in zip(listed, depths(codes, present.now, levels=RUNGS), strict=True):
        near, far = dates or (None, None)
        (bid, ask), day = best_prices(depth), days.get(instrument.code)
        low, high = (band.low, band.high) if band else (None, None)
        about = instrument.code, instrument.base, instrument.settlement_code, state_of(visit, instrument)
        term = (far - near).days if near and far else None
        rows.append(RepoBook(*about, near, far, term, low, high, bid, ask, day.last if day else None))
    follow(visit, *codes[:MOST_FOLLOWED])
    context = {"books": Listing(visit, "books", RepoBooks, rows, 15), **_own(visit)}
    return show(visit, "repo", context | (client_context(visit) if "incoming" in context else {}))


@page(DEALERS, methods=FORM)
def book(visit: Visit, code: str) -> HttpResponseBase:
    present, row = visit.present, _repo_or_404(visit, code)
    instrument, listed = row.specification, [each.instrument for each in _listed(visit)]
    context = ticket_context(RepoTicket(visit), outcome) if visit.caller.may(Power.TRADE) else {}
    day = trading_days(present, present.today, [code]).get(code)
    context |= depth_context(visit, instrument) | _today(visit, instrument) | _own(visit)
    context |= {
        "name": row.name or row.base.name,
        "securities": list(dict.fromkeys(each.base for each in listed)),
        "codes": [each for each in listed if each.base == instrument.base],
        "day": day,
        "average": day and round_to(day.weighted_average, places_of(instrument.tick)),
    }
    return show(visit, "repo_book", context)


@page(Audience.FIRMS)
def preview(visit: Visit, code: str) -> HttpResponseBase:
    instrument = _repo_or_404(visit, code).specification
    ticket = RepoTicket(visit, data=visit.GET)
    ticket.is_valid()
    way = ticket.cleaned_data.get("way")
    context = {"instrument": instrument, "way": way, "has_rate": ticket.cleaned_data.get("price") is not None}
    if intents := ticket.intents():
        sandbox = Sandbox(visit.present, visit.caller, trade_accounts={each.trade_account for each in intents})
        tried = try_repo(sandbox, *intents)
        context |= {"tried": tried, "problem": tried.refusal and in_words(tried.refusal)}
        context["is_on_book"] = way in (Way.ORDER, Way.DEPOSIT)
    return render(visit, "portal/parts/repo_preview.html", context)


def outcome(result: Result) -> str:
    if "counter_trade" in result:
        return gettext("Traded: trades {trade} and {counter_trade}.").format_map(result)
    return (books.outcome if "order" in result else desk.outcome)(result)


def _listed(visit: Visit) -> list[Listed]:
    """By security, the shortest first and open ones last. Before a holiday, overnight may be as long as a week."""
    found = [each for each in listings(visit.present) if each.instrument.is_repo]
    found.sort(key=lambda each: not each.instrument.far.startswith("T+"))
    found.sort(key=lambda each: (not each.dates, each.dates and each.dates[::-1]))
    return sorted(found, key=lambda each: (each.instrument.base, each.instrument.is_open_repo))


def _repo_or_404(visit: Visit, code: str) -> Instrument:
    if not (row := own_or_404(visit, Instrument, code)).specification.is_repo:
        raise Http404
    return row


def _today(visit: Visit, instrument: Specification) -> dict[str, Any]:
    valuation = visit.present.valuation
    try:
        check_terms(valuation.published, instrument.code, None, None)
        return {"terms": repo_day(valuation, instrument, check_dates(valuation, instrument))}
    except Refusal as refusal:
        return {"why_not": in_words(refusal)}


def _own(visit: Visit) -> dict[str, Any]:
    """In every REPO, since a dealer funds one position with several."""
    caller, now = visit.caller, visit.present.now
    today = visible(Trade, caller).filter(OF_REPO, trade_date=visit.present.today)
    context: dict[str, Any] = {
        "orders": Listing(visit, "orders", RepoOrders, visible(Order, caller).filter(open_at(now), OF_REPO), 8),
        "trades": Listing(visit, "trades", RepoTrades, today.exclude(status=Trade.Status.CANCELLED), 8),
    }
    if Audience.of(caller, visit.present) & Audience.CLEARING_MEMBERS:
        # Oldest first, so that a new offer never moves the button that is about to be pressed.
        incoming = incoming_offers(caller, now).filter(OF_REPO).order_by("number")
        context["incoming"] = Listing(visit, "incoming", IncomingRepos, incoming, 10)
        context["accept_on"] = AcceptOn(visit, data=None, files=None)
    return context
