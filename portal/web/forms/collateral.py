"""Announcing a payment, withdrawing, and allocating to levels 2 and 3."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.utils.timezone import localtime
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands.collateral import Allocate, AnnouncePayment, Withdraw
from clearing.models import SettlementAccount
from clearing.models.base import NAME_LENGTH
from clearing.queries.accounts import load_accounts
from clearing.queries.market import present
from clearing.rules.figures import format_figure
from portal.dues import Schedule
from portal.form_fields import FigureField
from portal.web.forms import choices
from portal.web.forms.base import CommandForm


class _MovementForm(CommandForm):
    account = forms.ChoiceField(label=_("Account"))
    asset = forms.ChoiceField(label=_("Asset"))
    amount = FigureField(label=_("Amount"))
    reference = forms.CharField(
        label=_("Your reference"), required=False, max_length=NAME_LENGTH, help_text=_("It appears on the statement.")
    )

    def prepare(self) -> None:
        self.initial = self.visit.GET.dict()
        self.offer_choices("account", choices.accounts(self.accounts()))
        self.offer_choices("asset", choices.assets(self.visit))

    def accounts(self) -> QuerySet[SettlementAccount]:
        return choices.open_accounts(self.visit).filter(level=1)


class AnnounceForm(_MovementForm):
    command = AnnouncePayment


class WithdrawForm(_MovementForm):
    command = Withdraw

    def confirm(self, done: str) -> None:
        """The rules let a member take what it will owe, so it is only warned."""
        super().confirm(done)
        now, code, asset = present(), self.cleaned_data["account"], self.cleaned_data["asset"]
        dues = Schedule(now).dues(load_accounts(now, [code])[code])
        if due := next((each for each in dues if each.asset == asset and each.missing), None):
            text = gettext("{account} must now pay in {missing} {asset} by {at}, or be left unsettled.")
            at, missing = f"{localtime(due.at):%Y-%m-%d %H:%M}", format_figure(due.missing, 2)
            messages.warning(self.visit, text.format(account=code, missing=missing, asset=asset, at=at))


class AllocateForm(_MovementForm):
    command = Allocate

    direction = forms.ChoiceField(
        label=_("Change"), choices={"add": _("Add"), "take": _("Take back")}, initial="add", widget=forms.RadioSelect
    )
    field_order = ["account", "direction"]

    def accounts(self) -> QuerySet[SettlementAccount]:
        return choices.open_accounts(self.visit).filter(Q(level=3) | Q(level=2, member=self.visit.caller.member))

    def clean_amount(self) -> Any:
        if self.cleaned_data["amount"] <= 0:
            raise forms.ValidationError(_("Give more than zero, and choose whether to add it or take it back."))
        return self.cleaned_data["amount"]

    def terms(self) -> dict[str, Any]:
        sign = -1 if self.cleaned_data["direction"] == "take" else 1
        return super().terms() | {"amount": sign * self.cleaned_data["amount"]}
