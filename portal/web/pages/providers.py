"""Members deal on the providers' quotations. A provider, and the house, see its credit and what it quotes."""

from decimal import Decimal
from itertools import zip_longest

from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext

from clearing.commands import Result
from clearing.models import Member, Mode, Order, SettlementAccount
from clearing.queries.accounts import standings
from clearing.queries.orders import with_state
from clearing.queries.scope import visible
from otc.models import StreamedQuotation
from otc.rules.providers import exposure
from portal.web.access import FORM, Audience, Visit, page
from portal.web.forms.offers import ProviderTicket
from portal.web.forms.tickets import ticket_context
from portal.web.preview import preview_of
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.providers import Credit, Credits, Streamed
from portal.web.tables.trading import ProviderOffers

MOST_RUNGS = 4


@page(Audience.CLEARING_MEMBERS, methods=FORM)
def providers(visit: Visit) -> HttpResponseBase:
    caller, present = visit.caller, visit.present
    ticket = ticket_context(ProviderTicket(visit), _outcome)
    offers = with_state(visible(Order, caller), present.now).filter(mode=Mode.PROVIDER, trade_date=present.today)
    depths = []
    for depth in ticket["ticket"].depths.values():
        sides = ([(Decimal(level["price"]), level["lots"]) for level in depth[side]] for side in ("bids", "asks"))
        depths.append((present.published.instruments[depth["id"]], list(zip_longest(*sides))[:MOST_RUNGS]))
    context = {"depths": depths, "follows_depth": True, "offers": Listing(visit, "offers", ProviderOffers, offers, 10)}
    return show(visit, "providers", ticket | context)


@page(Audience.CLEARING_MEMBERS)
def preview(visit: Visit) -> HttpResponseBase:
    return render(visit, "portal/parts/preview.html", {"preview": preview_of(ProviderTicket(visit, data=visit.GET))})


@page(Audience.PROVIDERS | Audience.HOUSE)
def liquidity(visit: Visit) -> HttpResponseBase:
    caller, present = visit.caller, visit.present
    credit = []
    accounts = visible(SettlementAccount, caller).filter(member__category=Member.Category.PROVIDER, level=1)
    for standing in standings(present, accounts):
        provider = present.reference.members[standing.account.member]
        owed = exposure(present.valuation, standing.account.portfolio)
        credit.append(Credit(provider.code, provider.name, standing.account.code, owed, provider.credit_limit))
    streamed = visible(StreamedQuotation, caller).filter(expires_at__gt=present.now)
    context = {
        "credit": Listing(visit, "credit", Credits, credit),
        "streamed": Listing(visit, "streamed", Streamed, streamed, 25),
    }
    return show(visit, "liquidity", context)


def _outcome(result: Result) -> str:
    if result["status"] == Order.Status.TRADED:
        return gettext("Traded: all {filled} lots of offer {offer}.").format_map(result)
    if result["filled"]:
        return gettext("Offer {offer} traded {filled} lots, and the rest lapsed.").format_map(result)
    return gettext("Nothing traded: no quotations met offer {offer}, so it lapsed.").format_map(result)
