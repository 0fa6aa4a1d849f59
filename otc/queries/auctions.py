"""Auctions, and what each party may know of them (OTC 9.3-9.6, 9.11-9.14)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet

from clearing.queries import changes
from clearing.queries.changes import Change
from clearing.queries.scope import visible
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.money import as_text
from clearing.rules.roles import Caller, Role
from otc.models import Auction, AuctionLimits, Quotation

_TERMS = ("number", "at", "instrument", "lots", "quantity", "near_date", "far_date", "expires_at")
_OWN = ("member", "login", "trade_account", "client", "reference", "status", "ended_at", "side", "price", "trade")

AUCTION_FIELDS = (*_TERMS, *_OWN, "best_only", "show_name")
QUOTATION_FIELDS = ("number", "at", "auction", "instrument", "lots", "expires_at", *_OWN)
# All that the consumer learns of a quotation.
SHOWN_FIELDS = ("number", "at", "side", "price", "status")


class Ladder(NamedTuple):
    """Open quotations, best first. Of two at one price, the earlier is better."""

    bids: list[Quotation]
    asks: list[Quotation]

    @classmethod
    def of(cls, quotations: Iterable[Quotation]) -> "Ladder":
        live = [each for each in quotations if each.status == Quotation.Status.OPEN]
        return cls(
            sorted((each for each in live if each.side == Side.BUY), key=lambda each: (-each.price, each.number)),
            sorted((each for each in live if each.side == Side.SELL), key=lambda each: (each.price, each.number)),
        )

    @property
    def best(self) -> "Ladder":
        return Ladder(self.bids[:1], self.asks[:1])

    def shown_in(self, auction: Auction) -> "Ladder":
        return self.best if auction.best_only else self


def is_live(now: datetime) -> Q:
    """Selects open auctions, or open quotations."""
    return Q(status="open", expires_at__gt=now)


def ladders(auctions: Sequence[Auction]) -> dict[int, Ladder]:
    """It is not scoped: show it only through `for_consumer` or `for_suppliers`."""
    found = defaultdict(list)
    for quotation in Quotation.objects.filter(auction__in=auctions, status=Quotation.Status.OPEN):
        found[quotation.auction_id].append(quotation)
    return {auction.number: Ladder.of(found[auction.number]) for auction in auctions}


def for_consumer(auction: Auction, ladder: Ladder) -> Change:
    shown = ladder.shown_in(auction)
    sides = {"bids": [_priced(each) for each in shown.bids], "asks": [_priced(each) for each in shown.asks]}
    return changes.describe("auction", auction, AUCTION_FIELDS) | sides


def for_its_maker(quotation: Quotation) -> Change:
    return changes.describe("quotation", quotation, QUOTATION_FIELDS)


def for_suppliers(auction: Auction, ladder: Ladder) -> Change:
    """Stored once for all of them, so it must pass `cut_request` on its way out. It never says how one ended."""
    return changes.describe("request", auction, _TERMS) | {
        "status": "open" if auction.status == Auction.Status.OPEN else "ended",
        "consumer": auction.member_id if auction.show_name else None,
        "best_bid": _priced(ladder.bids[0]) if ladder.bids else None,
        "best_ask": _priced(ladder.asks[0]) if ladder.asks else None,
        "private": {"member": auction.member_id, "asks_providers": auction.asks_providers},
    }


def cut_request(request: Change, caller: Caller) -> Change | None:
    """None if it is not for this caller to answer. A provider learns neither the consumer nor others' prices."""
    shown = request.copy()
    private = shown.pop("private")
    if Role.PROVIDER in caller.roles:
        return shown | {"consumer": None, "best_bid": None, "best_ask": None} if private["asks_providers"] else None
    is_supplier = caller.answers_auctions and caller.may_use(Access.SUPPLIER, request["instrument"])
    return shown if is_supplier and caller.member != private["member"] else None


def own_auctions(caller: Caller, now: datetime) -> list[Change]:
    auctions = list(visible(Auction, caller).filter(is_live(now)).order_by("number"))
    found = ladders(auctions)
    return [for_consumer(each, found[each.number]) for each in auctions]


def open_requests(caller: Caller, now: datetime) -> list[Change]:
    """The open auctions that the caller may answer, oldest first."""
    auctions = list(Auction.objects.filter(is_live(now)).order_by("number")) if caller.answers_auctions else []
    found = ladders(auctions)
    return [cut for each in auctions if (cut := cut_request(for_suppliers(each, found[each.number]), caller))]


def shown_quotations(caller: Caller, auction: Auction) -> QuerySet[Quotation]:
    """Those that its consumer has been shown, lost ones too. Show a member only `SHOWN_FIELDS`."""
    quotations = Quotation.objects.filter(auction=auction)
    if caller.is_house:
        return quotations
    if auction.closing_side or not caller.acts_for(auction.member_id):
        return quotations.none()
    return (quotations.filter(was_best=True) if auction.best_only else quotations).only(*SHOWN_FIELDS)


def limits() -> AuctionLimits:
    return AuctionLimits.objects.first() or AuctionLimits()


class Excess(NamedTuple):
    """A member that is beyond one of the house's limits today, so that it may suspend this access (OTC 8.4, 8.5)."""

    member: str
    access: Access
    number: int
    limit: int


def excesses(today: date, now: datetime, only: str | None = None) -> list[Excess]:
    todays = Q(trade_date=today) & (Q(member=only) if only else Q())
    untraded = Auction.objects.filter(todays, closing_side="").exclude(is_live(now) | Q(status=Auction.Status.TRADED))
    failed = Quotation.objects.filter(todays, status=Quotation.Status.FAILED)
    set_by_house = limits()
    return [
        Excess(member, access, number, limit)
        for rows, access, limit in (
            (untraded, Access.CONSUMER, set_by_house.untraded_alert),
            (failed, Access.SUPPLIER, set_by_house.failures_alert),
        )
        for member, number in rows.order_by("member").values_list("member").annotate(Count("pk"))
        if number > limit
    ]


def _priced(quotation: Quotation) -> Change:
    return {"quote": quotation.number, "price": as_text(quotation.price)}
