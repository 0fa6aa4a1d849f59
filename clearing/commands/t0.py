"""A level-1 account's T0 position, and transfers between it and the T+ collateral (OPS, Transfers)."""

from collections.abc import Collection, Mapping
from decimal import Decimal

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.collateral import level_1
from clearing.commands.lookups import check_amount
from clearing.commands.outgoing import amount_to_take
from clearing.commands.path.ledger import Line
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Name
from clearing.commands.reminders import call_off_if_covered
from clearing.models import Cause, SettlementAccount, T0Position, T0Transfer
from clearing.models.depository import Position
from clearing.queries import changes
from clearing.rules.accounts import Account
from clearing.rules.money import ZERO
from clearing.rules.phrases import Value
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.rollovers import FromT0, Prolongation, draws_on_t0
from clearing.rules.settlement import left_after
from clearing.rules.wording import gettext_noop as _


class TransferPosition(Command):
    """At once. What leaves the collateral passes the checks of a withdrawal."""

    power = Power.MOVE_COLLATERAL

    account: CodeOf
    asset: CodeOf
    amount: Figure
    to: Position
    reference: Name = ""

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def apply(self, books: Books) -> Result:
        account = level_1(books, self.account)
        check_amount(books, self.asset, self.amount)
        if self.to == Position.T0:
            amount_to_take(books, account, self.asset, self.amount)
        number = _transfer(books, account, self.asset, self.amount, self.to, books.caller.login, self.reference)
        call_off_if_covered(books, account)
        return {"transfer": number}


class SetSettlementChoices(Command):
    """How a level-1 account's rollovers in securities are recorded, and what a settlement takes from its T0 position.

    What is left out stays.
    """

    power = Power.KEEP_ACCOUNTS

    account: CodeOf
    prolongation: Prolongation | None = None
    from_t0: FromT0 | None = None

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def apply(self, books: Books) -> None:
        account = level_1(books, self.account)
        if chosen := self.model_dump(exclude={"account"}, exclude_none=True):
            SettlementAccount.objects.filter(code=account.code).update(**chosen)
        books.outbox.tell_members(changes.mention("account", account.code), account.member)


def draw_on_t0(books: Books, account: Account, choice: str, totals: Mapping[str, Decimal]) -> None:
    """Just before those totals are settled."""
    if t0 := dict(T0Position.objects.filter(account=account.code).values_list("asset", "held")):
        left = left_after(account.portfolio, totals)
        for asset, amount in draws_on_t0(books.published, books.today, choice, t0, totals, left).items():
            _transfer(books, account, asset, amount)


def line_on(
    books: Books, account: Account, position: str, asset: str, amount: Decimal, cause: Cause, source: int | None = None
) -> Line:
    """One side of an entry. A T0 position is in the house's book, so its register is changed here."""
    if position == Position.COLLATERAL:
        return Line(account, Slot(Book.COLLATERAL, asset), amount, cause, source)
    rows = T0Position.objects.filter(account=account.code, asset=asset)
    if (held := rows.values_list("held", flat=True).first() or ZERO) + amount < 0:
        message = _("The T0 position of {account} has {available} {asset}, which is less than {needed} {asset}.")
        values: dict[str, Value] = {"account": account.code, "asset": asset, "available": held, "needed": -amount}
        raise Refusal(Code.NOT_COVERED, "OPS", message, _("Take no more than it holds."), **values)
    rows.delete()
    if held + amount:
        T0Position.objects.create(account_id=account.code, asset_id=asset, held=held + amount)
    books.outbox.tell_members(changes.mention("account", account.code), account.member)
    return Line(None, Slot(Book.T0, asset), amount, cause, source)


def gather(books: Books, accounts: Collection[str]) -> None:
    """All that they have on T0 becomes collateral, to be ported or closed out with the rest."""
    for row in list(T0Position.objects.filter(account__in=accounts)):
        _transfer(books, books.lineage(row.account_id)[0], row.asset_id, row.held)


def _transfer(
    books: Books,
    account: Account,
    asset: str,
    amount: Decimal,
    to: Position = Position.COLLATERAL,
    login: str = "",
    reference: str = "",
) -> int:
    number = books.numbers.draw(Series.T0_TRANSFER)
    sides = ((each, amount if each == to else -amount) for each in (Position.T0, Position.COLLATERAL))
    books.post([line_on(books, account, position, asset, each, Cause.T0, number) for position, each in sides])
    terms = {"amount": amount, "to": to, "login": login, "reference": reference}
    T0Transfer.objects.create(number=number, at=books.now, account_id=account.code, asset_id=asset, **terms)
    books.outbox.tell_members(changes.mention("t0_transfer", number), account.member)
    return number
