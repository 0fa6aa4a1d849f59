"""Registering the bank accounts that returns may go to, and marking the accounts of individuals' metal (CR 22)."""

from typing import Annotated

from pydantic import AfterValidator

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.accounts import tell_of_account
from clearing.commands.approvals import (
    RETURNS_PAGE,
    ask_for_approval,
    countersign,
    need_account_of,
    needs_no_approval,
    save,
    sign_off,
)
from clearing.commands.collateral import level_1
from clearing.commands.lookups import bad_terms, check_is_banked, find, not_open, own_account
from clearing.commands.outgoing import give_back, lapse_overdue
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, FullName, Number
from clearing.models import SettlementAccount
from clearing.models.bank_details import BankDetails, IndividualsAccount
from clearing.models.instructions import Instruction, StandingReturn
from clearing.queries.instructions import in_flight, is_individuals_metal, metals, owner_of
from clearing.rules.bank_details import check_numbers, check_payable, compact
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _

Status = BankDetails.Status
BankNumber = Annotated[FullName, AfterValidator(compact)]

DETAILS_PAGE = f"{RETURNS_PAGE}details/"


class RegisterBankDetails(Command):
    """For one asset of one level-1 account. `bank` is a BIC or a Russian BIK. A second person must approve them."""

    power = Power.MOVE_COLLATERAL

    account: CodeOf
    asset: CodeOf
    beneficiary: FullName
    bank: BankNumber
    bank_account: BankNumber
    for_individuals: bool = False

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def apply(self, books: Books) -> Result:
        level_1(books, self.account)
        check_is_banked(books, self.asset)
        check_payable(self.asset, books.published.decimals[self.asset])
        check_numbers(self.asset, self.bank, self.bank_account)
        self._check_individuals()
        self._check_others_at_the_bank()
        row = BankDetails(
            number=books.numbers.draw(Series.INSTRUCTION),
            at=books.now,
            entered_by=books.caller.login,
            account_id=self.account,
            asset_id=self.asset,
            **self.model_dump(exclude={"account", "asset"}),
        )
        if needs_no_approval(books):
            countersign(books, row)
            row.status = Status.ACTIVE
        else:
            ask_for_approval(
                books,
                row,
                _("Approve new bank details for {asset} of {account}"),
                _(
                    "{login} has registered {bank_account} at {bank}, in the name of {beneficiary}. "
                    "Nothing can be returned there until another treasurer approves it."
                ),
                page=DETAILS_PAGE,
                beneficiary=self.beneficiary,
                bank=self.bank,
                bank_account=self.bank_account,
            )
        save(books, row, "bank_details")
        return {"details": row.number}

    def _check_individuals(self) -> None:
        if self.for_individuals == is_individuals_metal(self.account, self.asset):
            return
        if self.for_individuals:
            message = _("{asset} on {account} is not individuals' metal.")
            remedy = _("Return their metal from the separate account that the clearing house has marked for it.")
        else:
            message = _("{account} keeps individuals' metal, which returns only to their metal account.")
            remedy = _("Give that account, and mark the details as for individuals.")
        raise Refusal(Code.WRONG_CLIENT, "CR 22.2", message, remedy, account=self.account, asset=self.asset)

    def _check_others_at_the_bank(self) -> None:
        """Money of different owners must not meet in one bank account, or a return would do what no transfer may."""
        account = SettlementAccount.objects.get(code=self.account)
        same = BankDetails.objects.filter(account__member=account.member_id, bank_account=self.bank_account)
        for other in same.exclude(status=Status.RETIRED).select_related("account"):
            if (other.account_id, other.asset_id, other.bank) == (self.account, self.asset, self.bank):
                message, remedy = _("These are already bank details {number}."), _("Use those.")
                raise Refusal(Code.ALREADY_EXISTS, "CR 2.9", message, remedy, number=other.number)
            if (owner_of(other.account), other.for_individuals) != (owner_of(account), self.for_individuals):
                message = _("{bank_account} takes the returns of {other}, whose owners are not those of {account}.")
                remedy = _("Give a bank account that is kept for these owners alone.")
                names = {"account": self.account, "other": other.account_id, "bank_account": self.bank_account}
                raise Refusal(Code.WRONG_CLIENT, "House rules 2", message, remedy, **names)


