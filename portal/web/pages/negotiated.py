"""Negotiated deals in securities, which are offers that name their counterparty, and the quotes that invite them."""

from django.db.models import Case, When
from django.http import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext

from clearing.models import (
    Mode,
    Order,
    Trade,
)
from clearing.queries.orders import open_at
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from exchange.commands.indications import WithdrawIndication
from exchange.models import Indication
from otc.queries.offers import incoming_offers
from portal.web.access import ACTION, FORM, Audience, Visit, page
from portal.web.actions import act
from portal.web.forms.base import form_page
from portal.web.forms.offers import AcceptOn
from portal.web.forms.orders import IndicationForm, NegotiatedTicket
from portal.web.forms.tickets import ticket_context
from portal.web.pages.desk import outcome
from portal.web.preview import preview_of
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.orders import Indications
from portal.web.tables.trading import DeskOffers, DeskTrades, Incoming


@page(Audience.CLEARING_MEMBERS, methods=FORM)
def negotiated(visit: Visit) -> HttpResponseBase:
    caller, present = visit.caller, visit.present
    ticket = ticket_context(NegotiatedTicket(visit), outcome)
    codes = [code for code, each in present.published.instruments.items() if each.base in present.published.securities]
    these = {"instrument__in": codes, "mode": Mode.CCP, "discount": None}  # a REPO has its own screen
    context = {
        "accept_on": AcceptOn(visit, data=None, files=None),
        "incoming": Listing(
            visit, "incoming", Incoming, incoming_offers(caller, present.now).filter(**these).order_by("number"), 10
        ),
        "indications": Listing(
            visit,
            "indications",
            Indications,
            visible(Indication, caller).order_by(
                Case(When(withdrawn_at=None, expires_at__gt=present.now, then=0), default=1), "-number"
            ),
            10,
        ),
        "offers": Listing(
            visit, "offers", DeskOffers, visible(Order, caller).filter(open_at(present.now), **these), 10
        ),
        "trades": Listing(
            visit, "trades", DeskTrades, visible(Trade, caller).filter(trade_date=present.today, **these), 10
        ),
    }
    return show(visit, "negotiated", ticket | context)


@page(Audience.CLEARING_MEMBERS)
def preview(visit: Visit) -> HttpResponseBase:
    return render(visit, "portal/parts/preview.html", {"preview": preview_of(NegotiatedTicket(visit, data=visit.GET))})


@page(Audience.CLEARING_MEMBERS, Power.TRADE, FORM)
def indicate(visit: Visit) -> HttpResponseBase:
    return form_page(
        IndicationForm(visit, {"member": visit.caller.member}),
        title=gettext("Post an indicative quote"),
        lead=gettext("Every member sees it, with your name, until the day ends. It binds you to nothing."),
        button=gettext("Post it"),
        done=gettext("The indicative quote is posted."),
        to=reverse("negotiated"),
    )


@page(Audience.CLEARING_MEMBERS, Power.TRADE, ACTION)
def withdraw(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The indicative quote is withdrawn."), WithdrawIndication, indication=number)
