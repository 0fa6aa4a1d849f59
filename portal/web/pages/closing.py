"""Mandatory closing: what the house proposes for an account, its auctions, and the register of balancing trades."""

from decimal import Decimal
from typing import NamedTuple

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext

from clearing.models import BalancingTrade, SettlementAccount
from clearing.queries.accounts import load_accounts
from clearing.queries.market import Present
from clearing.queries.scope import visible
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Side
from clearing.rules.roles import Power
from otc.commands.closing import CancelClosingAuction, TakeClosingQuote
from otc.models import Auction, Quotation
from otc.queries.auctions import is_live, ladders
from otc.queries.closing import closing_auctions
from otc.rules.closing import limit_after
from portal.closing import ClosingProposal, closing_proposal
from portal.web.access import ACTION, FORM, Audience, Visit, page
from portal.web.actions import act, attempt, back
from portal.web.forms.base import form_page
from portal.web.forms.closing import BalancingForm, ClosingAuctionForm
from portal.web.shell import show
from portal.web.tables.closing import BalancingTrades, ClosingPositions, OtherSides
from portal.web.tables.listing import Listing

MOST_QUOTATIONS = 5


class Offered(NamedTuple):
    quotation: Quotation
    limit_after: Decimal


@page(Audience.HOUSE)
def closing(visit: Visit, code: str) -> HttpResponseBase:
    proposal = _proposal(visit, code)
    made = visible(BalancingTrade, visit.caller).filter(account=code)
    context = {
        "proposal": proposal,
        "auctions": _live_auctions(visit.present, code),
        "positions": Listing(visit, "positions", ClosingPositions, proposal.positions, 10),
        "others": Listing(visit, "others", OtherSides, proposal.other_sides, 10),
        "made": Listing(visit, "made", BalancingTrades, made, 10),
    }
    return show(visit, "closing", context)


def _proposal(visit: Visit, code: str) -> ClosingProposal:
    get_object_or_404(visible(SettlementAccount, visit.caller), code=code, level=1)
    return closing_proposal(visit.present, code)


def _live_auctions(present: Present, code: str) -> list[tuple[Auction, list[Offered]]]:
    """Each with the best of the quotations that would close the position."""
    auctions = list(closing_auctions(code).filter(is_live(present.now)).select_related("instrument"))
    account, found = load_accounts(present, [code])[code], []
    for auction, ladder in zip(auctions, ladders(auctions).values(), strict=True):
        side, instrument = Side(auction.closing_side), present.published.instruments[auction.instrument_id]
        terms = present.valuation, account, instrument, ValueDates(auction.near_date), side, auction.lots
        best = (ladder.asks if side is Side.BUY else ladder.bids)[:MOST_QUOTATIONS]
        found.append((auction, [Offered(each, limit_after(*terms, each.price)) for each in best]))
    return found


@page(Audience.HOUSE, Power.OPERATE, FORM)
def balance(visit: Visit, code: str) -> HttpResponseBase:
    if not (proposal := _proposal(visit, code)).positions:
        return redirect("closing", code)
    return form_page(
        BalancingForm(visit, proposal),
        title=gettext("Balancing trades on {account}").format(account=code),
        lead=gettext("The other members' own accounts must take them, at the edge of the price band (RM 22)."),
        button=gettext("Make the trades"),
        done=gettext("The balancing trades are made."),
        to=reverse("closing", args=[code]),
    )


@page(Audience.HOUSE, Power.OPERATE, FORM)
def open_auction(visit: Visit, code: str) -> HttpResponseBase:
    if not (proposal := _proposal(visit, code)).positions:
        return redirect("closing", code)
    return form_page(
        ClosingAuctionForm(visit, proposal),
        title=gettext("Closing auction for {account}").format(account=code),
        lead=gettext("Suppliers see an unnamed auction. They learn neither its side nor whose position it is."),
        button=gettext("Open the auction"),
        done=gettext("The auction is open. Take a quotation before it ends."),
        to=reverse("closing", args=[code]),
    )


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def take(visit: Visit, number: int) -> HttpResponseBase:
    if (result := attempt(visit, TakeClosingQuote, quote=number)) is not None:
        messages.success(visit, gettext("Traded: trade {trade}.").format_map(result))
    return back(visit)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def cancel(visit: Visit, number: int) -> HttpResponseBase:
    done = gettext("Auction {number} is cancelled.").format(number=number)
    return act(visit, done, CancelClosingAuction, auction=number)


@page(Audience.DEALING | Audience.PROVIDERS)
def balancing_trades(visit: Visit) -> HttpResponseBase:
    trades = Listing(visit, "trades", BalancingTrades, visible(BalancingTrade, visit.caller))
    return show(visit, "balancing_trades", {"trades": trades})
