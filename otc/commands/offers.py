"""Offers in the "Trades with CCP" mode (CR 10)."""

from decimal import Decimal
from typing import Any, Self

from django.db.models import Q
from django.utils.translation import gettext
from pydantic import model_validator

from clearing.commands import Books, Command, Needs, Result, orders
from clearing.commands.lookups import find, is_own, not_found, own_levels
from clearing.commands.path.needs import Wanted
from clearing.commands.path.terms import CodeOf, Figure, Name, Number, OwnReference, Terms
from clearing.models import Member, Mode, Order
from clearing.queries.orders import open_at
from clearing.rules.access import Access
from clearing.rules.instruments import Side
from clearing.rules.money import ZERO
from clearing.rules.refusals import Code, Refusal
from clearing.rules.repo import RepoTerms
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from otc.commands.entry import Intent
from otc.rules import offers as rules


class Sized(Terms):
    """For an order that may be a REPO, which can give its value in place of its lots."""

    lots: Figure | None = None
    value: Figure | None = None

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.lots is None and self.value is None:
            raise ValueError(gettext("give lots or, for a REPO, a value"))
        return self

    @property
    def size(self) -> dict[str, Any]:
        """For an `Intent`, to which 0 lots with a value are none. So 0 that was given goes alone, and is refused."""
        return {"lots": self.lots or ZERO, "value": None if self.lots == 0 else self.value}


class Offer(Sized, Command):
    """Matches the earliest coinciding offer of another member, or stays open until the day ends.

    A REPO's `price` is its rate. It gives `lots`, `value` or both, and may give a `discount` (OPS Appendix 1).
    """

    power = Power.TRADE
    is_set_based = True

    trade_account: CodeOf
    instrument: CodeOf
    side: Side
    price: Figure
    discount: Figure | None = None
    counterparty: CodeOf = ""
    client: CodeOf = ""
    reference: OwnReference = ""

    @property
    def wanted(self) -> Wanted:
        side = self.side.opposite
        return Wanted(
            self.trade_account, self.instrument, side, self.price, self.lots or ZERO, self.counterparty or None
        )

    def state_needs(self, needs: Needs) -> None:
        if self.lots is None or (self.value, self.discount) != (None, None):
            needs.instruments.add(rules.lock_of_repo(self.instrument))
        else:
            needs.instruments.add(rules.lock_of(self.instrument, self.price, self.lots))
        needs.trade_accounts.add(self.trade_account)
        needs.counter_orders.add(self.wanted)
        if self.counterparty:
            needs.members.add(self.counterparty)
        if self.client:
            needs.clients.add(self.client)

    def apply(self, books: Books) -> Result:
        return self.enter(books)

    def enter(self, books: Books, accepted: Order | None = None) -> Result:
        def find_counter(member: str, repo: RepoTerms | None) -> Order | None:
            if accepted or not repo:
                return accepted or books.counter_order(member, self.wanted)
            books.hold_lock(rules.lock_of_repo(self.instrument))
            wanted = self.wanted._replace(lots=Decimal(repo.lots))
            same = {"instrument": self.instrument, "side": wanted.side, "price": self.price, "lots": repo.lots}
            books.track(Order.objects.filter(open_at(books.now), mode=Mode.CCP, value=repo.value, **same))
            return books.counter_order(member, wanted, repo.value)

        intent = self._intent(books)
        intent.agreed = accepted.repo_terms if accepted else None
        checked = intent.check(books, find_counter)
        order = checked.register(books)
        if checked.counter is None:
            orders.rest(books, order, checked.footprint)
            return {"offer": order.number, "status": Order.Status.OPEN.value, "trade": None}
        trade = orders.match(books, checked.counter, order)
        return {"offer": order.number, "status": Order.Status.TRADED.value, "trade": trade.number}

    def note_refusal(self, books: Books, refusal: Refusal) -> None:
        self._intent(books).note_refusal(books, refusal)

    def _intent(self, books: Books) -> Intent:
        return Intent(books.caller, Mode.CCP, Access.OFFERS, **vars(self) | self.size)


