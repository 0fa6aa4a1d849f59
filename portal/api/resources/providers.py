"""Liquidity providers, what they stream, and members' offers to them."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from clearing.commands.path.terms import CodeOf
from clearing.models import Member, Order
from clearing.queries.scope import visible
from clearing.rules.instruments import Side
from clearing.rules.roles import Caller
from otc.commands.providers import OfferToProviders
from otc.commands.streaming import AddProvider, SetCreditLimit, StreamQuotes
from otc.models import StreamedQuotation
from otc.queries.providers import depths, visible_depths
from portal.api.operations import Action, Call, Read
from portal.api.paging import Detail, Listing, Page
from portal.api.routes import Routes
from portal.api.shapes import register_shape

PROVIDER = register_shape(
    "Provider", Member, ("code", "name", "status", "status_reason", "tax_number", "credit_limit", "keeps_quotes")
)
STREAMED = register_shape(
    "StreamedQuotation",
    StreamedQuotation,
    ("member", "login", "trade_account", "instrument", "side", "price", "lots", "expires_at"),
)


class DepthLevel(NamedTuple):
    price: Decimal
    lots: int
    expires_at: datetime


class Depth(NamedTuple):
    """Each side is best first."""

    instrument: str
    bids: list[DepthLevel]
    asks: list[DepthLevel]


class Depths(NamedTuple):
    depth: list[Depth]


class AddedProvider(NamedTuple):
    account: str
    trade_account: str


class OfferedToProviders(NamedTuple):
    """`filled` is in lots. `trades` has one number for each quotation that was taken."""

    offer: int
    status: Order.Status
    filled: int
    trades: list[int]


class StreamedFilter(Page):
    member: CodeOf | None = None
    instrument: CodeOf | None = None
    side: Side | None = None


def list_providers(call: Call) -> QuerySet[Member]:
    """A provider sees itself, the house sees all, and a member none."""
    return _providers_seen_by(call.caller)


def list_streamed_quotations(call: Call) -> QuerySet[StreamedQuotation]:
    """A provider's own that have not expired, with the lots that are left."""
    return visible(StreamedQuotation, call.caller).filter(expires_at__gt=call.present.now)


def get_depth(call: Call) -> Depths:
    """Providers' firm quotations, unnamed, in the instruments in which the caller may deal with them."""
    found = depths(call.present) if call.caller.is_house else visible_depths(call.present, call.caller)
    return Depths([Depth(each["id"], each["bids"], each["asks"]) for each in found])


def _providers_seen_by(caller: Caller) -> QuerySet[Member]:
    return visible(Member, caller).filter(category=Member.Category.PROVIDER)


def _provider(caller: Caller, code: str) -> Member | None:
    return _providers_seen_by(caller).filter(code=code).first()


_providers = Listing(list_providers, PROVIDER)
_streamed = Listing(list_streamed_quotations, STREAMED, StreamedFilter)

routes = Routes("Liquidity providers")
routes.add("depth/", "depth", Read(get_depth))
_offer = Action("offer_to_providers", OfferToProviders, OfferedToProviders)
routes.add("offers/to-providers/", "offers-to-providers", _offer)
routes.add("streamed-quotations/", "streamed-quotations", _streamed, Action("stream_quotes", StreamQuotes))

routes.add("providers/", "providers", _providers, Action("add_provider", AddProvider, AddedProvider))
provider = routes.under("providers/<str:provider>/", "provider", _provider)
provider("", Detail("get_provider", _providers))
provider("credit-limit", Action("set_credit_limit", SetCreditLimit))
