"""Announcing a payment, and allocating to levels 2 and 3."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.commands.collateral import Allocate, AnnouncePayment
from clearing.models import SettlementAccount
from clearing.models.base import NAME_LENGTH
from clearing.rules.money import ZERO
from portal.form_fields import FigureField
from portal.web.forms import choices
from portal.web.forms.base import CommandForm
from portal.web.suggestions import MOST_LISTED
from portal.what_if.movements import Movement


class _MovementForm(CommandForm):
    account = forms.ChoiceField(label=_("Account"))
    asset = forms.ChoiceField(label=_("Asset"))
    amount = FigureField(label=_("Amount"))
    reference = forms.CharField(
        label=_("Your reference"), required=False, max_length=NAME_LENGTH, help_text=_("It appears on the statement.")
    )

    def prepare(self) -> None:
        self.initial = self.visit.GET.dict()
        listed = choices.accounts(self.accounts()[: MOST_LISTED + 1])
        self.offer_choices("account", listed)
        self.suggest_if_many("account", listed, "accounts", self.accounts())
        self.offer_assets()

    def offer_assets(self) -> None:
        self.offer_choices("asset", choices.currencies_and_metals(self.visit))

    def accounts(self) -> QuerySet[SettlementAccount]:
        return choices.open_accounts(self.visit).filter(level=1)

    def movement(self) -> Movement | None:
        given = self.cleaned_data
        if not given.keys() >= {"account", "asset"}:
            return None
        return Movement(given["account"], given["asset"], given.get("direction") == "take", given.get("amount", ZERO))


class AnnounceForm(_MovementForm):
    command = AnnouncePayment


class AllocateForm(_MovementForm):
    command = Allocate

    direction = forms.ChoiceField(
        label=pgettext_lazy("noun", "Change"),
        choices={"add": _("Add"), "take": _("Take back")},
        initial="add",
        widget=forms.RadioSelect,
    )
    field_order = ["account", "direction"]

    def offer_assets(self) -> None:
        choices.offer_any_asset(self.visit, self.fields["asset"], self.data.get("asset"))

    def accounts(self) -> QuerySet[SettlementAccount]:
        return choices.open_accounts(self.visit).filter(Q(level=3) | Q(level=2, member=self.visit.caller.member))

    def clean_amount(self) -> Any:
        if self.cleaned_data["amount"] <= 0:
            raise forms.ValidationError(_("Give more than zero, and choose whether to add it or take it back."))
        return self.cleaned_data["amount"]

    def terms(self) -> dict[str, Any]:
        sign = -1 if self.cleaned_data["direction"] == "take" else 1
        return super().terms() | {"amount": sign * self.cleaned_data["amount"]}