class Accept(Command):
    """Answers an offer that names the caller's member with the opposite one, and trades exactly that offer."""

    power = Power.TRADE
    is_set_based = True

    offer: Number
    trade_account: CodeOf
    client: CodeOf = ""
    reference: OwnReference = ""

    def state_needs(self, needs: Needs) -> None:
        needs.orders.add(self.offer)
        needs.trade_accounts.add(self.trade_account)
        if self.client:
            needs.clients.add(self.client)

    def apply(self, books: Books) -> Result:
        incoming = _incoming(books, self.offer)
        answer = Offer(
            instrument=incoming.instrument_id,
            side=Side(incoming.side).opposite,
            lots=Decimal(incoming.lots),
            price=incoming.price,
            counterparty=incoming.member_id,
            **self.model_dump(exclude={"offer"}),
        )
        try:
            if own_levels(books, self.trade_account)[0].account.member != incoming.counterparty_id:
                raise not_found(self.offer)
            return answer.enter(books, incoming)
        except Refusal as refusal:
            answer.note_refusal(books, refusal)
            raise


class _EndOffer(Command):
    power = Power.TRADE
    is_set_based = True

    offer: Number

    def state_needs(self, needs: Needs) -> None:
        needs.orders.add(self.offer)


class Decline(_EndOffer):
    """The named counterparty says no. No one else could have matched the offer, so it ends."""

    def apply(self, books: Books) -> None:
        orders.cancel(books, [_incoming(books, self.offer)], Order.Reason.DECLINED)


class Cancel(_EndOffer):
    """Any dealer of the member may withdraw its open offer (CR 10.12), or its order on a book."""

    def apply(self, books: Books) -> None:
        order = books.order(self.offer)
        if order is None or not may_withdraw(books, order):
            raise not_found(self.offer)
        if _still_open(books, order).mode == Mode.VENUE:
            message, remedy = _("An outside exchange holds this order."), _("Withdraw it there.")
            raise Refusal(Code.NOT_ADMITTED, "CR 13.15", message, remedy)
        if order.mode == Mode.FORWARDED:
            message, remedy = _("A forwarded offer cannot be withdrawn."), _("Ask the informing member to refuse it.")
            raise Refusal(Code.NOT_ADMITTED, "CR 10.12", message, remedy)
        orders.withdraw(books, order)


class DeleteOffer(Command):
    """The house takes an open offer out of the system, a forwarded one with its pair (CR 10.13, 21.1)."""

    power = Power.OPERATE

    offer: Number

    def state_needs(self, needs: Needs) -> None:
        needs.orders.add(self.offer)

    def apply(self, books: Books) -> None:
        if (order := books.order(self.offer)) is None:
            raise not_found(self.offer)
        orders.cancel(books, [_still_open(books, order)], Order.Reason.DELETED)


class CancelAll(Command):
    """Withdraws the open offers of one dealer or, with no login given, all the member's that the caller sees."""

    power = Power.TRADE

    member: CodeOf
    login: Name = ""

    def state_needs(self, needs: Needs) -> None:
        needs.members.add(self.member)

    def apply(self, books: Books) -> Result:
        whose = Q(member=find(books, Member, self.member)) & (Q(login=self.login) if self.login else Q())
        found = [each for each in orders.open_orders(books, whose, Q(mode=Mode.CCP)) if _is_in_reach(books, each)]
        orders.cancel(books, found, Order.Reason.WITHDRAWN)
        return {"offers": [order.number for order in found]}


def may_withdraw(books: Books, order: Order) -> bool:
    """A trading member deals on the exchange alone."""
    dealing_for = order.trading_member_id if order.mode == Mode.BOOK else None
    return books.caller.acts_for(order.member_id, dealing_for) and _is_in_reach(books, order)


def _is_in_reach(books: Books, order: Order) -> bool:
    return not books.caller.is_limited or is_own(books, books.lineage(order.account_id)[0])


def _incoming(books: Books, number: int) -> Order:
    order = books.order(number)
    is_named = order and order.mode == Mode.CCP and order.counterparty_id
    if order is None or not is_named or not books.caller.acts_for(order.counterparty_id):
        raise not_found(number)
    return _still_open(books, order)


def _still_open(books: Books, order: Order) -> Order:
    if order.status_at(books.now) != Order.Status.OPEN:
        message, remedy = _("Offer {offer} is no longer open."), _("There is nothing more to do.")
        raise Refusal(Code.NOT_OPEN, "CR 10.12", message, remedy, offer=order.number)
    return order
