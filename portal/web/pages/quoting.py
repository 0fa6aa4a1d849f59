"""The supplier's blotter: every open auction that it may answer, its own prices, and whether they are best."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.utils.translation import gettext
from django_htmx.http import trigger_client_event

from clearing.queries.changes import Change
from clearing.queries.scope import visible
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Side, Specification
from clearing.rules.price_band import Band, price_band
from clearing.rules.roles import Power
from otc.commands.quotations import KeepQuotes, WithdrawAllQuotes
from otc.models import Quotation
from otc.queries.auctions import open_requests
from portal.web.access import ACTION, Audience, Visit, page
from portal.web.actions import act, back, tell_refusal
from portal.web.forms.auctions import QuoteOn, TwoWayPrice
from portal.web.forms.tickets import client_context, far_price_question
from portal.web.shell import show
from portal.web.tables.auctions import OwnQuotations
from portal.web.tables.listing import Listing


class Way(NamedTuple):
    """The bid or the ask of one auction."""

    name: str
    best: Decimal | None
    own: Decimal | None
    is_best: bool


class Row(NamedTuple):
    request: Change
    instrument: Specification
    quantity: Decimal
    dates: ValueDates
    band: Band
    ways: list[Way]
    is_barred: bool


@page(Audience.SUPPLIERS)
def quoting(visit: Visit) -> HttpResponseBase:
    own, requests = visible(Quotation, visit.caller), open_requests(visit.caller, visit.present.now)
    standing = list(own.filter(auction__in=[each["id"] for each in requests], status__in=["open", "failed"]))
    context = {
        **client_context(visit),
        "requests": requests,
        "rows": [_row(visit, each, [mine for mine in standing if mine.auction_id == each["id"]]) for each in requests],
        "quote_on": QuoteOn(visit, data=None, files=None),
        "quotations": Listing(visit, "quotations", OwnQuotations, own, 12),
    }
    return show(visit, "quoting", context)


@page(Audience.SUPPLIERS, Power.QUOTE, ACTION)
def quote(visit: Visit, number: int) -> HttpResponseBase:
    data = visit.POST.copy()
    if "withdraw" in data:
        data["bid"] = data["ask"] = ""
    form = TwoWayPrice(visit, {"auction": number}, data=data)
    if "sure" not in data and form.is_valid() and (question := _question(visit, number, form)):
        return trigger_client_event(HttpResponse(status=204), "ask", {"question": question})
    if form.send() is None:
        if form.refusal:
            tell_refusal(visit, form.refusal)
        for name, errors in form.errors.items():
            messages.error(visit, " ".join([f"{form[name].label}:" if name in form.fields else "", *map(str, errors)]))
    return back(visit)


@page(Audience.SUPPLIERS, Power.QUOTE, ACTION)
def withdraw_all(visit: Visit) -> HttpResponseBase:
    return act(visit, gettext("All quotations are withdrawn."), WithdrawAllQuotes, member=visit.caller.member)


@page(Audience.SUPPLIERS, Power.QUOTE, ACTION)
def keep(visit: Visit) -> HttpResponseBase:
    return act(visit, gettext("That is saved."), KeepQuotes, member=visit.caller.member, keep=visit.POST.get("keep"))


def _question(visit: Visit, number: int, form: TwoWayPrice) -> str:
    """It names every side that is far, lest a wide bid hide a slip in the ask."""
    lines = [
        f"{form[way].label}: {question}"
        for request in open_requests(visit.caller, visit.present.now)
        for way in ("bid", "ask")
        if request["id"] == number
        and (question := far_price_question(visit.present, request["instrument"], form.cleaned_data[way]))
    ]
    return "\n".join([*lines, gettext("Send it?")]) if lines else ""


def _row(visit: Visit, request: Change, own: list[Quotation]) -> Row:
    valuation = visit.present.valuation
    instrument, far = valuation.published.instruments[request["instrument"]], request["far_date"]
    dates = ValueDates(date.fromisoformat(request["near_date"]), far and date.fromisoformat(far))
    ways = []
    for name, side in (("bid", Side.BUY), ("ask", Side.SELL)):
        best = request[f"best_{name}"]
        mine = next((each for each in own if (each.side, each.status) == (side, Quotation.Status.OPEN)), None)
        is_best = bool(best and mine and best["quote"] == mine.number)
        ways.append(Way(name, best and Decimal(best["price"]), mine.price if mine else None, is_best))
    is_barred = any(each.status == Quotation.Status.FAILED for each in own)
    band = price_band(valuation, instrument, dates)
    return Row(request, instrument, Decimal(request["quantity"]), dates, band, ways, is_barred)
