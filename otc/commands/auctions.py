"""The consumer's side of an RFS auction: opening it, taking a quotation, and its end (OTC 9, 10)."""

from datetime import timedelta
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from clearing.commands import Books, Command, Needs, Result, orders
from clearing.commands.lookups import bad_terms, find, not_found, not_open
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Number, OwnReference
from clearing.models import Mode, Order, Trade
from clearing.queries.scope import visible
from clearing.rules.access import Access
from clearing.rules.accounts import FULLY_COVERED
from clearing.rules.instruments import Kind, Side, Specification
from clearing.rules.price_band import price_band
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from otc.commands.entry import Checked, Intent, sender_of
from otc.commands.floor import OPENING_LOCK, Floor, alert_if_beyond_limits, lock_of_auction, withdraw_quotations
from otc.models import Auction, AuctionLimits, Quotation
from otc.queries.auctions import limits

SHORTEST_SECONDS = 5
# These say nothing of the member's offer, so they leave the auction open for a colleague, or for later.
_NOT_FAILURES = (Code.NOT_ADMITTED, Code.MARKET_CLOSED, Code.DEAL_CAP)

Count = Annotated[int, Field(ge=1, le=1_000_000)]


class OpenAuction(Command):
    """Asks every supplier for a two-way price, and for a swap the providers too. It ends by the close at the latest."""

    power = Power.TRADE

    trade_account: CodeOf
    instrument: CodeOf
    lots: Figure
    seconds: Annotated[int, Field(ge=0, le=86_400)]
    best_only: bool = False
    show_name: bool = False
    client: CodeOf = ""
    reference: OwnReference = ""

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add(OPENING_LOCK)
        needs.trade_accounts.add(self.trade_account)

    def apply(self, books: Books) -> Result:
        terms = self.model_dump(include={"trade_account", "instrument", "lots", "client", "reference"})
        intent = Intent(books.caller, Mode.AUCTION, Access.CONSUMER, side=Side.BUY, price=None, **terms)
        _levels, instrument, dates, *_rest = admitted = intent.admit(books)
        member = books.members[admitted.account.member]
        check_length(instrument, self.seconds)
        intent.deal(books, admitted, price_band(books.valuation, instrument, dates).fair)
        intent.identity(books, admitted)
        failures = Auction.objects.filter(trade_date=books.today, member=member, status=Auction.Status.FAILED).count()
        if failures and failures >= limits().consumer_bar:
            message = _("Your offers in auctions have failed their checks {failures} times today.")
            raise Refusal(Code.BARRED, "OTC 10.4", message, _("Open auctions again tomorrow."), failures=failures)
        closes_at = books.published.hours_of(instrument).close_of_offers(books.today)
        auction = Auction(
            number=books.numbers.draw(Series.AUCTION),
            at=books.now,
            trade_date=books.today,
            expires_at=min(books.now + timedelta(seconds=self.seconds), closes_at),
            member_id=member.code,
            login=books.caller.login,
            trade_account_id=self.trade_account,
            instrument_id=instrument.code,
            lots=int(self.lots),
            quantity=int(self.lots) * instrument.lot,
            near_date=dates.near,
            far_date=dates.far,
            asks_providers=instrument.kind is Kind.SWAP and member.category != FULLY_COVERED,  # OTC 9.12, CR 4.2
            **self.model_dump(include={"best_only", "show_name", "client", "reference"}),
        )
        books.add(auction)
        Floor(books, auction, ()).announce()
        return {"auction": auction.number}


class CancelAuction(Command):
    """Any dealer of the consumer may, until a quotation is taken (OTC 9.8)."""

    power = Power.TRADE

    auction: Number

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add(lock_of_auction(self.auction))

    def apply(self, books: Books) -> None:
        floor = Floor(books, find(books, Auction, self.auction))
        books.hold(floor.auction.member_id)
        check_open(floor)
        floor.end(Auction.Status.CANCELLED)


