"""How far an account may sell short (OPS), which part of the market it is for, and asset profiles (CR 2.10)."""

from typing import Annotated

from django.db.models import Q
from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.collateral import level_1
from clearing.commands.lookups import (
    bad_terms,
    check_admitted,
    check_amount,
    check_no_security,
    check_runs,
    check_security,
    check_sees_above,
    find,
    not_open,
    own_account,
    own_levels,
)
from clearing.commands.orders import cancel, open_orders
from clearing.commands.path.ledger import Line
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure, Number
from clearing.models import Cause, Order, Profile, SettlementAccount, ShortLimit
from clearing.queries import changes
from clearing.queries.instructions import check_may_leave
from clearing.queries.orders import under
from clearing.rules.accounts import Account
from clearing.rules.calendars import business_date
from clearing.rules.closing_checks import is_harmed
from clearing.rules.full_cover import check_withdrawal_cover
from clearing.rules.instruments import Section
from clearing.rules.money import accumulate
from clearing.rules.pools import NOTIONAL, Pool
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _

CLAUSE = "CR 2.10"


class SetShortLimit(Command):
    """How many units of a security the trade account's settlement account may be short of. With none, any number.

    The house's limit is its own, and the member cannot raise it. Open orders stand.
    """

    power = Power.SET_FLAGS
    is_market_wide = True

    trade_account: CodeOf
    asset: CodeOf
    quantity: Annotated[Figure, Field(ge=0)] | None = None
    by_house: bool = False

    def apply(self, books: Books) -> None:
        account = own_levels(books, self.trade_account)[0].account
        check_runs(books, account, account.level)
        check_sees_above(books, account)
        check_security(books, self.asset)
        if self.by_house and not books.caller.is_house:
            message = _("That limit is the clearing house's to set and lift.")
            raise Refusal(Code.NOT_ADMITTED, "CR 7.4", message, _("Ask the clearing house."))
        key = {"trade_account_id": self.trade_account, "asset_id": self.asset, "is_by_house": self.by_house}
        ShortLimit.objects.filter(**key).delete()
        if self.quantity is not None:
            ShortLimit.objects.create(quantity=self.quantity, **key)
        books.outbox.tell_members(changes.mention("account", account.code), account.member, account.trading_member)


class KeepAccountFor(Command):
    """A level-1 account and those below it then trade in one part of the market; with no `section`, in both.

    Their open orders in the other part are cancelled. What they hold and owe stays.
    """

    power = Power.KEEP_ACCOUNTS
    is_market_wide = True

    account: CodeOf
    section: Section | None = None

    def apply(self, books: Books) -> None:
        account, published = level_1(books, self.account), books.published
        SettlementAccount.objects.filter(code=account.code).update(section=self.section or "")
        if self.section:
            others = [
                code for code, each in published.instruments.items() if published.section_of(each) != self.section
            ]
            cancel(books, open_orders(books, under(account.code), Q(instrument__in=others)), Order.Reason.BLOCKED)
        books.outbox.tell_members(changes.mention("account", account.code), account.member)


class MoveProfile(Command):
    """So much of a currency or metal counts in the limit of `to_account`, and against that of `account`.

    Both are the member's own: one is kept for currencies and metals, and the other for securities.
    """

    power = Power.MOVE_COLLATERAL

    account: CodeOf
    to_account: CodeOf
    asset: CodeOf
    amount: Figure

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.update((self.account, self.to_account))

    def apply(self, books: Books) -> Result:
        giver, taker = level_1(books, self.account), level_1(books, self.to_account)
        check_admitted(books.members[giver.member])
        check_no_security(books, self.asset, _("Only currencies and metals have profiles."))
        check_amount(books, self.asset, self.amount)
        own = SettlementAccount.objects.filter(member=giver.member, purpose=SettlementAccount.Purpose.OWN)
        if set(own.filter(code__in=(giver.code, taker.code)).values_list("section", flat=True)) != set(Section):
            message = _("A profile moves between a member's own account for currencies and its own for securities.")
            raise bad_terms(CLAUSE, message, _("Choose two such accounts, or say first what each is kept for."))
        if not books.published.is_priced(self.asset):
            message, remedy = _("{asset} has no risk parameters yet."), _("Wait until the house publishes them.")
            raise bad_terms(CLAUSE, message, remedy, asset=self.asset)
        check_may_leave(books.present, giver)
        if giver.is_fully_covered:
            check_withdrawal_cover(books.today, giver.code, self.asset, giver.portfolio, giver.orders.sums, self.amount)
        links = {"account_id": giver.code, "to_account_id": taker.code, "asset_id": self.asset}
        row = Profile(number=books.numbers.draw(Series.PROFILE), at=books.now, amount=self.amount, **links)
        _post(books, row, _checked(books, _lines(books, row, 1)))
        return {"profile": row.number}


class ReturnProfile(Command):
    """Undoes it, if both limits bear that."""

    power = Power.MOVE_COLLATERAL

    profile: Number

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.update(Profile.objects.filter(number=self.profile).values_list("account", flat=True))

    def apply(self, books: Books) -> None:
        row = find(books, Profile, self.profile)
        own_account(books, row.account_id)
        if row.returned_at:
            raise not_open(CLAUSE, _("Profile {number} has been returned."), number=row.number)
        row.returned_at = books.now
        _post(books, row, _checked(books, _lines(books, row, -1)))


def return_profiles(books: Books, member: str) -> None:
    """Whatever that does to the limits."""
    for row in Profile.objects.filter(account__member=member, returned_at=None).order_by("number"):
        row.returned_at = books.now
        _post(books, row, _lines(books, row, -1))


def _lines(books: Books, row: Profile, sign: int) -> list[Line]:
    slot = Slot(Book.OBLIGATIONS, row.asset_id, Pool(business_date(row.at), 1, NOTIONAL))
    sides = (row.account_id, -sign), (row.to_account_id, sign)
    return [Line(books.lineage(code)[0], slot, way * row.amount, Cause.PROFILE, row.number) for code, way in sides]


def _checked(books: Books, lines: list[Line]) -> list[Line]:
    for account, slot, amount, *_about in lines:
        assert isinstance(account, Account)
        accumulate((changed := account.portfolio.copy()).balances, slot, amount)
        now, then = (
            single_limit(books.valuation, each, account.orders.sums).limit for each in (account.portfolio, changed)
        )
        if is_harmed(now, then):
            message = _("It needs {needed} RUB of the planned limit of {account}, which is {available} RUB.")
            remedy = _("Move less, or add {missing} RUB of collateral.")
            figures = {"needed": now - then, "available": now, "missing": -then}
            raise Refusal(Code.LIMIT, CLAUSE, message, remedy, account=account.code, **figures)
    return lines


def _post(books: Books, row: Profile, lines: list[Line]) -> None:
    row.save()
    books.post(lines)
