"""Opening and closing settlement and trade accounts (CR 6; house rules 2)."""

from typing import Any

from django.db.models import Q

from clearing.commands import Books, Command, Needs
from clearing.commands.lookups import (
    bad_terms,
    check_prefix,
    check_runs,
    find,
    not_found,
    own_account,
    own_levels,
)
from clearing.commands.opening import Opening
from clearing.commands.orders import open_orders
from clearing.commands.path.terms import CodeOf, Name, NewCode
from clearing.models import (
    Contract,
    DepositoryInstruction,
    Member,
    PoolHolding,
    SettlementAccount,
    T0Position,
    Trade,
    TradeAccount,
)
from clearing.queries import changes
from clearing.queries.instructions import in_flight
from clearing.queries.successors import Successors
from clearing.queries.tariffs import is_fee_account
from clearing.rules.accounts import CLEARS_FOR_OTHERS, LOWEST_LEVEL, Account, Flag, check_usable
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

Purpose = SettlementAccount.Purpose


def account_prefix(member: str | None) -> str:
    return f"{member}-"


def tell_of_account(books: Books, account: Account | SettlementAccount) -> None:
    members = (
        (account.member, account.trading_member)
        if isinstance(account, Account)
        else (account.member_id, account.trading_member_id)
    )
    books.outbox.tell_members(changes.mention("account", account.code), *members)


class AddAccount(Command):
    """The house opens level 1 for a `member`; levels 2 and 3 are opened under a `parent`."""

    power = Power.KEEP_ACCOUNTS

    code: NewCode
    member: CodeOf = ""
    parent: CodeOf = ""
    name: Name = ""
    purpose: Purpose | None = None
    trading_member: CodeOf = ""
    client: CodeOf = ""
    control_limit: bool = True
    no_unsecured_purchases: bool = False

    def state_needs(self, needs: Needs) -> None:
        # The new code is locked like a member, lest two members be given it at once.
        needs.members.update({self.member, self.trading_member, f"account {self.code.lower()}"})
        needs.accounts.add(self.parent)

    def apply(self, books: Books) -> None:
        opening = Opening(books, [self.code], (), [self.client])
        self.stage(books, opening)
        opening.save()

    def stage(self, books: Books, opening: Opening) -> None:
        if bool(self.member) == bool(self.parent):
            remedy = _("Give a member for level 1, or a parent for levels 2 and 3.")
            raise bad_terms("House rules 2", _("An account has either a member or a parent."), remedy)
        account = SettlementAccount(code=self.code, name=self.name, **self._place(books))
        if books.members[account.member_id].is_provider:
            message = _("A liquidity provider has one account, which bears its whole credit limit.")
            raise bad_terms("CR 11.4", message, _("Use that account."))
        check_prefix(books, self.code, account_prefix(books.caller.member))
        opening.check_new(SettlementAccount, self.code)
        if self.trading_member and self.trading_member != account.trading_member_id:
            account.trading_member_id = self._trading_member(books, opening, account)
        if self.client:
            client = opening.client(account.trading_member_id or account.member_id, self.client)
            if client is None or client.code != self.client:
                raise not_found(self.client)
            account.client_id = client.key
        elif account.purpose == Purpose.SEGREGATED:
            raise bad_terms("House rules 2", _("A segregated account is one client's alone."), _("Name the client."))
        wanted = {
            Flag.CONTROL_LIMIT: self.control_limit and account.level > 1,
            Flag.NO_UNSECURED_PURCHASES: self.no_unsecured_purchases,
        }
        account.member_flags = [flag for flag, is_on in wanted.items() if is_on]
        opening.add_account(account)

    def _place(self, books: Books) -> dict[str, Any]:
        if self.member:
            _check_house(books)
            if not find(books, Member, self.member).is_clearing:
                message = _("{member} is a trading member, and has no level 1.")
                raise bad_terms("CR 6.1", message, _("Open level 2 under its clearing member."), member=self.member)
            if not self.control_limit:
                raise bad_terms("CR 13.11.2", _("Level 1 is always under limit control."), _("Leave it on."))
            return {"level": 1, "member_id": self.member, "purpose": self.purpose or Purpose.OWN}
        parent = own_account(books, self.parent)
        check_usable(parent.code, (), parent.is_closed)
        check_runs(books, parent, parent.level + 1)
        if parent.level == LOWEST_LEVEL:
            raise bad_terms("CR 6.1", _("There is no level below 3."), _("Choose a parent of level 1 or 2."))
        if self.purpose not in (None, Purpose.CLIENTS):
            raise bad_terms("House rules 2", _("Levels 2 and 3 are records of clients."), _("Give no purpose."))
        return {
            "level": parent.level + 1,
            "parent_id": parent.code,
            "member_id": parent.member,
            "trading_member_id": parent.trading_member,
            "purpose": Purpose.CLIENTS,
        }

    def _trading_member(self, books: Books, opening: Opening, account: SettlementAccount) -> str:
        if account.level != 2 or books.members[account.member_id].category != CLEARS_FOR_OTHERS:
            message = _("A trading member is given a level-2 account by a clearing member of category O.")
            raise bad_terms("CR 6.5", message, _("Name no trading member here."))
        firm = books.members.get(self.trading_member)
        if firm is None or firm.is_clearing:
            raise not_found(self.trading_member)
        # The link shows each firm something of the other, so the house vouches that both have agreed to it.
        if not (books.caller.is_house or opening.is_served(account.member_id, firm.code)):
            message, remedy = _("You do not yet clear for {firm}."), _("Ask the house to open its first account.")
            raise Refusal(Code.NOT_ADMITTED, "CR 6.5", message, remedy, firm=firm.code)
        return firm.code


