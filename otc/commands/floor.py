"""One auction with its open quotations, as a command changes it. Every change is made under the auction's lock."""

from collections.abc import Collection, Iterable

from django.db.models import QuerySet

from clearing.commands import Books
from clearing.models import Stream
from clearing.queries import changes
from otc.models import Auction, Quotation, sql
from otc.queries import auctions as views
from otc.queries.auctions import Ladder

# A new auction has no lock of its own yet. Whatever names a number that is not there waits for this one instead.
OPENING_LOCK = "new auctions"


def lock_of_auction(number: int) -> str:
    return f"auction {number}"


class Floor:
    def __init__(self, books: Books, auction: Auction, quotations: Iterable[Quotation] | None = None) -> None:
        self.books, self.auction = books, auction
        self.quotations = sql.open_quotations(auction.number) if quotations is None else list(quotations)
        self._new: list[Quotation] = []
        self._before = self._views() if auction._state.db else (None, None)

    @property
    def is_open(self) -> bool:
        return self.auction.status_at(self.books.now) == Auction.Status.OPEN

    def open_of(self, member: str, side: str | None = None) -> list[Quotation]:
        return [each for each in self.quotations if each.member_id == member and side in (None, each.side)]

    def add(self, quotation: Quotation) -> None:
        self.quotations.append(quotation)
        self._new.append(quotation)

    def end_quotations(self, ended: Iterable[Quotation], status: Quotation.Status, trade: int | None = None) -> None:
        numbers, at = [], min(self.books.now, self.auction.expires_at)
        for quotation in list(ended):
            quotation.status, quotation.ended_at, quotation.trade = status, at, trade
            self.quotations.remove(quotation)
            self.books.outbox.tell_members(views.for_its_maker(quotation), quotation.member_id)
            numbers.append(quotation.number)
        if numbers:
            Quotation.objects.filter(number__in=numbers).update(status=status, ended_at=at, trade=trade)

    def end(self, status: Auction.Status) -> None:
        self.end_quotations(self.quotations, Quotation.Status.LOST)
        self.auction.status, self.auction.ended_at = status, min(self.books.now, self.auction.expires_at)
        self.auction.save(force_update=True)
        self.announce()
        if status != Auction.Status.TRADED:
            alert_if_beyond_limits(self.books, self.auction.member_id)

    def announce(self) -> None:
        """Stores the new quotations, and tells each party whatever has changed in its own view."""
        outbox, best = self.books.outbox, Ladder.of(self.quotations).best
        for quotation in (*best.bids, *best.asks):
            if not quotation.was_best and quotation not in self._new:
                Quotation.objects.filter(number=quotation.number).update(was_best=True)
            quotation.was_best = True
        for quotation in self._new:
            self.books.add(quotation)
            outbox.tell_members(views.for_its_maker(quotation), quotation.member_id)
        consumers, suppliers = now = self._views()
        if consumers != self._before[0] and self.auction.closing_side:
            outbox.tell(Stream.OPERATOR, consumers)
        elif consumers != self._before[0]:
            outbox.tell_members(consumers, self.auction.member_id)
        if suppliers != self._before[1]:
            outbox.tell(Stream.AUCTIONS, suppliers)
        self._new, self._before = [], now

    def _views(self) -> tuple[changes.Change, changes.Change]:
        ladder = Ladder.of(self.quotations)
        return views.for_consumer(self.auction, ladder), views.for_suppliers(self.auction, ladder)


def alert_if_beyond_limits(books: Books, member: str) -> None:
    if views.excesses(books.today, books.now, member):
        books.outbox.tell(Stream.OPERATOR, changes.mention("excess", member))


def withdraw_quotations(
    books: Books,
    member: str,
    login: str = "",
    instruments: Collection[str] = (),
    *,
    among: QuerySet[Quotation] | None = None,
) -> list[int]:
    """In every open auction. The caller holds the member's lock, so no new one can come."""
    standing = (Quotation.objects.all() if among is None else among).filter(views.is_live(books.now), member=member)
    standing = standing.filter(login=login) if login else standing
    standing = standing.filter(instrument__in=instruments) if instruments else standing
    numbers = sorted(standing.values_list("number", flat=True))
    for auction in Auction.objects.filter(number__in=standing.filter(number__in=numbers).values("auction")):
        books.hold_lock(lock_of_auction(auction.number))
        floor = Floor(books, auction)
        floor.end_quotations([each for each in floor.quotations if each.number in numbers], Quotation.Status.WITHDRAWN)
        floor.announce()
    return numbers
