"""What every offer passes on its way into the register, in whichever mode it comes (CR 10.10; house rules 6)."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from clearing.commands import Books
from clearing.commands.lookups import bad_terms, check_admitted, own_levels
from clearing.commands.path.numbers import Series
from clearing.models import Client, Member, Mode, Order, RefusedOrder
from clearing.queries import changes
from clearing.reactions import Reaction
from clearing.rules.access import Access
from clearing.rules.accounts import (
    Account,
    Level,
    check_client,
    check_not_in_closing,
    check_order,
    check_section,
    check_usable,
)
from clearing.rules.admission import check_metal_account
from clearing.rules.calendars import ValueDates
from clearing.rules.hours import offer_deadline
from clearing.rules.instruments import Side, Specification
from clearing.rules.legs import Deal, deal, value_in_roubles
from clearing.rules.money import ZERO
from clearing.rules.open_orders import Footprint, footprint
from clearing.rules.price_band import check_price
from clearing.rules.refusals import Code, Refusal
from clearing.rules.repo import Asked, RepoTerms, buyback, negotiated_terms
from clearing.rules.roles import Caller, Power
from clearing.rules.wording import gettext_noop as _
from otc.rules import offers as rules
from otc.rules.providers import check_credit

# Given the offer's member, and its terms if it is a REPO, the order that it would trade with.
CounterFinder = Callable[[str, RepoTerms | None], Order | None]
REPO_MODES = (Mode.CCP, Mode.COMPLEX, Mode.BOOK)

# A higher app may refuse an order here, on limits of its own.
about_to_check_cover: Reaction[[Books, Order, Deal]] = Reaction()

_NOT_GRANTED = {
    Access.OFFERS: _("Your login may not send offers in {instrument}."),
    Access.CONSUMER: _("Your login may not open auctions in {instrument}."),
    Access.SUPPLIER: _("You are not a liquidity supplier in {instrument}."),
    Access.PROVIDERS: _("Your login may not deal with providers in {instrument}."),
    Access.BOOK: _("Your login may not send orders in {instrument}."),
}


class Admitted(NamedTuple):
    """What is known once the party, the hour and the terms have passed."""

    levels: list[Level]
    instrument: Specification
    dates: ValueDates
    deadline: datetime
    repo: RepoTerms | None = None

    @property
    def account(self) -> Account:
        return self.levels[0].account


class Checked(NamedTuple):
    """An offer that has passed every check, and has no number yet."""

    order: Order
    footprint: Footprint
    counter: Order | None

    def register(self, books: Books) -> Order:
        self.order.number = books.numbers.draw(Series.ORDER)
        return self.order


@dataclass(slots=True)
class Intent:
    """An offer as it is asked for. `sender` is the caller, or the login that left a quotation or a batch."""

    sender: Caller
    mode: Mode
    access: Access
    trade_account: str
    instrument: str
    side: Side
    lots: Decimal  # 0 if a REPO gives only its value
    price: Decimal | None  # none until a quotation gives it
    counterparty: str = ""
    client: str = ""
    reference: str = ""
    value: Decimal | None = field(default=None, kw_only=True)
    discount: Decimal | None = field(default=None, kw_only=True)
    is_deposit: bool = field(default=False, kw_only=True)
    agreed: RepoTerms | None = field(default=None, kw_only=True)  # those of the offer that it answers

    def admit(self, books: Books) -> Admitted:
        """The checks up to `no_settlement_day`."""
        levels = self.check_sender(books)
        member, closes_at = books.members[levels[0].account.member], self.check_hours(books)
        lots = None if self.is_by_value else self.lots
        instrument = rules.check_terms(books.published, self.instrument, lots, self.price)
        rules.check_repo_terms(instrument, self.value, self.discount, takes_repo=self.mode in REPO_MODES)
        check_section(books.published, levels[-1].account.code, instrument)
        if member.business and instrument.base in books.published.metals:
            check_metal_account(member.code, instrument.base, member.metal_accounts)
        named = books.members.get(self.counterparty)
        if self.counterparty and not (named and named.is_counterparty):
            message, remedy = _("{counterparty} is not an admitted clearing member."), _("Name another, or none.")
            raise bad_terms("CR 10.8", message, remedy, counterparty=self.counterparty)
        if instrument.is_on_benchmark:
            is_offer = self.mode in (Mode.CCP, Mode.FORWARDED)
            rules.check_benchmark(books.valuation, instrument, levels[-1].account, is_offer=is_offer)
        dates = rules.check_dates(books.valuation, instrument)
        repo = self.repo_terms(books, instrument, dates) if instrument.is_repo else None
        accounts = (level.account.code for level in levels)
        deadline = offer_deadline(books.published, books.now, accounts, instrument, dates)
        return Admitted(levels, instrument, dates, min(deadline, closes_at) if closes_at else deadline, repo)

    @property
    def is_by_value(self) -> bool:
        return self.value is not None and not self.lots

    @property
    def asked(self) -> Asked:
        return Asked(int(self.lots) or None, self.value, self.discount)

    def repo_terms(self, books: Books, instrument: Specification, dates: ValueDates) -> RepoTerms:
        if self.agreed:  # the price may have moved since, and its discount with it
            negotiated_terms(books.valuation, instrument, dates.near, Asked(self.agreed.lots, self.agreed.value))
        return self.agreed or negotiated_terms(books.valuation, instrument, dates.near, self.asked)

    def lots_of(self, admitted: Admitted) -> int:
        return admitted.repo.lots if admitted.repo else int(self.lots)

    def check_sender(self, books: Books) -> list[Level]:
        levels = admitted_levels(books, self.sender, self.trade_account)
        check_access(books.members[levels[0].account.member], self.sender, self.access, self.instrument)
        return levels

    def check_hours(self, books: Books) -> datetime | None:
        """Returns when it would expire, if that is before the day's end."""
        rules.check_hours(books.valuation, books.now, self.instrument)
        return None

    def check(self, books: Books, find_counter: CounterFinder | None = None) -> Checked:
        """Every check, in its order. A provider has a credit limit in place of cover and a Single Limit."""
        assert self.price is not None
        levels, instrument, dates, _deadline, repo = admitted = self.admit(books)
        account, valuation = admitted.account, books.valuation
        member = books.members[account.member]
        if self.mode != Mode.COMPLEX:
            rules.check_other_member(account.member, self.counterparty)
        party = self.party(books, account)
        counter = find_counter(account.member, repo) if find_counter else None
        if counter and party:
            is_permitted = member.may_cross and books.members[counter.member_id].may_cross
            rules.check_not_cross(party.identity, counter.identity, is_permitted=is_permitted)
        check_price(valuation, instrument, dates, self.price)
        terms = self.deal(books, admitted, self.price)
        identity = self.identity(books, admitted)
        effect, order = footprint(valuation, terms), self.order(books, admitted, identity)
        about_to_check_cover(books, order, terms)
        if member.is_provider:
            check_credit(valuation, account, member.credit_limit, terms.legs)
        else:
            covered = replace(instrument, is_prefunded=True) if self.is_deposit else instrument
            check_order(valuation, levels, covered, effect, books.fee_account(effect, levels[-1].account))
        return Checked(order, effect, counter)

    def order(self, books: Books, admitted: Admitted, identity: str) -> Order:
        """With no number yet."""
        assert self.price is not None
        account, instrument, dates = admitted.account, admitted.instrument, admitted.dates
        lots = self.lots_of(admitted)
        order = Order(
            at=books.now,
            mode=self.mode.value,
            trade_date=books.today,
            expires_at=admitted.deadline,
            member_id=account.member,
            trading_member_id=account.trading_member,
            account_id=account.code,
            trade_account_id=self.trade_account,
            client=self.client,
            identity=identity,
            login=self.sender.login,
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
        if repo := admitted.repo:
            order.rate, order.value, order.discount = repo.unit_price, repo.value, repo.discount
            order.far_value = buyback(repo.value, order.price, dates)
            order.is_by_value, order.is_deposit = self.is_by_value, self.is_deposit
        return order

    def deal(self, books: Books, admitted: Admitted, price: Decimal) -> Deal:
        """Its legs at this price, if they are within the dealer's cap."""
        _levels, instrument, dates, _deadline, repo = admitted
        own = self.side, self.lots_of(admitted), price, admitted.account.payer
        terms = deal(books.published, instrument, dates, *own, repo.unit_price if repo else None, self.is_deposit)
        if self.sender.deal_cap is not None:
            rules.check_deal_cap(self.sender.deal_cap, value_in_roubles(books.published, terms))
        return terms

    def party(self, books: Books, account: Account) -> Client | Member | None:
        """In whose interest it is; None if it names an unknown client."""
        firm = account.trading_member or account.member
        return books.client(firm, self.client) if self.client else books.members[firm]

    def identity(self, books: Books, admitted: Admitted) -> str:
        if (party := self.party(books, admitted.account)) is None:
            message, remedy = _("You have no client {client}."), _("Register the client first, or give no code.")
            raise Refusal(Code.WRONG_CLIENT, "CR 10.9", message, remedy, client=self.client)
        if self.mode == Mode.AUCTION and isinstance(party, Client) and party.is_individual:
            message, remedy = _("{client} is an individual, and no auction is for one."), _("Send an offer instead.")
            raise Refusal(Code.WRONG_CLIENT, "OTC 3.2", message, remedy, client=self.client)
        check_client(admitted.levels, party.identity)
        return party.identity

    def refused_member(self, books: Books) -> str | None:
        levels = books.levels(self.trade_account) if self.sender.is_house else []
        return levels[0].account.member if levels else self.sender.member

    def note_refusal(self, books: Books, refusal: Refusal) -> None:
        """In the sender's register of refusals. A command has room for one."""
        member = self.refused_member(books)
        as_sent = (
            "trade_account",
            "client",
            "reference",
            "instrument",
            "side",
            "lots",
            "value",
            "discount",
            "price",
            "counterparty",
            "mode",
        )
        books.add(
            RefusedOrder(
                journal=books.journal,
                at=books.now,
                member_id=member,
                login=self.sender.login,
                code=refusal.code,
                details=refusal.to_json(),
                **{name: getattr(self, name) for name in as_sent},
            )
        )
        books.outbox.tell_members(changes.mention("refusal", books.journal), member)


def admitted_levels(books: Books, sender: Caller, trade_account: str) -> list[Level]:
    levels = own_levels(books, trade_account, sender)
    account = levels[0].account
    if not sender.acts_for(account.member):
        message, remedy = _("Only clearing members trade OTC."), _("Ask {member} to enter the offer.")
        raise Refusal(Code.NOT_ADMITTED, "CR 4.8", message, remedy, member=account.member)
    check_levels(books, levels)
    return levels


def check_levels(books: Books, levels: list[Level]) -> None:
    account = levels[0].account
    for member in (account.member, account.trading_member):
        if member:
            check_admitted(books.members[member])
    for level in levels:
        check_usable(level.trade_account, level.flags, level.is_closed)
        check_usable(level.account.code, level.account.flags, level.account.is_closed)
    check_not_in_closing(levels[-1].account, books.now)


def check_access(member: Member, sender: Caller, access: Access, instrument: str) -> None:
    """A provider only ever supplies, and needs no grant for it."""
    if access in member.suspended_access:
        message, remedy = _("The clearing house has suspended this access for {member}."), _("Ask it to restore it.")
        raise Refusal(Code.NOT_ADMITTED, "OTC 8.1", message, remedy, member=member.code)
    if member.is_provider:
        is_granted = access is Access.SUPPLIER
    else:
        is_granted = sender.may_use(access, instrument) and (member.is_supplier or access is not Access.SUPPLIER)
    if not is_granted:
        remedy = _("Your administrator can apply for it, under Access.")
        raise Refusal(Code.NOT_ADMITTED, "OTC 7", _NOT_GRANTED[access], remedy, instrument=instrument)


def sender_of(books: Books, login: str, member: str, power: Power) -> Caller:
    """The login that left a quotation or a batch, as it is now. One that has lost its role acts for no one."""
    caller = books.callers([login])[login]
    return caller if caller.may(power) else Caller(login, member)
