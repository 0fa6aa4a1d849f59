"""Applying for a login's access and giving it up, a dealer's cap, and suspending the market."""

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.commands.market import SuspendMarket
from clearing.models.base import NAME_LENGTH
from clearing.models.labels import ACCESSES
from otc.commands.access import ApplyForAccess, RevokeAccess, SetDealCap
from portal.form_fields import FigureField
from portal.web.forms.base import CommandForm


class _AccessForm(CommandForm):
    access = forms.ChoiceField(label=_("Access"), choices=ACCESSES)
    instruments = forms.MultipleChoiceField(
        label=_("Instruments: with none ticked, all"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def prepare(self) -> None:
        self.offer_choices("instruments", [(code, code) for code in self.visit.present.published.instruments])


class ApplyForAccessForm(_AccessForm):
    command = ApplyForAccess


class RevokeAccessForm(_AccessForm):
    command = RevokeAccess


class DealCapForm(CommandForm):
    command = SetDealCap

    cap = FigureField(label=_("Largest deal, RUB"), required=False, help_text=_("Leave it empty for no cap."))


class SuspendMarketForm(CommandForm):
    command = SuspendMarket

    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH, help_text=_("Every member is shown it."))
