"""Proposing a default, and recording what is recovered from it."""

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands.defaults import ProposeDefault, RecordRecovery
from clearing.models import Default, Member
from clearing.models.base import NAME_LENGTH
from clearing.queries.funds import own_accounts
from clearing.rules.figures import format_figure
from portal.form_fields import FigureField
from portal.web.forms import choices
from portal.web.forms.base import CommandForm


class ProposalForm(CommandForm):
    command = ProposeDefault

    member = forms.ChoiceField(label=_("Member"))
    reason = forms.CharField(
        label=_("Reason"), max_length=NAME_LENGTH, help_text=_("The member reads it once the default is declared.")
    )

    def prepare(self) -> None:
        members = Member.objects.filter(accounts__level=1, accounts__is_closed=False).distinct()
        self.offer_choices("member", [("", gettext("Choose a member")), *choices.members(list(members))])
        self.initial = self.visit.GET.dict()


class RecoveryForm(CommandForm):
    command = RecordRecovery

    amount = FigureField(label=_("Amount, RUB"))
    account = forms.ChoiceField(label=_("Where it comes from"), required=False)
    reference = forms.CharField(label=_("Reference"), required=False, max_length=NAME_LENGTH)

    def prepare(self) -> None:
        default = Default.objects.get(number=self.fixed["default"])
        own = choices.accounts(own_accounts(self.visit.caller, default.member_id))
        self.offer_choices("account", [("", gettext("A payment to the house's bank")), *own])
        left = format_figure(default.recoverable, 2)
        self.fields["amount"].help_text = gettext("{amount} RUB is left to recover.").format(amount=left)
