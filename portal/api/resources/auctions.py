"""RFS auctions, as their consumers, their suppliers and the house see them."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet

from clearing.commands.path.terms import Number
from clearing.queries.scope import visible
from clearing.rules.instruments import Side
from clearing.rules.roles import Caller
from otc.commands.auctions import CancelAuction, OpenAuction, SetAuctionLimits, TakeQuote
from otc.commands.quotations import KeepQuotes, Quote, QuoteBothWays, WithdrawAllQuotes, WithdrawQuote
from otc.models import Auction, AuctionLimits, Quotation
from otc.queries import auctions as views
from portal.api.batches import EnteredOffer
from portal.api.deadlines import with_deadline
from portal.api.operations import Action, Call, MembersAction, Read
from portal.api.paging import Detail, InstructionPage, Listing, Page
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape


class Priced(NamedTuple):
    """`quote` is the number of a quotation."""

    quote: int
    price: Decimal


class AuctionRequest(NamedTuple):
    """`number` is the auction's. `consumer` is null unless it shows its name. A provider gets neither it nor prices."""

    number: int
    at: datetime
    instrument: str
    lots: int
    quantity: Decimal
    near_date: date
    far_date: date | None
    expires_at: datetime
    consumer: str | None
    best_bid: Priced | None
    best_ask: Priced | None


class AuctionRequests(NamedTuple):
    requests: list[AuctionRequest]


class Excesses(NamedTuple):
    excesses: list[views.Excess]


class OpenedAuction(NamedTuple):
    auction: int


class MadeQuotation(NamedTuple):
    quote: int


class MadeQuotations(NamedTuple):
    """The numbers of the member's open quotations in the auction."""

    bid: int | None
    ask: int | None


class WithdrawnQuotations(NamedTuple):
    """Those in auctions. A streamed one has no number."""

    quotes: list[int]


_BEST_FIRST = "Open quotations, best first; only the best, if that was asked for."

AUCTION = register_shape(
    "Auction",
    Auction,
    views.AUCTION_FIELDS,
    status=field_of(Auction.Status, source="state"),
    bids=field_of(list[Priced], help_text=_BEST_FIRST),
    asks=field_of(list[Priced], help_text=_BEST_FIRST),
)
QUOTATION = register_shape(
    "Quotation", Quotation, views.QUOTATION_FIELDS, status=field_of(Quotation.Status, source="state")
)
SHOWN = register_shape(
    "ShownQuotation", Quotation, views.SHOWN_FIELDS, status=field_of(Quotation.Status, source="state")
)
LIMITS = register_shape("AuctionLimits", AuctionLimits, SetAuctionLimits.model_fields)


class AuctionFilter(InstructionPage):
    status: Auction.Status | None = None


class QuotationFilter(InstructionPage):
    auction: Number | None = None
    side: Side | None = None
    status: Quotation.Status | None = None


class ShownFilter(Page):
    """Only by what is shown, or a filter would tell the rest."""

    lookups = {"status": "state"}

    side: Side | None = None
    status: Quotation.Status | None = None


def list_auctions(call: Call) -> QuerySet[Auction]:
    """Those that the caller's member opened. `side`, `price` and `trade` are its own, once it has traded."""
    return with_deadline(call, visible(Auction, call.caller), Auction.Status.OPEN, Auction.Status.EXPIRED)


def add_ladders(call: Call, auctions: list[Any]) -> None:
    ladders = views.ladders([each for each in auctions if each.state == Auction.Status.OPEN])
    for each in auctions:
        shown = views.for_consumer(each, ladders.get(each.number, views.Ladder([], [])))
        each.bids, each.asks = shown["bids"], shown["asks"]


def list_shown_quotations(call: Call) -> QuerySet[Quotation]:
    """All that its consumer has been shown, lost ones too. `side` is the supplier's."""
    return _as_they_stand(call, views.shown_quotations(call.caller, call.subject))


def list_requests(call: Call) -> AuctionRequests:
    """The open auctions that the caller may answer, oldest first."""
    requests = views.open_requests(call.caller, call.present.now)
    return AuctionRequests([AuctionRequest(*(each[name] for name in AuctionRequest._fields)) for each in requests])


def list_quotations(call: Call) -> QuerySet[Quotation]:
    """Those that the caller's member made in auctions."""
    return _as_they_stand(call, visible(Quotation, call.caller))


def get_auction_limits(call: Call) -> AuctionLimits:
    """Each is a count for one member on one day."""
    return views.limits()


def list_excesses(call: Call) -> Excesses:
    """Who is beyond an alert of `auction-limits/` today. A member sees only itself."""
    found = views.excesses(call.present.today, call.present.now, call.caller.member)
    return Excesses([each for each in found if call.caller.acts_for(each.member)])


def _as_they_stand(call: Call, quotations: QuerySet[Quotation]) -> QuerySet[Quotation]:
    return with_deadline(call, quotations, Quotation.Status.OPEN, Quotation.Status.LOST)


def _shown_to(caller: Caller, number: int) -> Quotation | None:
    """Open or not, so that a repeated key finds its answer."""
    auction = Auction.objects.filter(number__in=Quotation.objects.filter(number=number).values("auction")).first()
    return views.shown_quotations(caller, auction).filter(number=number).first() if auction else None


_auctions = Listing(list_auctions, AUCTION, AuctionFilter, enrich=add_ladders)
_quotations = Listing(list_quotations, QUOTATION, QuotationFilter)

routes = Routes("Auctions")
routes.add("auctions/", "auctions", _auctions, Action("open_auction", OpenAuction, OpenedAuction))
auction = routes.under("auctions/<int:auction>/", "auction", among(Auction))
auction("", Detail("get_auction", _auctions))
auction("quotations", Listing(list_shown_quotations, SHOWN, ShownFilter))
auction("cancel", Action("cancel_auction", CancelAuction))
shown = routes.under("quotations/<int:quote>/", "quotation", _shown_to)
shown("take", Action("take_quote", TakeQuote, EnteredOffer))

routes.add("requests/", "requests", Read(list_requests))
routes.add("quotations/", "quotations", _quotations, Action("quote", Quote, MadeQuotation))
routes.add("quotations/both-ways/", "quotations-both-ways", Action("quote_both_ways", QuoteBothWays, MadeQuotations))
_withdraw_all = MembersAction("withdraw_all_quotes", WithdrawAllQuotes, WithdrawnQuotations)
routes.add("quotations/withdraw/", "quotations-withdraw", _withdraw_all)
routes.add("quotations/keep/", "quotations-keep", MembersAction("keep_quotes", KeepQuotes))
quotation = routes.under("quotations/<int:quote>/", "quotation", among(Quotation))
quotation("", Detail("get_quotation", _quotations))
quotation("withdraw", Action("withdraw_quote", WithdrawQuote))

_set_limits = Action("set_auction_limits", SetAuctionLimits)
routes.add("auction-limits/", "auction-limits", Read(get_auction_limits, answer=LIMITS), _set_limits)
routes.add("auction-limits/excesses/", "auction-limits-excesses", Read(list_excesses))
