"""Adding to a pool of general collateral, and taking from it."""

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.commands.certificates import AddToPool, TakeFromPool
from portal.form_fields import FigureField
from portal.web.forms import choices
from portal.web.forms.base import CommandForm


class _PoolForm(CommandForm):
    account = forms.ChoiceField(label=_("Account"))
    certificate = forms.ChoiceField(label=_("Certificate"))
    asset = forms.ChoiceField(label=_("Asset"))
    amount = FigureField(label=_("Amount"))

    def prepare(self) -> None:
        visit = self.visit
        self.initial = visit.GET.dict()
        self.offer_choices("account", choices.accounts(choices.open_accounts(visit).filter(level=1)))
        self.offer_choices("certificate", [(code, code) for code in sorted(visit.present.published.certificates)])
        choices.offer_any_asset(visit, self.fields["asset"], self.data.get("asset") or self.initial.get("asset"))


class AddToPoolForm(_PoolForm):
    command = AddToPool


class TakeFromPoolForm(_PoolForm):
    command = TakeFromPool
