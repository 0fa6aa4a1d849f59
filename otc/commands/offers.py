"""Offers in the "Trades with CCP" mode (CR 10)."""

from decimal import Decimal

from django.db.models import Q

from clearing.commands import Books, Command, Needs, Result, orders
from clearing.commands.lookups import bad_terms, check_admitted, find, not_found, own_levels
from clearing.commands.path.needs import Wanted
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Name, Number, OwnReference
from clearing.models import Member, Order, RefusedOrder
from clearing.queries import changes
from clearing.rules.accounts import Account, Level, check_client, check_order, check_usable
from clearing.rules.instruments import Side
from clearing.rules.legs import deal
from clearing.rules.money import ZERO
from clearing.rules.open_orders import footprint
from clearing.rules.price_band import check_price
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from otc.rules import offers as rules


class Offer(Command):
    """Matches the earliest coinciding offer of another member, or stays open until the day ends."""

    power = Power.TRADE
    is_set_based = True

    trade_account: CodeOf
    instrument: CodeOf
    side: Side
    lots: Figure
    price: Figure
    counterparty: CodeOf = ""
    client: CodeOf = ""
    reference: OwnReference = ""

    @property
    def wanted(self) -> Wanted:
        side = self.side.opposite
        return Wanted(self.trade_account, self.instrument, side, self.price, self.lots, self.counterparty or None)

    def state_needs(self, needs: Needs) -> None:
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
        """Every check of house rules 6, in its order; then the offer is registered (CR 10.10, 10.11)."""
        levels = _admitted_levels(books, self.trade_account)
        account, valuation = levels[0].account, books.valuation
        rules.check_hours(valuation, books.now)
        instrument = rules.check_terms(books.published, self.instrument, self.lots, self.price)
        self._check_counterparty(books)
        dates = rules.check_dates(valuation, instrument)
        rules.check_other_member(account.member, self.counterparty)
        identity = self._identity(books, account)
        counter = accepted or books.counter_order(account.member, self.wanted)
        if counter and identity:
            is_permitted = books.members[account.member].may_cross and books.members[counter.member_id].may_cross
            rules.check_not_cross(identity, counter.identity, is_permitted=is_permitted)
        check_price(valuation, instrument, dates, self.price)
        if identity is None:
            message, remedy = (_("You have no client {client}."), _("Register the client first, or give no code."))
            raise Refusal(Code.WRONG_CLIENT, "CR 10.9", message, remedy, client=self.client)
        check_client(levels, identity)
        lots = int(self.lots)
        effect = footprint(valuation, deal(books.published, instrument, dates, self.side, lots, self.price))
        check_order(valuation, levels, instrument, effect)

        order = Order(
            number=books.numbers.draw(Series.ORDER),
            at=books.now,
            trade_date=books.today,
            expires_at=books.published.timetable.end_of(books.today),
            member_id=account.member,
            trading_member_id=account.trading_member,
            account_id=account.code,
            trade_account_id=self.trade_account,
            client=self.client,
            identity=identity,
            login=books.caller.login,
            reference=self.reference,
            instrument_id=instrument.code,
            side=self.side.value,
            lots=lots,
            quantity=lots * instrument.lot,
            price=self.price.quantize(instrument.tick) + ZERO,  # a swap's −0 is 0
            counterparty_id=self.counterparty or None,
            near_date=dates.near,
            far_date=dates.far,
        )
        if counter is None:
            orders.rest(books, order, effect)
            return {"offer": order.number, "status": Order.Status.OPEN.value, "trade": None}
        trade = orders.match(books, counter, order)
        return {"offer": order.number, "status": Order.Status.TRADED.value, "trade": trade.number}

    def _check_counterparty(self, books: Books) -> None:
        named = books.members.get(self.counterparty)
        if self.counterparty and not (named and named.is_clearing and named.is_admitted):
            message = _("{counterparty} is not an admitted clearing member.")
            raise bad_terms(
                "CR 10.8", message, _("Name another counterparty, or none."), counterparty=self.counterparty
            )

    def _identity(self, books: Books, account: Account) -> str | None:
        """Whose interest the offer is in; None if it names an unknown client."""
        firm = account.trading_member or account.member
        party = books.client(firm, self.client) if self.client else books.members[firm]
        return party.identity if party else None

    def note_refusal(self, books: Books, refusal: Refusal) -> None:
        levels = books.levels(self.trade_account) if books.caller.is_house else []
        member = levels[0].account.member if levels else books.caller.member
        books.add(
            RefusedOrder(
                journal=books.journal,
                at=books.now,
                member_id=member,
                login=books.caller.login,
                code=refusal.code,
                details=refusal.to_json(),
                **self.model_dump(),
            )
        )
        books.outbox.tell_members(changes.mention("refusal", books.journal), member)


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
    """Any dealer of the member may withdraw its open offer (CR 10.12)."""

    def apply(self, books: Books) -> None:
        order = books.order(self.offer)
        if order is None or not books.caller.acts_for(order.member_id):
            raise not_found(self.offer)
        orders.cancel(books, [_still_open(books, order)], Order.Reason.WITHDRAWN)


class CancelAll(Command):
    """Withdraws the open offers of one dealer or, with no login given, all the member's."""

    power = Power.TRADE

    member: CodeOf
    login: Name = ""

    def state_needs(self, needs: Needs) -> None:
        needs.members.add(self.member)

    def apply(self, books: Books) -> Result:
        whose = Q(member=find(books, Member, self.member)) & (Q(login=self.login) if self.login else Q())
        found = orders.open_orders(books, whose)
        orders.cancel(books, found, Order.Reason.WITHDRAWN)
        return {"offers": [order.number for order in found]}


def _admitted_levels(books: Books, trade_account: str) -> list[Level]:
    levels = own_levels(books, trade_account)
    account = levels[0].account
    if not books.caller.acts_for(account.member):
        message, remedy = _("Only clearing members trade OTC."), _("Ask {member} to enter the offer.")
        raise Refusal(Code.NOT_ADMITTED, "CR 4.8", message, remedy, member=account.member)
    for member in (account.member, account.trading_member):
        if member:
            check_admitted(books.members[member])
    for level in levels:
        check_usable(level.trade_account, level.flags, level.is_closed)
        check_usable(level.account.code, level.account.flags, level.account.is_closed)
    return levels


def _incoming(books: Books, number: int) -> Order:
    order = books.order(number)
    if order is None or order.counterparty_id is None or not books.caller.acts_for(order.counterparty_id):
        raise not_found(number)
    return _still_open(books, order)


def _still_open(books: Books, order: Order) -> Order:
    if order.status_at(books.now) != Order.Status.OPEN:
        message, remedy = _("Offer {offer} is no longer open."), _("There is nothing more to do.")
        raise Refusal(Code.NOT_OPEN, "CR 10.12", message, remedy, offer=order.number)
    return order
