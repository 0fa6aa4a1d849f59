"""Instructions to the depository, its statement, and transfers of positions and profiles."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands import depository
from clearing.commands.positions import MoveProfile
from clearing.commands.t0 import SetSettlementChoices, TransferPosition
from clearing.models import DepositoryInstruction
from clearing.models.base import NAME_LENGTH
from clearing.models.depository import Position
from clearing.models.labels import FROM_T0, PROLONGATIONS
from clearing.queries.depository import unreconciled_day
from portal.form_fields import FigureField
from portal.web.forms import choices
from portal.web.forms.base import CommandForm
from portal.web.suggestions import offer_assets
from risk.price_files.formats import MAXIMUM_MEGABYTES
from risk.price_files.holdings import read_holdings
from risk.price_files.tables.errors import FileError


class OfSecurity(CommandForm):
    asset = forms.ChoiceField(label=_("Security"))

    def prepare(self) -> None:
        field = self.fields["asset"]
        assert isinstance(field, forms.ChoiceField)
        self.initial = self.visit.GET.dict()
        offer_assets(field, sorted(self.securities()), self.data.get("asset") or self.initial.get("asset"))

    def securities(self) -> frozenset[str]:
        return self.visit.present.published.securities


def _offer_level_1(form: CommandForm, *names: str) -> None:
    for name in names:
        form.offer_choices(name, choices.accounts(choices.open_accounts(form.visit).filter(level=1)))


class InstructionForm(OfSecurity):
    command = depository.InstructDepository

    direction = forms.ChoiceField(
        label=_("Direction"), choices=DepositoryInstruction.Direction.choices, widget=forms.RadioSelect, initial="in"
    )
    account = forms.ChoiceField(label=_("Account"))
    position = forms.ChoiceField(label=_("Position"), choices=Position.choices)
    quantity = FigureField(label=_("Quantity"))
    depository_account = forms.CharField(
        label=_("Depository account"), max_length=NAME_LENGTH, help_text=_("Where they come from, or go to.")
    )
    reference = forms.CharField(label=_("Your reference"), max_length=NAME_LENGTH, required=False)
    field_order = ["direction", "account", "position", "asset"]

    def prepare(self) -> None:
        super().prepare()
        _offer_level_1(self, "account")

    def securities(self) -> frozenset[str]:
        """Certificates come only from a pool."""
        return super().securities() - self.visit.present.published.certificates


class RejectionForm(CommandForm):
    command = depository.RejectDelivery

    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH)


class TransferForm(CommandForm):
    command = TransferPosition

    account = forms.ChoiceField(label=_("Account"))
    to = forms.ChoiceField(
        label=_("Move to"), choices=Position.choices, widget=forms.RadioSelect, initial=Position.COLLATERAL
    )
    asset = forms.ChoiceField(label=_("Asset"))
    amount = FigureField(label=_("Amount"))
    reference = forms.CharField(label=_("Your reference"), max_length=NAME_LENGTH, required=False)

    def prepare(self) -> None:
        _offer_level_1(self, "account")
        self.initial = self.visit.GET.dict()
        choices.offer_any_asset(self.visit, self.fields["asset"], self.data.get("asset") or self.initial.get("asset"))


class SettlementChoicesForm(CommandForm):
    command = SetSettlementChoices

    from_t0 = forms.ChoiceField(
        label=_("Settlement takes from T0"),
        choices=FROM_T0,
        help_text=_("Just before each settlement, as far as the T0 position goes."),
    )
    prolongation = forms.ChoiceField(
        label=_("Securities are prolonged as"),
        choices=PROLONGATIONS,
        help_text=_("The form in which a shortfall is rolled over. It costs the same in both."),
    )


class ProfileForm(CommandForm):
    command = MoveProfile

    account = forms.ChoiceField(label=_("From account"))
    to_account = forms.ChoiceField(label=_("To account"))
    asset = forms.ChoiceField(label=_("Asset"))
    amount = FigureField(label=_("Amount"))

    def prepare(self) -> None:
        _offer_level_1(self, "account", "to_account")
        self.offer_choices("asset", choices.currencies_and_metals(self.visit))


class StatementForm(CommandForm):
    command = depository.ReconcileDepository
    fields_of_terms = {"holdings": "file"}

    date = forms.DateField(label=_("At the end of"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    file = forms.FileField(label=_("File"), help_text=_("A table of security or ISIN, and quantity, as CSV or XLSX."))

    def prepare(self) -> None:
        self.initial = {"date": unreconciled_day(self.visit.present) or self.visit.present.today}

    def clean_file(self) -> list[dict[str, Any]]:
        try:
            rows = read_holdings(self.cleaned_data["file"].read(MAXIMUM_MEGABYTES * 2**20 + 1))
        except FileError as error:
            raise forms.ValidationError(gettext(error.message).format(**error.values)) from None
        return [{"asset": asset, "quantity": quantity} for asset, quantity in rows]

    def terms(self) -> dict[str, Any]:
        return {"date": self.cleaned_data["date"], "holdings": self.cleaned_data["file"]}
