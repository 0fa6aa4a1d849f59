"""Orders on the books: entered, replaced, withdrawn and activated (TR 1.9)."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Annotated

from django.db.models import Q
from pydantic import Field

from clearing.commands import Books, Command, Needs, Request, Result, orders
from clearing.commands.lookups import bad_terms, find, not_found, not_open, own_levels
from clearing.commands.market import Moment
from clearing.commands.path.needs import FARTHEST
from clearing.commands.path.terms import CodeOf, Figure, Name, Number, OwnReference
from clearing.models import Member, Mode, Stream, Trade
from clearing.models import Order as Row
from clearing.queries.footprints import footprint_of
from clearing.queries.veiling import veiled
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.price_band import price_band
from clearing.rules.refusals import Code, Refusal
from clearing.rules.repo import MOST_LOTS
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from exchange.commands.entry import BookIntent
from exchange.commands.market_data import Prices
from exchange.commands.matching import meet_book
from exchange.commands.pace import Paces
from exchange.queries.settings import settings_of
from exchange.rules.matching import MOST_PEAKS, rank_of
from otc.commands.entry import Admitted, Checked
from otc.commands.offers import Sized, may_withdraw
from otc.rules.offers import check_not_suspended

Attribute, Rest = Row.Attribute, Row.Rest
Lots = Annotated[int, Field(ge=1, le=MOST_LOTS)]
_CHOSEN = [each for each in Attribute if each != Attribute.MARKET]


class Paced(Command):
    """It counts towards its login's throttle."""

    is_set_based = True

    @classmethod
    def load_for(cls, books: Books, requests: Sequence[Request]) -> None:
        books.kept(Paces).load([each.caller for each in requests])


class Order(Sized, Paced):
    """Trades with the best resting orders, at their prices. `rest` says what becomes of the lots that cannot.

    With no `price` it is a market order, which may go to the edge of the price band and never queues. `peak` makes
    it an iceberg. `own_id` is the sender's name for it, by which it can be withdrawn before its number is known.
    A REPO's `price` is its rate, and it gives either `lots` or a `value`.
    """

    power = Power.TRADE

    trade_account: CodeOf
    instrument: CodeOf
    side: Side
    price: Figure | None = None
    rest: Row.Rest = Rest.QUEUE
    peak: Lots | None = None
    one_price: bool = False
    average_limit: bool = False
    at_average: bool = False
    additional_liquidity: bool = False
    market_maker: bool = False
    activates_at: Moment | None = None
    client: CodeOf = ""
    reference: OwnReference = ""
    own_id: OwnReference = ""

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add(Stream.of_book(self.instrument))
        needs.trade_accounts.add(self.trade_account)
        other = self.side.opposite
        needs.reach(
            self.instrument, other, FARTHEST if self.price is None or self.average_limit else rank_of(other, self.price)
        )
        if self.client:
            needs.clients.add(self.client)
        if self.own_id:
            needs.aliases.add(Row.alias_of(self.trade_account, self.own_id))

    def apply(self, books: Books) -> Result:
        with books.kept(Paces).action():
            return enter(books, self.check(books))

    def note_refusal(self, books: Books, refusal: Refusal) -> None:
        self.intent(books).note_refusal(books, refusal)

    def intent(self, books: Books) -> BookIntent:
        is_market = self.price is None and not self.at_average
        attributes = (*([Attribute.MARKET] if is_market else ()), *(each for each in _CHOSEN if getattr(self, each)))
        return BookIntent(
            *(books.caller, Mode.BOOK, Access.BOOK, self.trade_account, self.instrument, self.side),
            **self.size,
            price=self.price,
            client=self.client,
            reference=self.reference,
            own_id=self.own_id,
            rest=Rest.CANCEL if is_market and self.rest == Rest.QUEUE else self.rest,
            attributes=attributes,
            peak=self.peak,
            activates_at=self.activates_at,
        )

    def check(self, books: Books, replaces: Row | None = None, *, is_deposit: bool = False) -> Checked:
        intent = self.intent(books)
        intent.is_deposit = is_deposit
        intent.replaces = replaces.number if replaces else None
        if self.price is None or intent.attributes or self.peak or self.activates_at:
            admitted = intent.admit(books)
            self._check_attributes(books, intent, admitted)
            band = price_band(books.valuation, admitted.instrument, admitted.dates)
            if self.at_average:
                intent.price = _on_tick(_weighted_average(books, self.instrument), admitted.instrument.tick)
            elif self.price is None:
                intent.price = band.high if self.side is Side.BUY else band.low
        checked = intent.check(books)
        check_new_id(books, checked.order, replaces)
        return checked

    def _check_attributes(self, books: Books, intent: BookIntent, admitted: Admitted) -> None:
        firm, lots = admitted.account.trading_member or admitted.account.member, intent.lots_of(admitted)
        is_market, queues = Attribute.MARKET in intent.attributes, intent.rest in (Rest.QUEUE, Rest.BOOK_ONLY)
        for holds, remedy in (
            (
                not (self.at_average and self.price is not None),
                _("Give a price or take the weighted average, not both."),
            ),
            (
                not (is_market and (queues or self.average_limit)),
                _("A market order never queues, and has no limit on its average price."),
            ),
            (not self.peak or queues, _("Only an order that queues can be an iceberg.")),
            (
                not self.peak or self.peak <= lots <= self.peak * MOST_PEAKS,
                _("An iceberg shows from a hundredth of its lots to all of them."),
            ),
            (not (self.one_price and self.average_limit), _("An order at one price has no average to limit.")),
            (
                not self.additional_liquidity
                or not (self.average_limit or intent.rest in (Rest.FILL_OR_KILL, Rest.BOOK_ONLY)),
                _("Quotes are not firm: fill or kill, enqueue or kill and an average limit cannot use them."),
            ),
            (not self.activates_at or self.activates_at > books.now, _("Give an activation time that is yet to come.")),
            (
                not self.market_maker or (firm, self.instrument) in settings_of(books.present).makers,
                _("Only a market maker in this instrument marks its orders so."),
            ),
        ):
            if not holds:
                raise bad_terms("TR 1.9.8", _("An order cannot have these attributes."), remedy)


