"""A currency's own sessions, the unified pool, and what a member asks of an account's times (CR 16.4, 16.6)."""

from datetime import time
from typing import Any

from clearing.commands import Books, Command
from clearing.commands.accounts import tell_of_account
from clearing.commands.lookups import (
    bad_terms,
    check_no_security,
    check_runs,
    not_open,
    own_account,
    still_running,
)
from clearing.commands.market import Minute, retime
from clearing.commands.orders import cancel, open_orders
from clearing.commands.path.terms import CodeOf, Day
from clearing.models import Asset, Order, Session, SettlementAccount, TimeInstruction
from clearing.queries.pools import has_early_nettings
from clearing.queries.sessions import unfinished_sessions
from clearing.rules.accounts import Account, check_usable
from clearing.rules.hours import offer_deadline
from clearing.rules.money import RUB
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.timetable import CurrencyTimes
from clearing.rules.wording import gettext_noop as _


class SetCurrencyTimes(Command):
    """Gives a currency or metal a netting and a settlement of its own or, with no times, takes them away.

    They take the trades that are concluded from now on. Earlier ones settle in the main session.
    """

    power = Power.OPERATE
    is_market_wide = True

    asset: CodeOf
    netting_at: Minute | None = None
    settlement_at: Minute | None = None

    def apply(self, books: Books) -> None:
        check_no_security(books, self.asset, _("It settles in the general sessions."))
        if self.asset == RUB or (self.netting_at is None) != (self.settlement_at is None):
            remedy = _("Give both times or neither, for an asset other than RUB.")
            raise bad_terms("House rules 8", _("These cannot be the sessions of {asset}."), remedy, asset=self.asset)
        if self.netting_at and self.settlement_at:
            books.published.timetable.check([CurrencyTimes(self.netting_at, self.settlement_at)])
        retime(books)
        Asset.objects.filter(code=self.asset).update(netting_at=self.netting_at, settlement_at=self.settlement_at)
        _cancel_what_outlives(books)


class SetUnifiedPool(Command):
    """A unified-pool account has one total for the day: it settles every currency in the main session."""

    power = Power.OPERATE
    is_market_wide = True

    account: CodeOf
    on: bool = True

    def apply(self, books: Books) -> None:
        account = _level_1(books, self.account)
        if session := unfinished_sessions().first():
            raise still_running(session)
        if has_early_nettings():
            message, remedy = _("A currency has been netted today."), _("Change it after the main settlement.")
            raise Refusal(Code.SESSION_RUNNING, "CR 16.6", message, remedy)
        SettlementAccount.objects.filter(code=self.account).update(is_unified=self.on)
        tell_of_account(books, account)


class _Instruct(Command):
    is_market_wide = True

    account: CodeOf
    date: Day | None = None  # with none, it is a standing instruction

    def _keep(self, books: Books, account: Account, **times: time | None) -> None:
        if self.date and self.date < books.today:
            raise bad_terms("CR 16.4", _("{date} has passed."), _("Give today or a later day."), date=self.date)
        if self.date and any(times.values()) and not books.published.is_settlement_day(self.date):
            message, remedy = _("{date} is not a Settlement Day."), _("Give a day on which roubles settle.")
            raise Refusal(Code.NO_SETTLEMENT_DAY, "CR 16.4", message, remedy, date=self.date)
        named: dict[str, Any] = {"account_id": account.code, "date": self.date}
        TimeInstruction.objects.update_or_create(times, **named)
        TimeInstruction.objects.filter(opens=None, closes=None, settles=None, **named).delete()
        _cancel_what_outlives(books)
        tell_of_account(books, account)


class AskEarlySettlement(_Instruct):
    """From `at` the account does no same-day trades, and settles as soon as it covers what is due.

    With no time, the request or the instruction is withdrawn.
    """

    power = Power.MOVE_COLLATERAL

    at: Minute | None = None

    def apply(self, books: Books) -> None:
        account, times = _level_1(books, self.account), books.published.timetable
        if self.at and not times.mark_to_market_at < self.at < times.netting_at:
            message, remedy = _("That is not early."), _("Give a time after {first} and before {last}.")
            first, last = f"{times.mark_to_market_at:%H:%M}", f"{times.netting_at:%H:%M}"
            raise bad_terms("CR 16.4", message, remedy, first=first, last=last)
        if (
            self.at
            and self.date == books.today
            and Session.objects.filter(account=account.code, date=self.date).exists()
        ):
            raise not_open("CR 16.4", _("{account} has had today's early settlement."), account=account.code)
        self._keep(books, account, settles=self.at)


class LimitTradingTimes(_Instruct):
    """The account, and those under it, take offers only from `opens` until `closes`. No times lift the limit."""

    power = Power.SET_FLAGS

    opens: Minute | None = None
    closes: Minute | None = None

    def apply(self, books: Books) -> None:
        account = own_account(books, self.account)
        check_usable(account.code, (), account.is_closed)
        check_runs(books, account, account.level)
        if self.opens and self.closes and self.opens >= self.closes:
            raise bad_terms("CR 16.4", _("It would never be open."), _("Give an opening before the close."))
        self._keep(books, account, opens=self.opens, closes=self.closes)


def _level_1(books: Books, code: str) -> Account:
    account = own_account(books, code)
    check_usable(account.code, (), account.is_closed)
    if account.level > 1:
        message, remedy = _("{account} is a record, and settles with its level 1."), _("Name that account.")
        raise bad_terms("CR 16.4", message, remedy, account=code)
    return account


def _cancel_what_outlives(books: Books) -> None:
    """An open offer could otherwise be matched after its account or its currency had stopped."""
    books.republish()
    for order in open_orders(books):
        accounts = [account.code for account in books.lineage(order.account_id)]
        instrument = books.published.instruments[order.instrument_id]
        try:
            fits = order.expires_at <= offer_deadline(books.published, books.now, accounts, instrument, order.dates)
        except Refusal:
            fits = False
        if not fits:
            cancel(books, [order], Order.Reason.HOURS)