class TakeQuote(Command):
    """Deals at exactly this quotation's price, or not at all.

    The consumer's offer is checked first, and its failure ends the auction. The supplier's failure bars that
    supplier from it, and the auction goes on (OTC 10.1, 10.3).
    """

    power = Power.TRADE
    keeps_writes_when_refused = True

    quote: Number

    def state_needs(self, needs: Needs) -> None:
        named = Quotation.objects.filter(number=self.quote)
        quoted = named.values_list("auction", "trade_account", "auction__trade_account")
        needs.whole_market |= not quoted  # it may be on its way, in any auction
        for auction, *trade_accounts in quoted:
            needs.instruments.add(lock_of_auction(auction))
            needs.trade_accounts.update(trade_accounts)

    def apply(self, books: Books) -> Result:
        floor, quotation = self._chosen(books)
        consumers = self._check_consumer(floor, quotation)
        suppliers = self._check_supplier(floor, quotation, consumers.order)
        maker, taker = suppliers.register(books), consumers.register(books)
        [trade] = orders.trade(books, taker, [orders.Fill(maker, maker.lots, maker.price)])
        floor.end_quotations([quotation], Quotation.Status.TRADED, trade.match)
        floor.auction.side, floor.auction.price, floor.auction.trade = trade.side, trade.price, trade.number
        floor.end(Auction.Status.TRADED)
        self._traded(books, trade)
        return {"offer": taker.number, "status": Order.Status.TRADED.value, "trade": trade.number}

    def _traded(self, books: Books, trade: Trade) -> None:
        """For a consumer that did not take it itself, and must be told."""

    def _chosen(self, books: Books) -> tuple[Floor, Quotation]:
        """One that the consumer was never shown is answered as one that does not exist."""
        found = Quotation.objects.select_related("auction").filter(number=self.quote).first()
        is_shown = found and not found.auction.closing_side and (found.was_best or not found.auction.best_only)
        if found is None or not is_shown or not books.caller.acts_for(found.auction.member_id):
            raise not_found(self.quote)
        if books.caller.is_limited and not visible(Auction, books.caller).filter(number=found.auction_id).exists():
            raise not_found(self.quote)
        books.hold_lock(lock_of_auction(found.auction_id))
        floor = Floor(books, found.auction)
        quotation = standing_quotation(floor, found)
        supplier, consumer = books.members[found.member_id], books.members[found.auction.member_id]
        if supplier.is_provider and consumer.category == FULLY_COVERED:
            message = _("You have moved to category C, which may not take this quotation.")
            raise Refusal(Code.NOT_ADMITTED, "CR 4.2", message, _("Cancel the auction, and open another."))
        return floor, quotation

    def _check_consumer(self, floor: Floor, quotation: Quotation) -> Checked:
        books, auction = floor.books, floor.auction
        terms = auction.trade_account_id, auction.instrument_id, Side(quotation.side).opposite, Decimal(auction.lots)
        intent = Intent(books.caller, Mode.AUCTION, Access.CONSUMER, *terms, quotation.price)
        intent.client, intent.reference = auction.client, auction.reference
        try:
            checked = intent.check(books)
            if checked.order.dates != (auction.near_date, auction.far_date):
                floor.end(Auction.Status.CANCELLED)
                raise not_open("OTC 9.20", _("A change of calendar has moved this auction's value dates."))
            return checked
        except Refusal as refusal:
            intent.note_refusal(books, refusal)
            if floor.is_open and refusal.code not in _NOT_FAILURES:
                floor.end(Auction.Status.FAILED)
            raise

    def _check_supplier(self, floor: Floor, quotation: Quotation, consumers: Order) -> Checked:
        """The supplier finds the cause in its register of refusals. The consumer learns nothing of it."""
        books = floor.books
        sender = sender_of(books, quotation.login, quotation.member_id, Power.QUOTE)
        terms = quotation.trade_account_id, quotation.instrument_id, Side(quotation.side), Decimal(quotation.lots)
        intent = Intent(sender, Mode.AUCTION, Access.SUPPLIER, *terms, quotation.price)
        intent.client, intent.reference = quotation.client, quotation.reference
        try:
            return intent.check(books, lambda _member, _repo: consumers)
        except Refusal as refusal:
            intent.note_refusal(books, refusal)
        floor.end_quotations([quotation], Quotation.Status.FAILED)
        floor.end_quotations(floor.open_of(quotation.member_id), Quotation.Status.WITHDRAWN)
        floor.announce()
        _bar_for_the_day_if_due(floor, quotation.member_id)
        alert_if_beyond_limits(books, quotation.member_id)
        message = _("The supplier of {price} failed its check, and is out of this auction. Nothing was traded.")
        raise Refusal(Code.SUPPLIER_FAILED, "OTC 10.1", message, _("Take another quotation."), price=quotation.price)


class ExpireAuctions(Command):
    """Writes down what is already so: an auction ended at its deadline (OTC 9.9)."""

    power = Power.AUTOMATE

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True

    def apply(self, books: Books) -> Result:
        overdue = Auction.objects.filter(status=Auction.Status.OPEN, expires_at__lte=books.now).order_by("number")
        for auction in overdue:
            Floor(books, auction).end(Auction.Status.EXPIRED)
        return {"expired": len(overdue)}


class SetAuctionLimits(Command):
    """Each is a count for one member on one day. Reaching a bar stops it until the day's end (OTC 10.2, 10.4).

    Going beyond an alert only tells the operator, who may suspend its access (OTC 8.4, 8.5).
    """

    power = Power.OPERATE
    is_market_wide = True

    supplier_bar: Count
    consumer_bar: Count
    untraded_alert: Count
    failures_alert: Count

    def apply(self, books: Books) -> None:
        AuctionLimits.objects.update_or_create(defaults=self.model_dump())


def check_length(instrument: Specification, seconds: int) -> None:
    if not SHORTEST_SECONDS <= seconds <= instrument.longest_auction_seconds:
        raise bad_terms(
            "OTC 9.19",
            _("An auction in {instrument} cannot last {seconds} seconds."),
            _("Give {shortest} to {longest}."),
            instrument=instrument.code,
            seconds=seconds,
            shortest=SHORTEST_SECONDS,
            longest=instrument.longest_auction_seconds,
        )


def standing_quotation(floor: Floor, found: Quotation) -> Quotation:
    check_open(floor)
    if found.status != Quotation.Status.OPEN:
        message = _("The quotation of {price} has been changed or withdrawn, so nothing was traded.")
        raise Refusal(Code.NOT_OPEN, "OTC 9.5", message, _("Take one that is shown now."), price=found.price)
    return floor.quotations[floor.quotations.index(found)]


def check_open(floor: Floor) -> None:
    if not floor.is_open:
        raise not_open("OTC 9.9", _("Auction {auction} has ended."), auction=floor.auction.number)


def _bar_for_the_day_if_due(floor: Floor, member: str) -> None:
    """A barred supplier's quotations are cancelled in every auction (house rules 6)."""
    books = floor.books
    failures = Quotation.objects.filter(trade_date=books.today, member=member, status=Quotation.Status.FAILED).count()
    if failures >= limits().supplier_bar:
        books.hold_market()
        withdraw_quotations(books, member)