def check_new_id(books: Books, order: Row, replaces: Row | None = None) -> None:
    twin = books.aliased(order.alias) if order.alias else None
    if twin and twin is not replaces and twin.status_at(books.now) == Row.Status.OPEN:
        message, remedy = _("An open order has the id {own_id}."), _("Give another, or withdraw that one first.")
        raise Refusal(Code.ALREADY_EXISTS, "TR 1.9.12", message, remedy, own_id=order.own_id)


def enter(books: Books, checked: Checked) -> Result:
    """One that waits for its activation time counts in the planned limit from now, so it cannot fail for that later."""
    order = checked.register(books)
    if order.activates_at:
        orders.rest(books, order, checked.footprint)
    return outcome(order, [] if order.activates_at else meet_book(books, order, checked.footprint))


def outcome(order: Row, trades: Sequence[Trade] = ()) -> Result:
    state = {"status": str(order.status), "reason": str(order.reason), "filled": order.filled}
    return {"order": order.number, **state, "trades": [each.number for each in trades]}


class AmendOrder(Paced):
    """Withdraws an order and enters a new one like it, at the back of the queue (TR 1.9.11).

    `lots` are the new order's, and by default what is left. If the new one is refused, the old one stands.
    """

    power = Power.TRADE

    order: Number
    lots: Figure | None = None
    price: Figure | None = None

    def state_needs(self, needs: Needs) -> None:
        needs.orders.add(self.order)

    def apply(self, books: Books) -> Result:
        with books.kept(Paces).action():
            old = own_open_order(books, books.order(self.order), self.order)
            if old.held:
                message, remedy = _("Order {order} waits for a provider's last look."), _("Try again in a moment.")
                raise Refusal(Code.IN_USE, "TR 1.9.10", message, remedy, order=old.number)
            new, footprint = self._like(old), footprint_of(books.valuation, old)
            books.count_order(old, footprint, -1)
            try:
                checked = new.check(books, old, is_deposit=old.is_deposit)
            except Refusal as refusal:
                new.note_refusal(books, veiled(books.caller, refusal, books.members))
                raise
            finally:
                books.count_order(old, footprint)
            orders.cancel(books, [old], Row.Reason.REPLACED)
            return enter(books, checked)

    def _like(self, old: Row) -> Order:
        lots = Decimal(old.left) if self.lots is None else self.lots
        terms = {each.value: old.has(each) for each in _CHOSEN if each != Attribute.AT_AVERAGE}
        return Order(
            trade_account=old.trade_account_id,
            instrument=old.instrument_id,
            side=Side(old.side),
            lots=lots,
            price=self.price if self.price is not None or old.has(Attribute.MARKET) else old.price,
            rest=Rest(old.rest or Rest.QUEUE),
            peak=old.peak if old.peak and old.peak < lots else None,
            activates_at=old.activates_at if old.is_waiting else None,
            client=old.client,
            reference=old.reference,
            own_id=old.own_id,
        ).model_copy(update=terms)


