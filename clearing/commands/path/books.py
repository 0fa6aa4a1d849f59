"""The books as a command sees them: loaded under its locks, changed in memory, written set by set."""

from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar
from uuid import uuid4

from django.db.models import Model

from clearing.commands.path.ledger import Ledger, Line
from clearing.commands.path.needs import Locked, MissingLock, Needs, Wanted
from clearing.commands.path.numbers import Numbers, Series
from clearing.commands.path.outbox import Outbox
from clearing.commands.path.queues import Queues, orders_from
from clearing.models import Client, Market, Mode, Order, Stream, sql
from clearing.models.orders import BOOK_MODES
from clearing.queries import changes
from clearing.queries.accounts import accounts_from
from clearing.queries.market import Present, Reference, reference_at
from clearing.reactions import Reaction
from clearing.rules.accounts import Account, Level
from clearing.rules.open_orders import Footprint, OpenOrders
from clearing.rules.roles import STRANGER
from clearing.rules.single_limit import single_limit

# Within the command that brought a called account's limit to zero or more.
call_met: "Reaction[[Books, Account]]" = Reaction()

Kept = TypeVar("Kept")


class _TradeAccount(NamedTuple):
    parent: str | None
    account: str
    flags: list[str]
    is_closed: bool


class Books:
    def __init__(
        self, reference: Reference, now: datetime, real_time: datetime, locked: Locked | None, numbers: Numbers
    ) -> None:
        self.now = now
        self.real_time = real_time
        self.numbers = numbers
        self.outbox = Outbox()
        # Of the command that is being decided.
        self.caller = STRANGER
        self.journal = 0

        self._locked = locked
        self._adopt(reference)
        self._accounts: dict[str, Account | None] = {}
        self._trade_accounts: dict[str, _TradeAccount | None] = {}
        self._clients: dict[str, Client] = {}
        self._orders: dict[int, Order | None] = {}
        self._orders_by_terms: dict[tuple[str, str, Decimal, Decimal | int], list[Order]] = {}
        self._aliased: dict[str, Order | None] = {}
        self._kept: dict[object, Any] = {}
        self.queues = Queues(self.track, now)

        self._ledger = Ledger()
        self._new_rows: dict[type[Model], list[Model]] = {}
        self._saved_rows: dict[sql.Statement, dict[int, Model]] = {}
        self._resummed: dict[str, Account] = {}
        self._revalued: dict[str, Account] = {}
        self._called: dict[str, Account] = {}

    def _adopt(self, reference: Reference) -> None:
        self.present = Present(reference, self.now)
        self.market = reference.market
        self.members = reference.members
        self.callers = reference.callers
        self.published = reference.published
        self.today = self.present.today
        self.valuation = self.present.valuation

    # Loading

    def load(self, needs: Needs, batch_size: int = 1) -> None:
        trade_accounts = needs.trade_accounts - self._trade_accounts.keys()
        found = self.queues.load(needs.fronts(batch_size)) if needs.queues else []
        if aliases := needs.aliases - self._aliased.keys():
            found += self.track(orders_from(sql.run(sql.READ_ALIASED(list(aliases)))))
            self._aliased = (
                dict.fromkeys(aliases) | {each.alias: each for each in found if each.alias in aliases} | self._aliased
            )
        accounts = (needs.accounts | {each.account_id for each in found}) - self._accounts.keys()
        if needs.orders or needs.counter_orders or trade_accounts or accounts:
            wanted = needs.counter_orders_json, batch_size, list(needs.orders), self.now
            read = sql.read_books(by_orders=bool(needs.orders))
            self._keep(sql.run(read(*wanted, list(trade_accounts), list(accounts))))
            # What is not there is not asked for again.
            self._orders = dict.fromkeys(needs.orders) | self._orders
            self._trade_accounts = dict.fromkeys(trade_accounts) | self._trade_accounts
            self._accounts = dict.fromkeys(accounts) | self._accounts
        if needs.clients:
            members = {each.trading_member or each.member for each in self._accounts.values() if each}
            self._clients |= Client.objects.filter(member__in=members, code__in=needs.clients).in_bulk()

    def _keep(self, rows: list[tuple[Any, ...]]) -> None:
        self.track(orders_from(order for *order, rest in rows if rest is None))
        [(trade_accounts, accounts, order_numbers, trade_numbers)] = (row[-1] for row in rows if row[-1])
        self._trade_accounts |= {code: _TradeAccount(*rest) for code, *rest in trade_accounts}
        # An account that is already here may have been changed, and stays.
        self._accounts = {**accounts_from(self.present, accounts), **self._accounts}
        self.numbers.stock(Series.ORDER, order_numbers)
        self.numbers.stock(Series.TRADE, trade_numbers)

    def track(self, orders: Iterable[Order]) -> list[Order]:
        """One object for each order, however often it is read."""
        tracked = []
        for order in orders:
            if (known := self._orders.get(order.number)) is None:
                known = self._orders[order.number] = order
                if order.mode == Mode.CCP:
                    terms = order.instrument_id, order.side, order.price, order.lots
                    self._orders_by_terms.setdefault(terms, []).append(order)
            self.queues.place(known)
            tracked.append(known)
        return tracked

    def kept(self, kind: Callable[["Books"], Kept]) -> Kept:
        """What another app has loaded for this run of commands, made when it is first asked for."""
        if kind not in self._kept:
            self._kept[kind] = kind(self)
        found: Kept = self._kept[kind]
        return found

    def hold(self, member: str | None) -> None:
        """Insists that a member is locked. A miss by the house could be a race with any member."""
        if self._locked is not None and member not in self._locked.members and (member or self.caller.is_house):
            raise MissingLock(member)

    def hold_lock(self, name: str) -> None:
        """Insists on one of `Needs.instruments`, for what a command found only once it held its other locks."""
        if self._locked is not None and name not in self._locked.instruments:
            raise MissingLock(instrument=name)

    def hold_market(self) -> None:
        """For a rare turn of a command that reaches beyond any locks that it could name."""
        if self._locked is not None:
            raise MissingLock

    def account(self, code: str) -> Account | None:
        if code not in self._accounts:
            self.load(Needs(accounts={code}))
        account = self._accounts[code]
        self.hold(account.member if account else None)
        return account

    def admit(self, account: Account) -> None:
        """One that is being opened, and is not yet in the register."""
        self._accounts[account.code] = account

    def lineage(self, code: str | None) -> list[Account]:
        """An account and its ancestors, lowest level first."""
        account = self.account(code) if code else None
        return [account, *self.lineage(account.parent)] if account else []

    def levels(self, code: str) -> list[Level]:
        """A trade account and its ancestors, lowest level first; none if there is no such account."""
        if code not in self._trade_accounts:
            self.load(Needs(trade_accounts={code}))
        row = self._trade_accounts[code]
        if row is None or (account := self.account(row.account)) is None:
            self.hold(None)
            return []
        return [Level(code, row.flags, row.is_closed, account), *(self.levels(row.parent) if row.parent else ())]

    def client(self, member: str, code: str) -> Client | None:
        key = Client.key_of(member, code)
        if key not in self._clients:  # one that the command could not name beforehand
            self._clients |= Client.objects.in_bulk([key])
        return self._clients.get(key)

    def order(self, number: int) -> Order | None:
        if number not in self._orders:
            self.load(Needs(orders={number}))
        order = self._orders[number]
        self.hold(order.member_id if order else None)
        return order

    def known_order(self, number: int) -> Order:
        """One that a register has named."""
        order = self.order(number)
        assert order
        return order

    def aliased(self, alias: str) -> Order | None:
        """The newest order that has it."""
        self.load(Needs(aliases={alias}))
        return self.order(order.number) if (order := self._aliased[alias]) else None

    def counter_order(self, member: str, wanted: Wanted, value: Decimal | None = None) -> Order | None:
        """The earliest open order of another member with coinciding terms (CR 10.15), among them a REPO's value."""
        coinciding = (
            order
            for order in self._orders_by_terms.get((wanted.instrument, wanted.side, wanted.price, wanted.lots), ())
            if order.status_at(self.now) == Order.Status.OPEN
            and order.member_id != member
            and order.value == value
            and order.counterparty_id in (None, member)
            and wanted.counterparty in (None, order.member_id)
        )
        return self.order(min(numbers)) if (numbers := [order.number for order in coinciding]) else None

    # Changing

    def post(self, lines: Collection[Line]) -> None:
        self._ledger.post(self.journal, self.now, lines)
        self.revalue(line.account for line in lines if line.account)

    def revalue(self, accounts: Iterable[Account]) -> None:
        """Their limits may have changed: screens are told, and a margin call may be met."""
        for account in accounts:
            self._revalued[account.code] = account
            if account.call_due_at:
                self._called[account.code] = account

    def count_order(self, order: Order, footprint: Footprint, sign: int = 1) -> None:
        lineage = self.lineage(order.account_id)
        shares = [(account, footprint.on(account.code, account.level)) for account in lineage]
        if footprint.apart and (payer := self.fee_account(footprint, lineage[-1])):
            shares.append((payer, footprint.apart.fee_alone))
        for account, share in shares:
            account.orders.count(share, order.expires_at, sign)
            self._resummed[account.code] = self._revalued[account.code] = account

    def fee_account(self, footprint: Footprint, level_1: Account) -> Account | None:
        """The account that bears an order's fee, if that is not its own level 1."""
        code = footprint.fee_account_beside(level_1.code)
        return self.account(code) if code else None

    def clear_order_sums(self, codes: Collection[str]) -> None:
        self.load(Needs(accounts=set(codes)))
        for account in (each for code in codes for each in self.lineage(code)):
            account.orders = OpenOrders()
            self._resummed[account.code] = self._revalued[account.code] = account

    def save_order(self, order: Order) -> None:
        if order.mode in BOOK_MODES:
            self.hold_lock(Stream.of_book(order.instrument_id))
            self.outbox.changed_books.add(order.instrument_id)
        if order.alias and order.number not in self._orders:
            self._aliased[order.alias] = order
        self.track([order])
        self.save(sql.SAVE_ORDERS, order)

    def save(self, upsert: sql.Statement, row: Model) -> None:
        """It is written once, as it ends up."""
        self._saved_rows.setdefault(upsert, {})[id(row)] = row

    @property
    def unsaved_orders(self) -> list[Order]:
        """Those that the register does not yet have as they are."""
        return [each for each in self._saved_rows.get(sql.SAVE_ORDERS, {}).values() if isinstance(each, Order)]

    def add(self, row: Model) -> None:
        self._new_rows.setdefault(type(row), []).append(row)

    def republish(self) -> None:
        """For a market-wide command that goes on to use what it has just changed."""
        revision = uuid4()
        Market.objects.update(revision=revision)
        self._adopt(reference_at(revision))

    def meet_calls(self) -> None:
        """After every command, since a call is met for good the moment that the limit reaches zero (house rules 7)."""
        while self._called:
            account = self._called.pop(min(self._called))
            if single_limit(self.valuation, account.portfolio).limit >= 0:
                account.call_due_at = None
                call_met(self, account)

    # Writing

    def take_writes(self) -> Iterator[sql.Call]:
        for code, account in self._revalued.items():
            change = changes.limit(code, *account.limits(self.valuation))
            self.outbox.tell_members(change, account.member, account.trading_member)
        for upsert, saved in self._saved_rows.items():
            yield upsert(_as_json(saved.values()))
        for model, rows in self._new_rows.items():
            yield sql.insert(model)(_as_json(rows))
        yield from self._ledger.take_writes()
        if self._resummed:
            sums = [{"account_id": code, "sums": each.orders.to_json()} for code, each in self._resummed.items()]
            yield sql.SAVE_ORDER_SUMS(sql.as_json(sums))
        self._new_rows, self._saved_rows, self._resummed, self._revalued = {}, {}, {}, {}


def _as_json(rows: Iterable[Model]) -> str:
    def columns(row: Model) -> dict[str, Any]:
        return {name: value for name, value in vars(row).items() if value is not None and name != "_state"}

    return sql.as_json([columns(row) for row in rows])
