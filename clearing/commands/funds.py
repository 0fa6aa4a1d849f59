"""Contributions and stress collateral: what is required, paying in, and taking the excess back (CR 7.2, 7.3)."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.collateral import level_1
from clearing.commands.fund_calls import pay_calls, require, require_stress_collateral, tell_of
from clearing.commands.fund_movements import check_no_default, fund_of, move_fund
from clearing.commands.lookups import bad_terms, check_amount, check_whole_member, find
from clearing.commands.path.ledger import Line
from clearing.commands.path.terms import CodeOf, Figure
from clearing.commands.reminders import call_off_if_covered
from clearing.models import Cause, Default, Fund, Member, SettlementAccount
from clearing.models.fund_calls import FundTerms
from clearing.queries.funds import must_contribute
from clearing.queries.instructions import prohibits_short_sales
from clearing.rules.accounts import Account, check_usable, check_withdrawal
from clearing.rules.money import RUB, ZERO
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

Kind = Fund.Kind
Days = Annotated[int, Field(ge=1, le=30)]


class SetFundTerms(Command):
    """Changes only what is given. Requirements and calls that stand are left as they are."""

    power = Power.SET_RISK
    is_market_wide = True

    least_contribution: Figure | None = None
    stress_threshold: Figure | None = None
    days_to_pay: Days | None = None
    days_to_replenish: Days | None = None

    def apply(self, books: Books) -> None:
        if self.least_contribution is not None:
            check_amount(books, RUB, self.least_contribution)
        if self.stress_threshold:
            check_amount(books, RUB, self.stress_threshold)
        terms = FundTerms.in_force()
        for name, value in self.model_dump(exclude_none=True).items():
            setattr(terms, name, value)
        terms.save()


class _Requirement(Command):
    member: CodeOf
    amount: Figure

    def state_needs(self, needs: Needs) -> None:
        needs.members.add(self.member)


class SetContribution(_Requirement):
    """What is short is called. Zero releases a member that has left categories O, B and B2, or the market."""

    power = Power.SET_RISK

    def apply(self, books: Books) -> Result:
        member, terms = find(books, Member, self.member), FundTerms.in_force()
        fund = fund_of(member.code, Kind.DEFAULT_FUND)
        is_bound = must_contribute(member)
        if not is_bound and not fund.required:
            message = _("{member} does not pay into the default fund.")
            remedy = _("Choose a member of category O, B or B2.")
            raise bad_terms("CR 7.2", message, remedy, member=member.code)
        if is_bound or self.amount:
            self._check_size(books, terms.least_contribution)
        else:
            require(books, fund_of(member.code, Kind.STRESS_COLLATERAL), ZERO, terms)
        call = require(books, fund, self.amount, terms)
        return {"call": call and call.number}

    def _check_size(self, books: Books, least: Decimal) -> None:
        if self.amount < least:
            message, remedy = _("{amount} RUB is less than the least contribution."), _("Give {least} RUB or more.")
            raise bad_terms("CR 7.2", message, remedy, amount=self.amount, least=least)
        check_amount(books, RUB, self.amount)


class SetStressCollateral(_Requirement):
    """A scenario's short way to what a stress test requires."""

    power = Power.AUTOMATE

    def apply(self, books: Books) -> Result:
        _check_has_duty(find(books, Member, self.member).code)
        calls = require_stress_collateral(books, {self.member: self.amount})
        return {"call": calls[0].number if calls else None}


class _Movement(Command):
    power = Power.MOVE_COLLATERAL

    account: CodeOf
    kind: Literal["default_fund", "stress_collateral"] = "default_fund"
    amount: Figure

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def _ends(self, books: Books) -> tuple[Account, Fund]:
        check_whole_member(books)
        account = level_1(books, self.account)
        if find(books, SettlementAccount, account.code).purpose != SettlementAccount.Purpose.OWN:
            message = _("{account} holds clients' money, which never pays for their member.")
            raise bad_terms("House rules 9", message, _("Use an own account."), account=account.code)
        check_amount(books, RUB, self.amount)
        return account, fund_of(account.member, Kind(self.kind))

    def _move(self, books: Books, account: Account, fund: Fund, amount: Decimal) -> Result:
        line = move_fund(books, account.member, Kind(self.kind), amount, Cause.FUND, account.code)
        books.post([line, Line(account, Slot(Book.COLLATERAL, RUB), -amount, Cause.FUND, line.source)])
        tell_of(books, fund)
        return {"movement": line.source}


class PayIntoFund(_Movement):
    """From an own account's collateral, under a withdrawal's checks. A member that may not trade may still pay."""

    def apply(self, books: Books) -> Result:
        account, fund = self._ends(books)
        _check_has_duty(account.member)
        # Stress collateral bears only its owner's losses, so more may be kept against the next test.
        if fund.kind == Kind.DEFAULT_FUND and self.amount > fund.short:
            message = _("The contribution is short of {short} RUB, which is less than {amount} RUB.")
            remedy = _("Pay no more than is short: all that the fund holds may bear others' losses.")
            raise bad_terms("CR 7.2", message, remedy, short=fund.short, amount=self.amount)
        check_usable(account.code, account.flags, account.is_closed)
        check_withdrawal(books.valuation, account, RUB, self.amount, no_short_sales=prohibits_short_sales(account.code))
        pay_calls(books, fund, self.amount)
        return self._move(books, account, fund, self.amount)


class TakeFromFund(_Movement):
    """What is held beyond the requirement goes back to an own account's collateral."""

    def apply(self, books: Books) -> Result:
        account, fund = self._ends(books)
        if books.members[account.member].is_defaulted:
            message, remedy = _("{member} is in default."), _("What it has in the funds stays against its loss.")
            raise Refusal(Code.NOT_ADMITTED, "House rules 9", message, remedy, member=account.member)
        # A proposal is not known to members, so it stops nothing.
        if fund.kind == Kind.DEFAULT_FUND:
            check_no_default(Default.Status.DECLARED, Default.Status.CLOSED_OUT)
        if self.amount > fund.excess:
            message = _("{available} RUB is held beyond the requirement, which is less than {needed} RUB.")
            remedy = _("Take no more than the excess.")
            raise Refusal(Code.NOT_COVERED, "CR 7.2, 7.3", message, remedy, available=fund.excess, needed=self.amount)
        result = self._move(books, account, fund, -self.amount)
        call_off_if_covered(books, account)
        return result


def _check_has_duty(member: str) -> None:
    if not Fund.objects.filter(member=member, kind=Kind.DEFAULT_FUND, required__gt=0).exists():
        message, remedy = _("No contribution is set for {member}."), _("The clearing house sets it first.")
        raise bad_terms("CR 7.2", message, remedy, member=member)
