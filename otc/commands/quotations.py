"""The supplier's side of an auction, and a provider's in one for a swap (OTC 9.5, 9.12)."""

from decimal import Decimal

from django.db.models import Q

from clearing.commands import Books, Command, Needs, Result, orders
from clearing.commands.lookups import bad_terms, check_whole_member, find, is_own, not_found, not_open
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Name, Number, OwnReference
from clearing.models import Member, Mode, Stream
from clearing.queries.scope import visible
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.money import ZERO
from clearing.rules.price_band import check_price
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from otc.commands.auctions import check_open
from otc.commands.entry import Intent, admitted_levels, check_access
from otc.commands.floor import OPENING_LOCK, Floor, lock_of_auction, withdraw_quotations
from otc.commands.streaming import PROVIDERS_LOCK, withdraw_stream
from otc.models import Quotation, sql
from otc.queries.auctions import limits


class _Quoting(Command):
    power = Power.QUOTE
    keeps_writes_when_refused = True

    auction: Number
    trade_account: CodeOf
    client: CodeOf = ""
    reference: OwnReference = ""

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add(lock_of_auction(self.auction))
        if not sql.has_auction(self.auction):
            needs.instruments.add(OPENING_LOCK)
        needs.trade_accounts.add(self.trade_account)

    def _stand(self, books: Books, prices: dict[Side, Decimal | None]) -> dict[Side, int | None]:
        """Makes these the member's prices on their sides, once all have passed. An unchanged one keeps its place."""
        member = books.members[admitted_levels(books, books.caller, self.trade_account)[0].account.member]
        floor = self._floor(books, member)
        checked = {side: self._check(floor, side, price) for side, price in prices.items() if price is not None}
        if books.caller.is_limited:
            _check_replaceable(books, [each for side in prices for each in floor.open_of(member.code, side)])
        numbers = {side: self._replace(floor, member.code, side, checked.get(side)) for side in prices}
        floor.announce()
        return numbers

    def _floor(self, books: Books, member: Member) -> Floor:
        auction = sql.auction(self.auction)
        if not (books.caller.is_house or books.caller.answers_auctions) or not (
            member.is_supplier or member.is_provider
        ):
            remedy = _("Your administrator can apply for it, under Access.")
            raise Refusal(Code.NOT_ADMITTED, "OTC 7.4", _("You are not a liquidity supplier."), remedy)
        if auction is None or (member.is_provider and not auction.asks_providers):
            raise not_found(self.auction)
        check_access(member, books.caller, Access.SUPPLIER, auction.instrument_id)
        floor = Floor(books, auction)
        check_open(floor)
        if auction.member_id == member.code:
            message, remedy = _("A member cannot answer its own auction."), _("Quote in another member's.")
            raise Refusal(Code.SAME_MEMBER, "OTC 9.2", message, remedy)
        failed_in = sql.auctions_failed_in(books.today, member.code)
        if self.auction in failed_in:
            message = _("Your quotation failed its check in this auction.")
            raise Refusal(Code.BARRED, "OTC 10.1", message, _("See why under Refusals, and quote in the next."))
        if failed_in and len(failed_in) >= limits().supplier_bar:
            message = _("Your quotations have failed their checks {failures} times today.")
            raise Refusal(Code.BARRED, "OTC 10.2", message, _("Quote again tomorrow."), failures=len(failed_in))
        return floor

    def _check(self, floor: Floor, side: Side, price: Decimal) -> Decimal:
        """Everything but cover and the limit, which wait until it is taken. Returns the price as it is kept."""
        books, auction = floor.books, floor.auction
        terms = self.trade_account, auction.instrument_id, side, Decimal(auction.lots), price
        intent = Intent(books.caller, Mode.AUCTION, Access.SUPPLIER, *terms, client=self.client)
        admitted = intent.admit(books)
        check_price(books.valuation, admitted.instrument, admitted.dates, price)
        intent.deal(books, admitted, price)
        intent.identity(books, admitted)
        return price.quantize(admitted.instrument.tick) + ZERO

    def _replace(self, floor: Floor, member: str, side: Side, price: Decimal | None) -> int | None:
        books, auction, old = floor.books, floor.auction, floor.open_of(member, side)
        terms = price, self.trade_account, self.client, self.reference
        if old and (old[0].price, old[0].trade_account_id, old[0].client, old[0].reference) == terms:
            return old[0].number
        floor.end_quotations(old, Quotation.Status.WITHDRAWN if price is None else Quotation.Status.REPLACED)
        if price is None:
            return None
        quotation = Quotation(
            number=books.numbers.draw(Series.QUOTE),
            at=books.now,
            trade_date=books.today,
            expires_at=auction.expires_at,
            auction_id=auction.number,
            member_id=member,
            login=books.caller.login,
            trade_account_id=self.trade_account,
            client=self.client,
            reference=self.reference,
            instrument_id=auction.instrument_id,
            lots=auction.lots,
            side=side.value,
            price=price,
        )
        floor.add(quotation)
        return quotation.number


