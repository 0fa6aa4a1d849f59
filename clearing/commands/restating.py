"""What every amendment of a trade does: find its legs, post the difference, and keep the record."""

from collections.abc import Collection, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from clearing.commands import Books, Needs
from clearing.commands.income import expect_afresh
from clearing.commands.lookups import not_open, still_running
from clearing.commands.passing_on import pass_on
from clearing.commands.path.ledger import Line
from clearing.commands.path.numbers import Series
from clearing.commands.trades import against_deposits, tell_of_trade
from clearing.models import (
    Amendment,
    Cause,
    Contract,
    CorporateAction,
    Marking,
    Session,
    SettlementAccount,
    Trade,
)
from clearing.queries.defaults import close_outs
from clearing.queries.legs import Legs, posted_legs
from clearing.queries.pools import netted_so_far
from clearing.queries.sessions import unfinished_sessions
from clearing.queries.successors import Successors
from clearing.rules.money import RUB, accumulate, as_text
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _


class Restatement:
    """Of some trades, as one entry. The caller holds the locks of their members."""

    def __init__(self, books: Books, trades: Collection[Trade]) -> None:
        self._books = books
        self._netting_of = netted_so_far()
        self.lines: list[Line] = []
        books.load(Needs(accounts={trade.account_id for trade in trades}))
        self.contracts = Contract.objects.in_bulk([trade.number for trade in trades])
        # Half of the market may have been revalued, and the other half not.
        if self.contracts and (marking := unfinished_sessions().filter(kind=Session.Kind.MARK_TO_MARKET).first()):
            raise still_running(marking)
        self.successors, self._close_outs = Successors(), close_outs()
        self._trades = {trade.number: trade for trade in trades}
        tops = {books.lineage(each.account_id)[-1].code for each in trades}
        # A ported contract is revalued on the account that holds it.
        self._tops = SettlementAccount.objects.in_bulk({code for top in tops for code in self.successors.chain(top)})
        self._legs = posted_legs(trades, self._tops)

    def legs(self, trade: Trade) -> Legs:
        """As they stand in their pools, settled or not."""
        return self._legs[trade.number]

    def legs_on(self, trade: Trade, day: date) -> Legs:
        return {slot: amount for slot, amount in self.legs(trade).items() if slot.pool and slot.pool.date == day}

    def is_settled(self, trade: Trade, day: date) -> bool:
        """Whether its legs of that day have had their final netting, or were settled by an urgent report."""
        legs = self.legs_on(trade, day)
        return not legs or any(self.netting_of(trade.account_id, slot) for slot in legs)

    def netting_of(self, account: str, slot: Slot) -> Session | None:
        """On the account, or on one that it was ported to."""
        for code in self.successors.chain(self._books.lineage(account)[-1].code):
            if code not in self._tops:
                self._tops[code] = SettlementAccount.objects.get(code=code)
            if slot.pool and (netting := self._netting_of(self._tops[code], slot.pool)):
                return netting
        return None

    def is_closed_out(self, account: str, made_at: datetime) -> bool:
        """Whether what the account did then was a member's when that member was closed out."""
        lineage, holder_at = self._books.lineage, self.successors.holder_at
        top = lineage(account)[-1].code
        return any(made_at <= at and lineage(holder_at(top, at))[0].member == member for member, at in self._close_outs)

    def check_not_closed_out(self, trade: Trade, clause: str) -> None:
        if self.is_closed_out(trade.account_id, trade.at):
            raise not_open(clause, _("Trade {trade} has been closed out in a default."), trade=trade.number)

    def check_unnetted(self, trade: Trade, clause: str) -> None:
        """What a final netting has shown is settled as it was shown (house rules 8)."""
        remedy = _("Make an opposite trade instead.")
        if any(self.netting_of(trade.account_id, slot) for slot in self.legs(trade)):
            message = _("A leg of trade {trade} has been through its final netting.")
            raise Refusal(Code.NOT_OPEN, clause, message, remedy, trade=trade.number)
        is_in_securities = (
            self._books.published.instruments[trade.instrument_id].base in self._books.published.securities
        )
        if is_in_securities and not self.legs_on(trade, trade.near_date):
            message = _("A leg of trade {trade} has been settled on an execution report.")
            raise Refusal(Code.NOT_OPEN, clause, message, remedy, trade=trade.number)

    def check_not_ported(self, trade: Trade, clause: str) -> None:
        if trade.account_id in self.successors.of:
            message, remedy = (
                _("Trade {trade} has been ported to another member."),
                _("Make an opposite trade instead."),
            )
            raise Refusal(Code.NOT_OPEN, clause, message, remedy, trade=trade.number)

    def check_not_split(self, trade: Trade, clause: str) -> None:
        base = self._books.published.instruments[trade.instrument_id].base
        if CorporateAction.objects.filter(asset=base, at__gte=trade.at).exclude(ratio=1).exists():
            message, remedy = _("{asset} has been split since trade {trade}."), _("Make an opposite trade instead.")
            raise Refusal(Code.NOT_OPEN, clause, message, remedy, asset=base, trade=trade.number)

    def post(self, trade: Trade, legs: Legs, sign: int = 1) -> None:
        """On the trade's account as it is now, and on its ancestors."""
        for account in self._books.lineage(trade.account_id):
            self.lines += [
                Line(account, slot, sign * each, Cause.AMENDMENT, trade.number) for slot, each in legs.items()
            ]

    def pay_margin(self, contract: Contract, amount: Decimal, account: str) -> None:
        """Due today. The other side's is the opposite."""
        books = self._books
        owed = Slot(Book.OBLIGATIONS, RUB, books.market.open_pool(books.today))
        self.lines += [Line(each, owed, amount, Cause.MARGIN, contract.pk) for each in books.lineage(account)]
        contract.margin += amount
        if amount:
            about = {"date": books.today, "account_id": account, "value": contract.value}
            Marking.objects.create(contract=contract, lots=contract.lots, margin=amount, **about)

    def amend(self, trade: Trade, kind: Amendment.Kind, reason: str = "", **terms: Any) -> None:
        """Gives the trade its new terms, and its contract those that it repeats."""
        books, changed, is_ported = self._books, {}, trade.account_id in self.successors.of
        for name, new in terms.items():
            if (old := getattr(trade, name)) != new:
                changed[name.removesuffix("_id")] = [_shown(old), _shown(new)]
                setattr(trade, name, new)
        trade.save(update_fields=list(terms))
        if contract := self.contracts.get(trade.number):
            if not is_ported:
                contract.account_id, contract.trade_account_id = trade.account_id, trade.trade_account_id
                contract.client = trade.client
            contract.settles_on = trade.far_date or trade.near_date
            contract.save()
        if trade.discount is not None and not self.is_closed_out(trade.account_id, trade.at):
            self.lines += expect_afresh(books, trade)
        number = books.numbers.draw(Series.AMENDMENT)
        books.add(
            Amendment(number=number, at=books.now, trade_id=trade.number, kind=kind, changes=changed, reason=reason)
        )
        tell_of_trade(books, trade)

    def commit(self) -> None:
        self._books.post(self.lines + against_deposits(self._books, self.lines))
        pass_on(self._books, (line.account.code for line in self.lines if line.account), self.successors)
        self._books.post(list(self._taken_over()))

    def _taken_over(self) -> Iterator[Line]:
        """When a holiday moves legs that the house has taken over, they stay the house's."""
        moved: dict[tuple[str, Slot], Decimal] = {}
        for account, slot, amount, cause, source, _reference in self.lines:
            trade = self._trades.get(source or 0)
            if account and trade and cause == Cause.AMENDMENT and self.is_closed_out(trade.account_id, trade.at):
                holder = self.successors.holder(account.code)
                accumulate(moved, (holder, slot), -amount)
        for (code, slot), amount in moved.items():
            holder_account = self._books.lineage(code)[0]
            yield Line(holder_account, slot, amount, Cause.CLOSE_OUT)
            if holder_account.level == 1:
                yield Line(None, slot._replace(book=Book.LIQUIDITY), -amount, Cause.CLOSE_OUT)


def _shown(value: object) -> str:
    return as_text(value) if isinstance(value, Decimal) else "" if value is None else str(value)