class AddTradeAccount(Command):
    """Below level 1 it has a parent on its account's parent; if that has only one, it need not be named.

    It inherits the house's flags from the account's other trade accounts, but not a block if the house opens it.
    """

    power = Power.KEEP_ACCOUNTS

    code: NewCode
    account: CodeOf
    parent: CodeOf = ""
    no_short_sales: bool = False

    def state_needs(self, needs: Needs) -> None:
        needs.members.add(f"account {self.code.lower()}")
        needs.accounts.add(self.account)

    def apply(self, books: Books) -> None:
        opening = Opening(books, [self.code], [self.account])
        self.stage(books, opening)
        opening.save()
        tell_of_account(books, own_account(books, self.account))

    def stage(self, books: Books, opening: Opening) -> None:
        account = own_account(books, self.account)
        check_usable(account.code, (), account.is_closed)
        check_runs(books, account, account.level)
        check_prefix(books, self.code, account_prefix(books.caller.member))
        opening.check_new(TradeAccount, self.code)
        flags = [Flag.NO_SHORT_SALES] if self.no_short_sales else []
        siblings = opening.trade_accounts_of(self.account)
        inherited = {flag for sibling in siblings for flag in sibling.house_flags}
        row = TradeAccount(
            code=self.code,
            account_id=self.account,
            parent_id=self._parent(opening, account),
            member_flags=flags,
            house_flags=sorted(inherited - {Flag.BLOCKED} if books.caller.is_house else inherited),
        )
        opening.add_trade_account(row)

    def _parent(self, opening: Opening, account: Account) -> str | None:
        if account.parent is None:
            if self.parent:
                raise bad_terms("House rules 2", _("A trade account of level 1 has no parent."), _("Name none."))
            return None
        fitting = [each for each in opening.trade_accounts_of(account.parent) if self.parent in ("", each.code)]
        if len(fitting) != 1:
            message = _("Its parent must be an open trade account of {parent}.")
            raise bad_terms("House rules 2", message, _("Name one; open it first if need be."), parent=account.parent)
        return fitting[0].code


class RenameAccount(Command):
    power = Power.KEEP_ACCOUNTS

    account: CodeOf
    name: Name

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def apply(self, books: Books) -> None:
        account = own_account(books, self.account)
        check_runs(books, account, account.level)
        SettlementAccount.objects.filter(code=self.account).update(name=self.name)
        tell_of_account(books, account)


