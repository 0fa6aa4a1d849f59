"""The live OTC screen: the ticket, incoming offers, and the member's open offers and trades."""

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext, ngettext

from clearing.commands import Result
from clearing.models import Order, Trade
from clearing.models.orders import EXCHANGE_MODES, OF_REPO
from clearing.queries.orders import open_at
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from otc.commands.offers import Accept, Cancel, CancelAll, Decline, DeleteOffer
from otc.queries.offers import incoming_offers
from portal.web.access import ACTION, FORM, Audience, Visit, page
from portal.web.actions import act, attempt, back
from portal.web.forms.offers import AcceptOn, Ticket
from portal.web.forms.tickets import ticket_context
from portal.web.preview import preview_of
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.trading import DeskOffers, DeskTrades, Incoming


@page(Audience.CLEARING_MEMBERS, methods=FORM)
def desk(visit: Visit) -> HttpResponseBase:
    caller, present = visit.caller, visit.present
    ticket = ticket_context(Ticket(visit), outcome)
    offers = visible(Order, caller).filter(open_at(present.now)).exclude(mode__in=EXCHANGE_MODES)
    incoming = incoming_offers(caller, present.now).exclude(OF_REPO)
    context = {
        **ticket,
        "accept_on": AcceptOn(visit, data=None, files=None),
        # Oldest first, so that a new offer never moves the button that is about to be pressed.
        "incoming": Listing(visit, "incoming", Incoming, incoming.order_by("number"), 10),
        "offers": Listing(visit, "offers", DeskOffers, offers, 10),
        "trades": Listing(visit, "trades", DeskTrades, visible(Trade, caller).filter(trade_date=present.today), 10),
    }
    return show(visit, "desk", context)


@page(Audience.CLEARING_MEMBERS)
def preview(visit: Visit) -> HttpResponseBase:
    return render(visit, "portal/parts/preview.html", {"preview": preview_of(Ticket(visit, data=visit.GET))})


@page(Audience.CLEARING_MEMBERS, Power.TRADE, ACTION)
def accept(visit: Visit, number: int) -> HttpResponseBase:
    terms = {name: visit.POST.get(name, "").strip() for name in AcceptOn.base_fields}
    if (result := attempt(visit, Accept, offer=number, **terms)) is not None:
        messages.success(visit, outcome(result))
    return back(visit)


@page(Audience.CLEARING_MEMBERS, Power.TRADE, ACTION)
def decline(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The offer is declined."), Decline, offer=number)


@page(Audience.CLEARING_MEMBERS, Power.TRADE, ACTION)
def withdraw(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("Offer {number} is withdrawn.").format(number=number), Cancel, offer=number)


@page(Audience.CLEARING_MEMBERS, Power.TRADE, ACTION)
def withdraw_all(visit: Visit) -> HttpResponseBase:
    login = "" if visit.POST.get("whose") == "all" else visit.caller.login
    if (result := attempt(visit, CancelAll, member=visit.caller.member, login=login)) is not None:
        count = len(result["offers"])
        done = ngettext("{count} offer is withdrawn.", "{count} offers are withdrawn.", count)
        messages.success(visit, done.format(count=count) if count else gettext("There was no offer to withdraw."))
    return back(visit)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def delete(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("Offer {number} is deleted.").format(number=number), DeleteOffer, offer=number)


def outcome(result: Result) -> str:
    text = gettext("Traded: trade {trade}.") if result["trade"] else gettext("Offer {offer} is open.")
    return text.format_map(result)
