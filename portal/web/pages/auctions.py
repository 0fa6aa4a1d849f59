"""The consumer's screen: a ticket, its live auctions, and their history. The house gets the history."""

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext

from clearing.queries.scope import visible
from clearing.rules.roles import Power
from otc.commands.auctions import CancelAuction, TakeQuote
from otc.models import Auction
from otc.queries.auctions import shown_quotations
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import act, attempt, back
from portal.web.auction_cards import LINGERS, auction_cards
from portal.web.forms.auctions import AuctionTicket
from portal.web.forms.tickets import ticket_context
from portal.web.preview import preview_of
from portal.web.shell import show
from portal.web.tables.auctions import Auctions, ShownQuotations
from portal.web.tables.listing import Listing


@page(Audience.DEALING, methods=FORM)
def auctions(visit: Visit) -> HttpResponseBase:
    context = {}
    if not visit.caller.is_house:
        context = ticket_context(AuctionTicket(visit), gettext("Auction {auction} is open.").format_map)
        context |= {"cards": auction_cards(visit), "lingers": LINGERS.seconds}
    history = Listing(visit, "auctions", Auctions, visible(Auction, visit.caller), 15)
    return show(visit, "auctions", {**context, "auctions": history})


@page(Audience.CLEARING_MEMBERS)
def preview(visit: Visit) -> HttpResponseBase:
    return render(visit, "portal/parts/preview.html", {"preview": preview_of(AuctionTicket(visit, data=visit.GET))})


@page(Audience.DEALING)
def auction(visit: Visit, number: int) -> HttpResponseBase:
    found = own_or_404(visit, Auction, number)
    status = Auction.Status(found.status_at(visit.present.now))
    quotations = shown_quotations(visit.caller, found).defer(None)  # the table has no column of a supplier's
    context = {
        "auction": found,
        "status": status,
        "quotations": Listing(visit, "quotations", ShownQuotations, quotations),
    }
    return show(visit, "auction", context)


@page(Audience.CLEARING_MEMBERS, Power.TRADE, ACTION)
def take(visit: Visit, number: int) -> HttpResponseBase:
    if (result := attempt(visit, TakeQuote, quote=number)) is not None:
        messages.success(visit, gettext("Traded: trade {trade}.").format_map(result))
    return back(visit)


@page(Audience.CLEARING_MEMBERS, Power.TRADE, ACTION)
def cancel(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("Auction {number} is cancelled.").format(number=number), CancelAuction, auction=number)
