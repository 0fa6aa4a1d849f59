"""Entering returns, transfers and bank details; and the operator's answers to them."""

from typing import Any

from django import forms
from django.contrib import messages
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.commands.bank_details import RegisterBankDetails
from clearing.commands.instructions import DeclineInstruction, RejectReturn, RequestReturn, RequestTransfer
from clearing.commands.standing_returns import RequestStandingReturn
from clearing.models.bank_details import BankDetails, IndividualsAccount
from clearing.models.base import NAME_LENGTH
from clearing.models.instructions import Instruction
from clearing.queries.accounts import load_accounts
from clearing.queries.market import present
from clearing.queries.scope import visible
from clearing.rules.figures import format_figure, format_moment
from clearing.rules.money import ZERO
from portal.dues import Schedule
from portal.form_fields import FigureField
from portal.web.access import Visit
from portal.web.forms import choices
from portal.web.forms.base import CommandForm
from portal.what_if.movements import Movement

_AMOUNT, _MOST = "amount", "most"


def _reference() -> forms.CharField:
    help_text = _("It appears on your statement. That of a return also goes to the bank.")
    return forms.CharField(label=_("Your reference"), required=False, max_length=NAME_LENGTH, help_text=help_text)


def _leave() -> FigureField:
    return FigureField(label=_("Leaving at least"), required=False, help_text=_("Of this asset. A metal is in grams."))


def _level_1(visit: Visit) -> choices.Choices:
    return choices.accounts(choices.open_accounts(visit).filter(level=1))


class _ToDetailsForm(CommandForm):
    """The details name the account and the asset. A link may ask for those of one."""

    details = forms.ChoiceField(label=_("From and to"))

    def prepare(self) -> None:
        active = visible(BankDetails, self.visit.caller).filter(status=BankDetails.Status.ACTIVE)
        self.usable = list(active.filter(account__is_closed=False).order_by("account", "asset", "number"))
        asked = self.visit.GET.get("account"), self.visit.GET.get("asset")
        fitting = [each for each in self.usable if not all(asked) or (each.account_id, each.asset_id) == asked]
        self.lacks_details = not fitting
        # Money is never sent to a guess.
        self.initial = {"details": fitting[0].number} if len(fitting) == 1 else {}
        labels = [
            (each.number, f"{each.account_id} · {each.asset_id} → {each.beneficiary} · {each.bank_account}")
            for each in self.usable
        ]
        self.offer_choices("details", [("", gettext("Choose…")), *labels])


class AmountForm(CommandForm):
    extent = forms.ChoiceField(
        label=_("How much"),
        choices={_AMOUNT: _("An amount"), _MOST: _("As much as possible")},
        initial=_AMOUNT,
        widget=forms.RadioSelect,
    )
    amount = FigureField(label=_("Amount"), required=False, help_text=_("A metal is in grams."))
    leave = _leave()
    reference = _reference()

    def clean(self) -> None:
        """The field of the other choice is hidden, so whatever it holds is not meant."""
        unused = "leave" if self.cleaned_data.get("extent") == _AMOUNT else "amount"
        self.errors.pop(unused, None)
        self.cleaned_data[unused] = None
        if unused == "leave" and self.cleaned_data.get("amount", ZERO) is None:
            self.add_error("amount", gettext("Give an amount, or choose as much as possible."))

    def terms(self) -> dict[str, Any]:
        data = self.cleaned_data
        return super().terms() | {"as_much_as_possible": data["extent"] == _MOST, "leave": data["leave"] or ZERO}

    def movement_from(self, account: str, asset: str, to_account: str = "") -> Movement:
        given = self.cleaned_data
        amount = None if given.get("extent") == _MOST else given.get("amount") or ZERO
        return Movement(account, asset, True, amount, given.get("leave") or ZERO, to_account)

    def warn_of_dues(self, row: Instruction) -> None:
        """The rules let a member take what it will owe, so it is only warned."""
        now, code, asset = present(), row.account_id, row.asset_id
        dues = Schedule(now).dues(load_accounts(now, [code])[code])
        if due := next((each for each in dues if each.asset == asset and each.missing), None):
            text = gettext("{account} must now pay in {missing} {asset} by {at}.")
            at, missing = format_moment(due.at), format_figure(due.missing, 2)
            messages.warning(self.visit, text.format(account=code, missing=missing, asset=asset, at=at))


class ReturnForm(_ToDetailsForm, AmountForm):
    command = RequestReturn
    field_order = ["details"]

    def movement(self) -> Movement | None:
        chosen = (each for each in self.usable if str(each.number) == self.cleaned_data.get("details"))
        return next((self.movement_from(each.account_id, each.asset_id) for each in chosen), None)


class TransferForm(AmountForm):
    command = RequestTransfer

    account = forms.ChoiceField(label=pgettext_lazy("account", "From"))
    to_account = forms.ChoiceField(label=pgettext_lazy("destination", "To"))
    asset = forms.ChoiceField(label=_("Asset"))
    field_order = ["account", "to_account", "asset"]

    def prepare(self) -> None:
        self.initial, accounts = self.visit.GET.dict(), _level_1(self.visit)
        self.offer_choices("account", accounts)
        self.offer_choices("to_account", [("", gettext("Choose…")), *accounts])
        self.offer_choices("asset", choices.currencies_and_metals(self.visit))

    def movement(self) -> Movement | None:
        account, asset, to_account = (self.cleaned_data.get(name, "") for name in ("account", "asset", "to_account"))
        return self.movement_from(account, asset, to_account) if account and asset else None


class StandingReturnForm(_ToDetailsForm):
    command = RequestStandingReturn

    leave = _leave()
    reference = _reference()

    def terms(self) -> dict[str, Any]:
        return super().terms() | {"leave": self.cleaned_data["leave"] or ZERO}


class BankDetailsForm(CommandForm):
    command = RegisterBankDetails

    account = forms.ChoiceField(label=_("For returns from"))
    asset = forms.ChoiceField(label=_("Asset"))
    beneficiary = forms.CharField(label=_("Beneficiary"), max_length=NAME_LENGTH, help_text=_("As the bank has it."))
    bank = forms.CharField(label=_("BIC or BIK"), help_text=_("A SWIFT code, or the 9 digits of a Russian bank."))
    bank_account = forms.CharField(
        label=_("Bank account"), help_text=_("An IBAN, a Russian account of 20 characters, or the bank's own number.")
    )
    for_individuals = forms.BooleanField(label=_("It is the metal account of individual clients"), required=False)

    def prepare(self) -> None:
        self.initial = self.visit.GET.dict()
        self.offer_choices("account", _level_1(self.visit))
        self.offer_choices("asset", choices.currencies_and_metals(self.visit))
        if not visible(IndividualsAccount, self.visit.caller).exists():
            del self.fields["for_individuals"]


class DeclineForm(CommandForm):
    command = DeclineInstruction

    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH, help_text=_("The member is told."))


class RejectForm(CommandForm):
    command = RejectReturn

    reason = forms.CharField(label=_("The bank's reason"), max_length=NAME_LENGTH, help_text=_("The member is told."))
