"""Clearing for an outside exchange: it registers orders, withdraws them and reports trades (CR 13.14-13.17)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from django.db.models import Q
from pydantic import Field

from clearing.commands import Books, Command, Needs, Request, Result, orders
from clearing.commands.letters import close_matter, write
from clearing.commands.lookups import bad_terms, check_admitted, not_found, not_open, own_levels
from clearing.commands.members import AddMember, MemberCode
from clearing.commands.path.terms import CodeOf, Day, Figure, Name, OwnReference, Terms
from clearing.models import Member, Mode, Notice, Order, Trade
from clearing.models.letters import Topic
from clearing.queries import changes
from clearing.rules.access import Access
from clearing.rules.accounts import Level
from clearing.rules.instruments import Side
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from exchange.commands.orders import outcome
from exchange.models import VenueAccess, VenueReconciliation, VenueTrade
from exchange.queries.settings import settings_of
from otc.commands.entry import Intent, check_levels
from otc.rules.offers import check_not_suspended, check_terms

CLAUSE = "CR 13.14"
MOST_TRADES = 200_000

OwnId = Annotated[OwnReference, Field(min_length=1)]


class AddVenue(Command):
    """An outside exchange. It has logins, with the role `venue`, and no accounts."""

    power = Power.OPERATE
    is_market_wide = True

    code: MemberCode
    name: Name = ""

    def apply(self, books: Books) -> None:
        AddMember(code=self.code, name=self.name).apply(books)
        Member.objects.filter(code=self.code).update(is_venue=True)


class AllowVenue(Command):
    """Lets an outside exchange register orders on a trade account. With `on` false, its open ones are cancelled."""

    power = Power.KEEP_ACCOUNTS
    is_market_wide = True

    trade_account: CodeOf
    venue: CodeOf
    on: bool = True

    def apply(self, books: Books) -> None:
        account = own_levels(books, self.trade_account)[0].account
        if not books.caller.acts_for(account.member):
            message, remedy = _("Only the clearing member admits an outside exchange."), _("Ask {member} to do it.")
            raise Refusal(Code.NOT_ADMITTED, CLAUSE, message, remedy, member=account.member)
        if not ((venue := books.members.get(self.venue)) and venue.is_venue):
            raise not_found(self.venue)
        VenueAccess.objects.filter(venue=venue, trade_account=self.trade_account).delete()
        if self.on:
            VenueAccess.objects.create(venue=venue, trade_account_id=self.trade_account)
        else:
            theirs = Q(trade_account=self.trade_account, alias__startswith=_alias(self.venue, ""))
            orders.cancel(books, orders.open_orders(books, theirs), Order.Reason.BLOCKED)
        books.outbox.tell_members(changes.mention("account", account.code), account.member)


class _OfVenue(Command):
    """`member` is the outside exchange, whose lock puts its commands in order."""

    power = Power.REPORT_TRADES

    member: CodeOf

    def state_needs(self, needs: Needs) -> None:
        needs.members.add(self.member)

    def _check_venue(self, books: Books) -> None:
        venue = books.members.get(self.member)
        if not (venue and venue.is_venue and books.caller.acts_for(self.member)):
            raise not_found(self.member)
        check_admitted(venue)

    def _open_order(self, books: Books, own_id: str) -> Order:
        if (order := books.aliased(_alias(self.member, own_id))) is None:
            raise not_found(own_id)
        if order.status_at(books.now) != Order.Status.OPEN:
            raise not_open("CR 13.15", _("Order {order} is no longer open."), order=own_id)
        return order


@dataclass
class _VenueIntent(Intent):
    venue: str = ""

    def check_sender(self, books: Books) -> list[Level]:
        if (self.venue, self.trade_account) not in settings_of(books.present).venues:
            message, remedy = _("You have no leave for {code}."), _("Its clearing member can give it.")
            raise Refusal(Code.NOT_ADMITTED, CLAUSE, message, remedy, code=self.trade_account)
        check_levels(books, levels := books.levels(self.trade_account))
        return levels

    def refused_member(self, books: Books) -> str | None:
        is_allowed = (self.venue, self.trade_account) in settings_of(books.present).venues
        return books.levels(self.trade_account)[0].account.member if is_allowed else self.venue


class RegisterOrder(_OfVenue):
    """It passes every check of an offer, and then counts in the planned limit until it trades, is withdrawn or expires.

    A refusal that is about the member's accounts gives the exchange only its code. The member reads all of it.
    """

    is_set_based = True

    own_id: OwnId
    trade_account: CodeOf
    instrument: CodeOf
    side: Side
    lots: Figure
    price: Figure
    client: CodeOf = ""

    def state_needs(self, needs: Needs) -> None:
        super().state_needs(needs)
        needs.trade_accounts.add(self.trade_account)
        needs.aliases.add(_alias(self.member, self.own_id))
        if self.client:
            needs.clients.add(self.client)

    def apply(self, books: Books) -> Result:
        self._check_venue(books)
        if (twin := books.aliased(alias := _alias(self.member, self.own_id))) and twin.trade_date == books.today:
            message, remedy = _("An order of today has the id {own_id}."), _("Give each its own.")
            raise Refusal(Code.ALREADY_EXISTS, CLAUSE, message, remedy, own_id=self.own_id)
        terms = self.trade_account, self.instrument, self.side, self.lots, self.price
        intent = _VenueIntent(books.caller, Mode.VENUE, Access.BOOK, *terms, "", self.client, self.own_id, self.member)
        try:
            checked = intent.check(books)
        except Refusal as refusal:
            intent.note_refusal(books, refusal)
            if refusal.account is None:
                raise
            message, remedy = _("The order cannot be registered."), _("Its member can read why.")
            raise Refusal(refusal.code, CLAUSE, message, remedy) from None
        checked.order.alias = alias
        orders.rest(books, checked.register(books), checked.footprint)
        return outcome(checked.order)


class UnregisterOrder(_OfVenue):
    """What is left of it stops counting (CR 13.15)."""

    is_set_based = True

    own_id: OwnId

    def state_needs(self, needs: Needs) -> None:
        super().state_needs(needs)
        needs.aliases.add(_alias(self.member, self.own_id))

    def apply(self, books: Books) -> Result:
        self._check_venue(books)
        orders.withdraw(books, order := self._open_order(books, self.own_id))
        return outcome(order)


class _Reported(set[tuple[str, str]]):
    """Of the batch's trades, those that today's register has."""

    def __init__(self, books: Books) -> None:
        super().__init__()


class ReportTrade(_OfVenue):
    """Between two registered orders, within the lots and the price of each. The house stands between them."""

    is_set_based = True

    own_id: OwnId
    buy_id: OwnId
    sell_id: OwnId
    lots: Figure
    price: Figure

    @classmethod
    def load_for(cls, books: Books, requests: Sequence[Request]) -> None:
        own = [each.command for each in requests if isinstance(each.command, cls)]
        named = Q(venue__in={each.member for each in own}, own_id__in=[each.own_id for each in own])
        books.kept(_Reported).update(VenueTrade.objects.filter(named, date=books.today).values_list("venue", "own_id"))

    def state_needs(self, needs: Needs) -> None:
        super().state_needs(needs)
        needs.aliases.update(_alias(self.member, each) for each in (self.buy_id, self.sell_id))

    def apply(self, books: Books) -> Result:
        self._check_venue(books)
        if (self.member, self.own_id) in books.kept(_Reported):
            message, remedy = _("Trade {own_id} has been reported."), _("There is nothing more to do.")
            raise Refusal(Code.ALREADY_EXISTS, "CR 13.17", message, remedy, own_id=self.own_id)
        buy, sell = self._open_order(books, self.buy_id), self._open_order(books, self.sell_id)
        self._check_terms(books, buy, sell)
        older, newer = sorted((buy, sell), key=lambda each: each.number)
        price = self.price.quantize(books.published.instruments[buy.instrument_id].tick)
        for each in (older, newer):
            orders.release(books, each)
        trade = orders.conclude(books, newer, orders.Fill(older, int(self.lots), price))
        for each in (older, newer):
            orders.carry_on(books, each)
        books.kept(_Reported).add((self.member, self.own_id))
        terms = {"instrument_id": buy.instrument_id, "lots": trade.lots, "price": price}
        ids = self.model_dump(include={"own_id", "buy_id", "sell_id"})
        books.add(VenueTrade(match=trade.match, at=books.now, venue_id=self.member, date=books.today, **ids, **terms))
        return {"match": trade.match}

    def _check_terms(self, books: Books, buy: Order, sell: Order) -> None:
        check_not_suspended(books.published, books.now, buy.instrument_id)
        check_terms(books.published, buy.instrument_id, self.lots, self.price)
        for holds, remedy in (
            (
                (buy.side, sell.side, buy.instrument_id) == (Side.BUY, Side.SELL, sell.instrument_id),
                _("Name an order to buy and an order to sell, in one instrument."),
            ),
            (self.lots <= min(buy.left, sell.left), _("Give no more lots than each order has left.")),
            (sell.price <= self.price <= buy.price, _("Give a price that is within both orders' prices.")),
        ):
            if not holds:
                raise bad_terms("CR 13.16", _("These orders cannot make that trade."), remedy)
        if buy.identity == sell.identity and not all(books.members[each.member_id].may_cross for each in (buy, sell)):
            message, remedy = _("Both orders are for the same person."), _("Match each with another's.")
            raise Refusal(Code.CROSS_TRADE, "TR 1.9.10", message, remedy)


class StatedTrade(Terms):
    own_id: OwnId
    instrument: CodeOf
    lots: Figure
    price: Figure


class ReconcileVenue(_OfVenue):
    """Sets the exchange's whole register of a day's trades against what it reported (TR 1.19.1). It changes no trade.

    A `problem` is `not_reported`, `not_listed`, `listed_twice`, `differs`, or `cancelled` by the house.
    """

    date: Day
    trades: Annotated[tuple[StatedTrade, ...], Field(max_length=MOST_TRADES)]

    def apply(self, books: Books) -> Result:
        self._check_venue(books)
        rows = VenueTrade.objects.filter(venue=self.member, date=self.date)
        reported: dict[str, object] = {
            row[0]: row[1:] for row in rows.values_list("own_id", "instrument", "lots", "price")
        }
        cancelled = Trade.objects.filter(number__in=rows.values("match"), status=Trade.Status.CANCELLED)
        undone = set(rows.filter(match__in=cancelled.values("number")).values_list("own_id", flat=True))
        problems = dict.fromkeys(reported.keys() - undone - {each.own_id for each in self.trades}, "not_listed")
        times = Counter(each.own_id for each in self.trades)
        for each in self.trades:
            if times[each.own_id] > 1 or each.own_id in undone:
                problems[each.own_id] = "cancelled" if each.own_id in undone else "listed_twice"
            elif reported.get(each.own_id) != (each.instrument, each.lots, each.price):
                problems[each.own_id] = "differs" if each.own_id in reported else "not_reported"
        breaks = [{"own_id": own_id, "problem": problem} for own_id, problem in sorted(problems.items())]
        agreed, about = len(times.keys() - problems.keys()), {"journal": books.journal, "at": books.now}
        VenueReconciliation.objects.create(venue_id=self.member, date=self.date, agreed=agreed, breaks=breaks, **about)
        close_matter(matter := f"venue {self.member} {self.date}")
        if breaks:
            subject = _("The trades of {venue} for {date} differ from ours")
            body, page = _("Trades that differ: {count}. Take them up with that exchange."), "/supervision/venues/"
            kind, count = Notice.Kind.FAILURE, len(breaks)
            write(
                books,
                None,
                Topic.NOTICE,
                matter,
                subject,
                body,
                page=page,
                kind=kind,
                venue=self.member,
                date=self.date,
                count=count,
            )
        return {"agreed": agreed, "breaks": breaks}


def tell_venue(books: Books, order: Order) -> None:
    """Of an order that the house has cancelled, which it must take out of its book (TR 1.9.15-1.9.19)."""
    if order.mode == Mode.VENUE and order.alias:
        change = changes.mention("unregistered", order.own_id) | {"order": order.number}
        books.outbox.tell_members(change, order.alias.partition(" ")[0].removeprefix("@"))


def _alias(venue: str, own_id: str) -> str:
    """No trade account's code begins so."""
    return Order.alias_of(f"@{venue}", own_id)


orders.order_cancelled.register(tell_venue)
