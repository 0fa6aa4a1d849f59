"""Offers, their refusals and their trades. The fields are those that the websocket sends."""

from typing import Any, NamedTuple

from django.db.models import QuerySet
from pydantic import Field

from clearing.commands.path.terms import CodeOf, Name, Number, OwnReference
from clearing.models import Mode, Order, RefusedOrder, Trade
from clearing.queries.changes import INCOMING_FIELDS, OFFER_FIELDS, TRADE_FIELDS
from clearing.queries.orders import under, with_state
from clearing.queries.scope import visible
from clearing.rules.instruments import Side
from clearing.rules.refusals import Code
from clearing.rules.roles import Caller
from otc.commands.offers import Accept, Cancel, CancelAll, Decline, DeleteOffer, Offer
from otc.queries.offers import incoming_offers
from portal.api.batches import EnteredOffer, EnterOffers
from portal.api.errors import Error
from portal.api.operations import Action, Call, MembersAction
from portal.api.paging import Detail, Listing, TimedPage
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape

_AS_SENT = ("at", "member", "login", "trade_account", "client", "reference", "instrument", "side", "lots", "price")

OFFER = register_shape("Offer", Order, OFFER_FIELDS, status=field_of(Order.Status, source="state"))
INCOMING = register_shape("IncomingOffer", Order, INCOMING_FIELDS)
TRADE = register_shape("Trade", Trade, TRADE_FIELDS)
REFUSAL = register_shape(
    "RefusedOffer",
    RefusedOrder,
    ("number", *_AS_SENT, "value", "discount", "counterparty", "mode"),
    number=field_of(int, source="journal"),
    refusal=field_of(Error, source="error"),
)


class WithdrawnOffers(NamedTuple):
    offers: list[int]


class _TermsFilter(TimedPage):
    instrument: CodeOf | None = None
    mode: Mode | None = None
    side: Side | None = None
    member: CodeOf | None = None
    trade_account: CodeOf | None = None
    client: CodeOf | None = None
    counterparty: CodeOf | None = None
    login: Name | None = None
    reference: OwnReference | None = None


class _DealFilter(_TermsFilter):
    lookups = {"account": under, "date_from": "trade_date__gte", "date_to": "trade_date__lte"}

    account: CodeOf | None = Field(None, description="A settlement account, with those under it.")


class OfferFilter(_DealFilter):
    lookups = _DealFilter.lookups | {"status": "state"}

    status: Order.Status | None = None


class TradeFilter(_DealFilter):
    lookups = _DealFilter.lookups | {"offer": "order"}

    offer: Number | None = None


class RefusalFilter(_TermsFilter):
    code: Code | None = None


def list_offers(call: Call) -> QuerySet[Order]:
    return with_state(visible(Order, call.caller), call.present.now)


def list_incoming_offers(call: Call) -> QuerySet[Order]:
    """Other members' open offers that name the caller's. `side` is the sender's."""
    return incoming_offers(call.caller, call.present.now)


def list_refusals(call: Call) -> QuerySet[RefusedOrder]:
    """Offers that failed a check, as they were sent."""
    return visible(RefusedOrder, call.caller)


def add_errors(call: Call, refused: list[Any]) -> None:
    for each in refused:
        each.error = Error.of(each.refusal)


def list_trades(call: Call) -> QuerySet[Trade]:
    """Each is with the house. `order` is the number of its offer."""
    return visible(Trade, call.caller)


def _sent_to(caller: Caller, number: int) -> Order | None:
    """Open or not, so that a repeated key finds its answer. Nothing of the row is shown."""
    return Order.objects.filter(number=number, mode=Mode.CCP, counterparty__in=[caller.member]).first()


_offers = Listing(list_offers, OFFER, OfferFilter)
_trades = Listing(list_trades, TRADE, TradeFilter)

routes = Routes("Offers and trades")
routes.add("offers/", "offers", _offers, Action("enter_offer", Offer, EnteredOffer))
routes.add("offers/batch/", "offers-batch", EnterOffers())
routes.add("offers/withdraw/", "offers-withdraw", MembersAction("withdraw_all_offers", CancelAll, WithdrawnOffers))
offer = routes.under("offers/<int:offer>/", "offer", among(Order))
offer("", Detail("get_offer", _offers))
offer("withdraw", Action("withdraw_offer", Cancel))
offer("delete", Action("delete_offer", DeleteOffer))

routes.add("incoming/", "incoming", Listing(list_incoming_offers, INCOMING))
incoming = routes.under("incoming/<int:offer>/", "incoming", _sent_to)
incoming("accept", Action("accept_offer", Accept, EnteredOffer))
incoming("decline", Action("decline_offer", Decline))

routes.add("refusals/", "refusals", Listing(list_refusals, REFUSAL, RefusalFilter, enrich=add_errors))
routes.add("trades/", "trades", _trades)
trade = routes.under("trades/<int:trade>/", "trade", among(Trade))
trade("", Detail("get_trade", _trades))