class _OnDetails(Command):
    power = Power.MOVE_COLLATERAL

    details: Number

    def state_needs(self, needs: Needs) -> None:
        need_account_of(needs, BankDetails, self.details)


class ApproveBankDetails(_OnDetails):
    """By anyone but whoever registered them."""

    def apply(self, books: Books) -> None:
        row = find(books, BankDetails, self.details)
        level_1(books, row.account_id)
        if row.status != Status.WAITING:
            raise not_open("CR 2.9", _("Bank details {number} are not waiting for approval."), number=row.number)
        countersign(books, row)
        row.status = Status.ACTIVE
        save(books, row, "bank_details")


class RetireBankDetails(_OnDetails):
    """By any treasurer alone, and for good. Standing returns to them stop, and unsent returns are cancelled."""

    def apply(self, books: Books) -> None:
        row = find(books, BankDetails, self.details)
        account = own_account(books, row.account_id)
        if row.status == Status.RETIRED:
            raise not_open("CR 2.9", _("Bank details {number} are retired."), number=row.number)
        lapse_overdue(books, account.member)
        for instruction in in_flight(account.code).filter(details=row):
            give_back(books, instruction, Instruction.Status.CANCELLED)
        for standing in StandingReturn.objects.filter(details=row, ended_at=None):
            stop(books, standing)
        row.status = Status.RETIRED
        sign_off(books, row)
        save(books, row, "bank_details")


class MarkIndividualsAccount(Command):
    """Sets a level-1 client account apart for individuals' metal or, with `is_on` false, ends that (CR 22.1).

    It must have no metal and no bank details for metal, since the mark says whose they are.
    """

    power = Power.OPERATE

    account: CodeOf
    is_on: bool = True

    def state_needs(self, needs: Needs) -> None:
        needs.accounts.add(self.account)

    def apply(self, books: Books) -> None:
        account, metal = level_1(books, self.account), metals()
        if SettlementAccount.objects.get(code=account.code).purpose != SettlementAccount.Purpose.CLIENTS:
            message, remedy = _("{account} is not a client account."), _("Open a separate one for individuals.")
            raise bad_terms("CR 22.1", message, remedy, account=account.code)
        mark = IndividualsAccount.objects.filter(account=account.code)
        if mark.exists() == self.is_on:
            raise not_open("CR 22.1", _("{account} is that way already."), account=account.code)
        if (
            any(slot.asset in metal for slot in account.portfolio.balances)
            or BankDetails.objects.filter(account=account.code, asset__in=metal, ended_at=None).exists()
            or in_flight(account.code).filter(asset__in=metal).exists()
        ):
            message = _("{account} has metal, or bank details for metal.")
            remedy = _("Use a new account, or empty this one of metal and retire those details.")
            raise Refusal(Code.IN_USE, "CR 22.3", message, remedy, account=account.code)
        if self.is_on:
            IndividualsAccount.objects.create(account_id=account.code, at=books.now)
        else:
            mark.delete()
        tell_of_account(books, account)


def usable_details(books: Books, number: int) -> BankDetails:
    row = find(books, BankDetails, number)
    own_account(books, row.account_id)
    if row.status != Status.ACTIVE:
        message = _("Bank details {number} are not approved, or have been retired.")
        raise Refusal(Code.NOT_OPEN, "CR 2.9", message, _("Use details that are active."), number=number)
    return row


def stop(books: Books, standing: StandingReturn) -> None:
    standing.status = StandingReturn.Status.STOPPED
    sign_off(books, standing)
    save(books, standing, "standing_return")
