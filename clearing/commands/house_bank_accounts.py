"""Keeping the house's own bank accounts."""

import re
from typing import Annotated

from django.utils.translation import gettext
from pydantic import AfterValidator

from clearing.commands import Books, Command
from clearing.commands.lookups import bad_terms, check_is_banked, check_new, find
from clearing.commands.path.terms import CodeOf, FullName, Name, NewCode
from clearing.models.bank_statements import BankStatement
from clearing.models.banks import NUMBER_LENGTH, HouseBankAccount
from clearing.queries.banks import bank_accounts_numbered
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _


def _bic(text: str) -> str:
    bic = "".join(text.upper().split())
    if not re.fullmatch("[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?|[0-9]{9}", bic):
        raise ValueError(gettext("give a SWIFT code of 8 or 11 characters, or a Russian bank's 9 digits"))
    return bic


def _number(text: str) -> str:
    number = "".join(text.upper().split())
    if not re.fullmatch("[A-Z0-9]*[A-Z1-9][A-Z0-9]*", number) or len(number) > NUMBER_LENGTH:
        raise ValueError(
            gettext("an account's number is up to {most} Latin letters and digits").format(most=NUMBER_LENGTH)
        )
    return number


HouseBic = Annotated[Name, AfterValidator(_bic)]
HouseAccountNumber = Annotated[Name, AfterValidator(_number)]


class AddHouseBankAccount(Command):
    """An asset's first account is the one that members pay into, until another is made so."""

    power = Power.OPERATE
    is_market_wide = True

    code: NewCode
    asset: CodeOf
    bank_name: FullName
    bic: HouseBic
    number: HouseAccountNumber
    correspondent: Name = ""
    is_main: bool = False

    def apply(self, books: Books) -> None:
        check_new(HouseBankAccount, self.code)
        check_is_banked(books, self.asset)
        account = HouseBankAccount(asset_id=self.asset, **self.model_dump(exclude={"asset"}))
        account.is_main |= not HouseBankAccount.objects.filter(asset=self.asset).exists()
        _save(account)


class ChangeHouseBankAccount(Command):
    """Changes only what is given. Its number is fixed by its first statement."""

    power = Power.OPERATE
    is_market_wide = True

    code: CodeOf
    bank_name: FullName | None = None
    bic: HouseBic | None = None
    number: HouseAccountNumber | None = None
    correspondent: Name | None = None
    is_main: bool | None = None

    def apply(self, books: Books) -> None:
        account = find(books, HouseBankAccount, self.code)
        if account.is_main and self.is_main is False:
            message, remedy = _("Members would have nowhere to pay {asset}."), _("Make another account the main one.")
            raise bad_terms("House rules 2", message, remedy, asset=account.asset_id)
        if self.number not in (None, account.number) and BankStatement.objects.filter(bank_account=account).exists():
            message, remedy = _("{code} has statements under its number."), _("Add another account.")
            raise Refusal(Code.IN_USE, "House rules 2", message, remedy, code=account.code)
        for name, value in self.model_dump(exclude_none=True).items():
            setattr(account, name, value)
        _save(account)


def _save(account: HouseBankAccount) -> None:
    for other in bank_accounts_numbered(account.number):
        if other.asset_id == account.asset_id and other.code != account.code:
            message, remedy = _("{code} has this number already."), _("Check the number.")
            raise Refusal(Code.ALREADY_EXISTS, "House rules 2", message, remedy, code=other.code)
    if account.is_main:
        HouseBankAccount.objects.filter(asset=account.asset_id).update(is_main=False)
    account.save()