class WithdrawOrder(Paced):
    """By the id that its sender gave it. `cancel` withdraws one by its number."""

    power = Power.TRADE

    trade_account: CodeOf
    instrument: CodeOf
    own_id: OwnReference

    def state_needs(self, needs: Needs) -> None:
        needs.instruments.add(Stream.of_book(self.instrument))
        needs.trade_accounts.add(self.trade_account)
        needs.aliases.add(Row.alias_of(self.trade_account, self.own_id))

    def apply(self, books: Books) -> Result:
        with books.kept(Paces).action(is_withdrawal=True):
            own_levels(books, self.trade_account)
            found = books.aliased(Row.alias_of(self.trade_account, self.own_id))
            order = own_open_order(
                books, found if found and found.instrument_id == self.instrument else None, self.own_id
            )
            orders.withdraw(books, order)
            return outcome(order)


class WithdrawOrders(Command):
    """All the member's open orders that the caller sees; or only those that have the terms that are given."""

    power = Power.TRADE

    member: CodeOf
    instrument: CodeOf = ""
    login: Name = ""
    side: Side | None = None
    trade_account: CodeOf = ""
    client: CodeOf = ""

    def state_needs(self, needs: Needs) -> None:
        for instrument, member in (
            Row.objects.filter(self._selected(), status=Row.Status.OPEN)
            .order_by()
            .values_list("instrument", "member")
            .distinct()
        ):
            needs.instruments.add(Stream.of_book(instrument))
            needs.members.add(member)

    def apply(self, books: Books) -> Result:
        find(books, Member, self.member)
        found = [each for each in orders.open_orders(books, self._selected()) if may_withdraw(books, each)]
        for each in found:
            orders.withdraw(books, each)
        return {"orders": [each.number for each in found]}

    def _selected(self) -> Q:
        narrowed = {name: value for name, value in vars(self).items() if value and name != "member"}
        return (Q(member=self.member) | Q(trading_member=self.member)) & Q(mode=Mode.BOOK, **narrowed)


class RetimeOrder(Command):
    """Changes the activation time of an order that still waits for it. It stays the same order (TR 1.9.11)."""

    power = Power.TRADE

    order: Number
    activates_at: Moment

    def state_needs(self, needs: Needs) -> None:
        needs.orders.add(self.order)

    def apply(self, books: Books) -> None:
        order = own_open_order(books, books.order(self.order), self.order)
        if not order.is_waiting:
            raise not_open("TR 1.9.11", _("Order {order} is active already."), order=order.number)
        settings_of(books.present).hours_of(order.instrument_id).check_open(books.valuation, self.activates_at)
        if not books.now < self.activates_at < order.expires_at:
            remedy = _("Give an activation time that is yet to come.")
            raise bad_terms("TR 1.9.8", _("An order cannot have these attributes."), remedy)
        orders.release(books, order)
        order.activates_at = self.activates_at
        orders.carry_on(books, order)


class ActivateOrder(Command):
    """Its time has come. It is cancelled if trading has stopped, or the price band has left its price."""

    power = Power.AUTOMATE

    order: Number

    def state_needs(self, needs: Needs) -> None:
        needs.orders.add(self.order)

    def apply(self, books: Books) -> Result:
        order = books.order(self.order)
        if not (
            order and order.is_waiting and order.activates_at and order.activates_at <= books.now < order.expires_at
        ):
            raise not_open("TR 1.9.11", _("Order {order} is not due to be activated."), order=self.order)
        band = price_band(books.valuation, books.published.instruments[order.instrument_id], order.dates)
        if reason := reason_to_stop(books, order) or (not band.low <= order.price <= band.high and Row.Reason.LAPSED):
            orders.cancel(books, [order], reason)
            return outcome(order)
        orders.release(books, order)
        order.priority = order.number  # it waits no longer, whether or not it queues
        return outcome(order, meet_book(books, order))


def reason_to_stop(books: Books, order: Row) -> Row.Reason | None:
    """Why an order that was checked earlier may not go on to trade now."""
    try:
        check_not_suspended(books.published, books.now, order.instrument_id)
    except Refusal:
        return Row.Reason.HALTED
    return Row.Reason.CLOSING if books.lineage(order.account_id)[-1].is_in_closing(books.now) else None


def own_open_order(books: Books, order: Row | None, name: int | str, mode: Mode = Mode.BOOK) -> Row:
    if order is None or order.mode != mode or not may_withdraw(books, order):
        raise not_found(name)
    if order.status_at(books.now) != Row.Status.OPEN:
        raise not_open("TR 1.9.13", _("Order {order} is no longer open."), order=order.number)
    return order


def _weighted_average(books: Books, instrument: str) -> Decimal:
    if (average := books.kept(Prices).weighted_average(instrument)) is None:
        message = _("{instrument} has not traded today, so it has no weighted average price.")
        raise bad_terms("TR 1.9.8", message, _("Give a price."), instrument=instrument)
    return average


def _on_tick(price: Decimal, tick: Decimal) -> Decimal:
    return (price / tick).to_integral_value(ROUND_HALF_UP) * tick
