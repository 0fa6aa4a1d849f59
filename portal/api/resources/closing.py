"""Mandatory closing: the proposal for an account, balancing trades, and the house's auctions."""

from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet
from django.http import Http404

from clearing.commands.balancing import BalanceAccount
from clearing.commands.path.terms import CodeOf
from clearing.models import BalancingTrade, SettlementAccount
from clearing.queries.scope import visible
from otc.commands.closing import CancelClosingAuction, OpenClosingAuction, TakeClosingQuote
from otc.models import Auction, Quotation
from portal.api.operations import Action, Call, Read
from portal.api.paging import Listing, TimedPage
from portal.api.routes import Routes, among
from portal.api.shapes import register_shape
from portal.closing import ClosingProposal, closing_proposal

_FIELDS = (
    "number",
    "at",
    "trade_date",
    "account",
    "reason",
    "side",
    "asset",
    "quantity",
    "price",
    "value",
    "value_date",
)
BALANCING_TRADE = register_shape("BalancingTrade", BalancingTrade, _FIELDS)


class Balanced(NamedTuple):
    """The closed account's sides, and its Single Limit after them."""

    trades: list[int]
    limit: Decimal


class OpenedClosingAuction(NamedTuple):
    auction: int


class QuoteTaken(NamedTuple):
    offer: int
    status: str
    trade: int


class BalancingFilter(TimedPage):
    account: CodeOf | None = None
    asset: CodeOf | None = None


def list_balancing_trades(call: Call) -> QuerySet[BalancingTrade]:
    return visible(BalancingTrade, call.caller)


def get_closing_proposal(call: Call) -> ClosingProposal:
    """For the house, of a level-1 account."""
    if not call.caller.is_house or call.subject.level > 1:
        raise Http404
    return closing_proposal(call.present, call.subject.code)


routes = Routes("Mandatory closing")
routes.add("balancing-trades/", "balancing-trades", Listing(list_balancing_trades, BALANCING_TRADE, BalancingFilter))
account = routes.under("accounts/<str:account>/", "account", among(SettlementAccount))
account("closing", Read(get_closing_proposal))
account("balance", Action("balance_account", BalanceAccount, Balanced))
routes.add(
    "closing-auctions/", "closing-auctions", Action("open_closing_auction", OpenClosingAuction, OpenedClosingAuction)
)
auction = routes.under("closing-auctions/<int:auction>/", "closing-auction", among(Auction))
auction("cancel", Action("cancel_closing_auction", CancelClosingAuction))
quote = routes.under("closing-quotes/<int:quote>/", "closing-quote", among(Quotation))
quote("take", Action("take_closing_quote", TakeClosingQuote, QuoteTaken))
