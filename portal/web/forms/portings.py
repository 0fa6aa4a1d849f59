"""A client's application for porting, and the recipient's answer."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands import portings
from clearing.models import Client, Porting, SettlementAccount
from clearing.models.base import NAME_LENGTH
from clearing.queries.portings import named_targets, portable_accounts, sources_of
from clearing.queries.scope import visible
from portal.web.forms import choices
from portal.web.forms.base import CommandForm


class ApplicationForm(CommandForm):
    command = portings.ApplyForPorting

    client = forms.ChoiceField(label=_("Segregated client"), help_text=_("All its segregated accounts move together."))
    recipient = forms.ChoiceField(label=_("Recipient member"))
    reference = forms.CharField(
        label=_("The client's application"), max_length=NAME_LENGTH, help_text=_("The paper's number and date.")
    )

    def prepare(self) -> None:
        caller = self.visit.caller
        clients = visible(Client, caller).filter(pk__in=portable_accounts().values("client"))
        self.offer_choices("client", [(each.key, f"{each.member_id} · {each.name}") for each in clients])
        members = self.visit.present.reference.members.values()
        others = [each for each in members if each.is_counterparty and each.code != caller.member]
        self.offer_choices("recipient", choices.members(sorted(others, key=str)))
        self.initial = self.visit.GET.dict()

    def terms(self) -> dict[str, Any]:
        member, _colon, client = self.cleaned_data["client"].partition(":")
        return super().terms() | {"member": member, "client": client}


class ConsentForm(CommandForm):
    command = portings.ConsentToPorting

    def prepare(self) -> None:
        porting = Porting.objects.get(number=self.fixed["porting"])
        fit = choices.open_accounts(self.visit).filter(member=porting.recipient_id, level=1)
        listed = choices.accounts(fit.exclude(purpose=SettlementAccount.Purpose.OWN))
        named, self._sources = named_targets(porting), [row.code for row in sources_of(porting)]
        for code in self._sources:
            self.fields[f"to-{code}"] = forms.ChoiceField(
                label=gettext("{account} goes to").format(account=code),
                choices=listed,
                initial=named.get(code),
                help_text="" if listed else gettext("Ask the clearing house to open an account for clients first."),
            )

    def terms(self) -> dict[str, Any]:
        return self.fixed | {"targets": {code: self.cleaned_data[f"to-{code}"] for code in self._sources}}


class DeclineForm(CommandForm):
    command = portings.DeclinePorting

    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH)