class CloseAccount(Command):
    """Only an empty account closes, and for good. Its trade accounts close with it."""

    power = Power.KEEP_ACCOUNTS

    account: CodeOf

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def apply(self, books: Books) -> None:
        account = own_account(books, self.account)
        check_usable(account.code, (), account.is_closed)
        check_runs(books, account, account.level)
        if account.level == 1:
            _check_house(books)
        if SettlementAccount.objects.filter(parent=account.code, is_closed=False).exists():
            raise _in_use(account.code, _("Close the accounts under it first."))
        if open_orders(books, Q(account=account.code)):
            raise _in_use(account.code, _("Withdraw its open offers first."))
        if account.portfolio.balances or _has_trades_to_settle(books, account):
            raise _in_use(account.code, _("Let its obligations settle, and take out its collateral."))
        if in_flight(account.code).exists():
            raise _in_use(account.code, _("Let its returns and transfers be sent, or cancel them."))
        instructed = DepositoryInstruction.objects.filter(account=account.code, status__in=DepositoryInstruction.OPEN)
        if instructed.exists() or T0Position.objects.filter(account=account.code).exists():
            raise _in_use(account.code, _("Empty its T0 position, and let its depository instructions end."))
        if PoolHolding.objects.filter(account=account.code).exists():
            raise _in_use(account.code, _("Take its assets out of the pools of general collateral."))
        if is_fee_account(account.code):
            raise _in_use(account.code, _("Name another fee account first."))
        SettlementAccount.objects.filter(code=account.code).update(is_closed=True)
        TradeAccount.objects.filter(account=account.code).update(is_closed=True)
        tell_of_account(books, account)


class CloseTradeAccount(Command):
    power = Power.KEEP_ACCOUNTS

    trade_account: CodeOf

    def state_needs(self, needs: Needs) -> None:
        needs.trade_accounts.add(self.trade_account)

    def apply(self, books: Books) -> None:
        level = own_levels(books, self.trade_account)[0]
        check_usable(self.trade_account, (), level.is_closed)
        check_runs(books, level.account, level.account.level)
        # Closing it and opening another would lift the flag.
        if not books.caller.is_house and TradeAccount.objects.get(code=self.trade_account).house_flags:
            message, remedy = _("The clearing house has set a flag on {account}."), _("Ask the clearing house.")
            raise Refusal(Code.NOT_ADMITTED, "CR 7.4", message, remedy, account=self.trade_account)
        if TradeAccount.objects.filter(parent=self.trade_account, is_closed=False).exists():
            raise _in_use(self.trade_account, _("Close the accounts under it first."))
        if open_orders(books, Q(trade_account=self.trade_account)):
            raise _in_use(self.trade_account, _("Withdraw its open offers first."))
        TradeAccount.objects.filter(code=self.trade_account).update(is_closed=True)
        tell_of_account(books, level.account)


def _has_trades_to_settle(books: Books, account: Account) -> bool:
    """Opposite ones leave no balance, but may yet be revalued, priced or moved."""
    closed = books.market.closed_date
    unsettled = Q(near_date__gt=closed) | Q(far_date__gt=closed) | Q(status=Trade.Status.UNPRICED)
    codes = [account.code, *Successors().before(account.code)]
    members = SettlementAccount.objects.filter(code__in=codes).values("member")
    trades = Trade.objects.filter(unsettled, member__in=members, account__in=codes)
    is_over = Q(status=Trade.Status.CANCELLED) | Q(
        number__in=Contract.objects.filter(account__in=codes, status=Contract.Status.OFFSET).values("pk")
    )
    return trades.exclude(is_over).exists()


def _check_house(books: Books) -> None:
    if not books.caller.is_house:
        message = _("Only the clearing house opens and closes level 1.")
        raise Refusal(Code.NOT_ADMITTED, "CR 6.8", message, _("Ask the clearing house to do it."))


def _in_use(account: str, remedy: str) -> Refusal:
    return Refusal(Code.IN_USE, "CR 6.8", _("{account} is still in use."), remedy, account=account)