class Quote(_Quoting):
    """One side, which is the supplier's. It replaces the member's last quotation on that side, and reserves nothing."""

    side: Side
    price: Figure

    def apply(self, books: Books) -> Result:
        return {"quote": self._stand(books, {self.side: self.price})[self.side]}


class QuoteBothWays(_Quoting):
    """The member's bid and ask at once. A side that is left out is withdrawn."""

    bid: Figure | None = None
    ask: Figure | None = None

    def apply(self, books: Books) -> Result:
        if self.bid is not None and self.ask is not None and self.bid > self.ask:
            message = _("Your bid of {bid} is above your ask of {ask}.")
            raise bad_terms("OTC 9.5", message, _("Check which is which."), bid=self.bid, ask=self.ask)
        numbers = self._stand(books, {Side.BUY: self.bid, Side.SELL: self.ask})
        return {"bid": numbers[Side.BUY], "ask": numbers[Side.SELL]}


class WithdrawQuote(Command):
    power = Power.QUOTE

    quote: Number

    def state_needs(self, needs: Needs) -> None:
        for auction, member in Quotation.objects.filter(number=self.quote).values_list("auction", "member"):
            needs.instruments.add(lock_of_auction(auction))
            needs.members.add(member)

    def apply(self, books: Books) -> None:
        quotation = find(books, Quotation, self.quote)
        books.hold_lock(lock_of_auction(quotation.auction_id))
        if quotation.status_at(books.now) != Quotation.Status.OPEN:
            raise not_open("OTC 9.5", _("Quotation {quote} is no longer open."), quote=self.quote)
        floor = Floor(books, quotation.auction)
        floor.end_quotations(floor.open_of(quotation.member_id, quotation.side), Quotation.Status.WITHDRAWN)
        floor.announce()


class WithdrawAllQuotes(Command):
    """One dealer's quotations in auctions or, with no login given, all that the member or provider quotes anywhere."""

    power = Power.QUOTE

    member: CodeOf
    login: Name = ""

    def state_needs(self, needs: Needs) -> None:
        standing = Quotation.objects.filter(member=self.member, status=Quotation.Status.OPEN)
        needs.instruments.update(map(lock_of_auction, standing.values_list("auction", flat=True)), [PROVIDERS_LOCK])
        needs.members.add(self.member)

    def apply(self, books: Books) -> Result:
        member = find(books, Member, self.member)
        if member.is_provider and not self.login:
            withdraw_stream(books, member.code)
            for quote in orders.open_orders(books, Q(member=member, mode=Mode.QUOTE)):
                books.hold_lock(Stream.of_book(quote.instrument_id))
                orders.withdraw(books, quote)
        among = visible(Quotation, books.caller) if books.caller.is_limited else None
        return {"quotes": withdraw_quotations(books, member.code, self.login, among=among)}


class KeepQuotes(Command):
    """Whether a supplier's or provider's quotations stay when its last connection drops. By default they do not."""

    power = Power.QUOTE
    is_market_wide = True

    member: CodeOf
    keep: bool

    def apply(self, books: Books) -> None:
        check_whole_member(books)
        Member.objects.filter(code=find(books, Member, self.member).code).update(keeps_quotes=self.keep)


def _check_replaceable(books: Books, standing: list[Quotation]) -> None:
    """A member has one quotation a side, and a limited login cannot end one on an account that is not its own."""
    if not all(is_own(books, books.levels(each.trade_account_id)[0].account) for each in standing):
        message, remedy = _("A colleague quotes this side for your member."), _("Ask them to withdraw it first.")
        raise Refusal(Code.IN_USE, "OTC 9.5", message, remedy)
