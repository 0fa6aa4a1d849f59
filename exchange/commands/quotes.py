"""Providers' quotes on the books, and their last look at each order that meets one (TR 1.9.10, 1.9.14, 1.9.23)."""

from clearing.commands import Books, Command, Needs, Result, orders
from clearing.commands.lookups import find, not_open, own_levels
from clearing.commands.path.terms import CodeOf, Figure, Number, OwnReference
from clearing.models import Mode, Order, Stream
from clearing.queries.footprints import deal_of
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from exchange.commands.entry import BookIntent
from exchange.commands.matching import join_queue, meet_book, tell_of_look
from exchange.commands.orders import Paced, outcome, own_open_order, reason_to_stop
from exchange.commands.pace import Paces
from exchange.models import LastLook
from otc.rules.offers import check_not_suspended
from otc.rules.providers import fits_credit

CLAUSE = "TR 1.9.10"
Status = LastLook.Status


class PlaceQuote(Paced):
    """It queues by price and time with the orders, but only those that ask for additional liquidity meet it.

    It replaces the provider's open quote that has the same `own_id`.
    """

    power = Power.STREAM_QUOTES

    trade_account: CodeOf
    instrument: CodeOf
    side: Side
    lots: Figure
    price: Figure
    own_id: OwnReference = ""

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add(Stream.of_book(self.instrument))
        needs.trade_accounts.add(self.trade_account)
        if self.own_id:
            needs.aliases.add(Order.alias_of(self.trade_account, self.own_id))

    def apply(self, books: Books) -> Result:
        with books.kept(Paces).action():
            if not books.members[own_levels(books, self.trade_account)[0].account.member].is_provider:
                raise Refusal(
                    Code.NOT_ADMITTED, "TR 1.9.23.2", _("Only a provider quotes on a book."), _("Send an order.")
                )
            checked = self._intent(books).check(books)
            old = books.aliased(checked.order.alias) if checked.order.alias else None
            if old and old.status_at(books.now) == Order.Status.OPEN:
                checked.order.replaces = old.number
                orders.withdraw(books, old, Order.Reason.REPLACED)
            join_queue(books, quote := checked.register(books))
            orders.rest(books, quote, checked.footprint)
            return outcome(quote)

    def note_refusal(self, books: Books, refusal: Refusal) -> None:
        self._intent(books).note_refusal(books, refusal)

    def _intent(self, books: Books) -> BookIntent:
        return BookIntent(books.caller, Mode.QUOTE, Access.SUPPLIER, **vars(self))


class PullQuote(Paced):
    """Last looks that are under way on it can still be answered."""

    power = Power.STREAM_QUOTES

    order: Number

    def state_needs(self, needs: Needs) -> None:
        needs.orders.add(self.order)

    def apply(self, books: Books) -> None:
        with books.kept(Paces).action(is_withdrawal=True):
            orders.withdraw(books, own_open_order(books, books.order(self.order), self.order, Mode.QUOTE))


class _OnLook(Command):
    look: Number

    def state_needs(self, needs: Needs) -> None:
        for pair in LastLook.objects.filter(number=self.look).values_list("order", "quote"):
            needs.orders.update(pair)

    def _open(self, books: Books, *, is_overdue: bool = False) -> LastLook:
        look = find(books, LastLook, self.look)
        books.hold_lock(Stream.of_book(look.instrument_id))
        if look.status != Status.OPEN or (look.expires_at <= books.now) != is_overdue:
            raise not_open(CLAUSE, _("Last look {look} is over."), look=look.number)
        return look


class ConfirmLastLook(_OnLook):
    """Within 200 ms. The answer's `status` is `traded`, or `failed` if the provider's credit limit does not bear it."""

    power = Power.STREAM_QUOTES

    def apply(self, books: Books) -> Result:
        look = self._open(books)
        check_not_suspended(books.published, books.now, look.instrument_id)
        pair = order, quote = books.known_order(look.order_id), books.known_order(look.quote_id)
        if any(each.status_at(books.now) != Order.Status.OPEN or reason_to_stop(books, each) for each in pair):
            raise not_open(CLAUSE, _("Last look {look} is over."), look=look.number)
        legs, portfolio = deal_of(books.valuation, quote, look.lots).legs, books.lineage(quote.account_id)[0].portfolio
        if not fits_credit(books.valuation, portfolio, books.members[quote.member_id].credit_limit, legs):
            _give_back(books, look, Status.FAILED)
            return {"status": Status.FAILED.value, "trade": None}
        for each in pair:
            orders.release(books, each)
            each.held -= look.lots
        trade = orders.conclude(books, order, orders.Fill(quote, look.lots, look.price))
        for each in pair:
            orders.carry_on(books, each)
        _close(books, look, Status.TRADED)
        return {"status": Status.TRADED.value, "trade": trade.match}


class RejectLastLook(_OnLook):
    """The quote is cancelled, and the order goes on to the next in the queue."""

    power = Power.STREAM_QUOTES

    def apply(self, books: Books) -> None:
        _give_back(books, self._open(books), Status.REJECTED)


class ExpireLastLook(_OnLook):
    power = Power.AUTOMATE

    def apply(self, books: Books) -> None:
        _give_back(books, self._open(books, is_overdue=True), Status.EXPIRED)


def _give_back(books: Books, look: LastLook, status: Status) -> None:
    """An order that was withdrawn meanwhile, or never was to queue, loses those lots."""
    order, quote = books.known_order(look.order_id), books.known_order(look.quote_id)
    _close(books, look, status)
    if quote.status_at(books.now) == Order.Status.OPEN:
        orders.release(books, quote)
        quote.held -= look.lots
        quote.dropped, quote.shown, quote.reason = quote.lots - quote.filled - quote.held, 0, Order.Reason.LAST_LOOK
        orders.carry_on(books, quote)
    if order.status_at(books.now) != Order.Status.OPEN:
        return
    if reason := reason_to_stop(books, order):
        orders.cancel(books, [order], reason)
        return
    orders.release(books, order)
    order.held -= look.lots
    if order.rest == Order.Rest.QUEUE and not order.reason:
        meet_book(books, order)
    else:
        order.dropped, order.reason = order.dropped + look.lots, order.reason or Order.Reason.LAPSED
        orders.carry_on(books, order)


def _close(books: Books, look: LastLook, status: Status) -> None:
    look.status = status
    look.save(update_fields=["status"])
    tell_of_look(books, look)
