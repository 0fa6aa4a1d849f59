"""The dealer's ticket, and the account on which incoming offers are accepted."""

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models.base import CODE_LENGTH
from clearing.models.labels import SIDES
from clearing.models.orders import REFERENCE_LENGTH
from otc.commands.offers import Offer
from otc.queries.offers import counterparties, listings
from portal.form_fields import FigureField
from portal.web.forms import choices
from portal.web.forms.base import CommandForm, PortalForm

# A trading member's clients are not listed to its clearing member, so a code can be typed as well as picked.
_CLIENT = forms.TextInput({"list": "client-codes", "autocomplete": "off", "placeholder": _("None")})


class Ticket(CommandForm):
    command = Offer

    instrument = forms.ChoiceField(label=_("Instrument"))
    side = forms.ChoiceField(label=_("Side"), choices=SIDES, initial="buy", widget=forms.RadioSelect)
    lots = FigureField(label=_("Lots"), whole=True)
    price = FigureField(label=_("Price"))
    counterparty = forms.ChoiceField(label=_("Counterparty"), required=False)
    trade_account = forms.ChoiceField(label=_("Trade account"))
    client = forms.CharField(label=_("Client"), required=False, max_length=CODE_LENGTH, widget=_CLIENT)
    reference = forms.CharField(label=_("Your reference"), required=False, max_length=REFERENCE_LENGTH)

    def prepare(self) -> None:
        present, caller = self.visit.present, self.visit.caller
        self.offer_choices("instrument", [(each.instrument.code,) * 2 for each in listings(present)])
        others = [(each.code, f"{each.code} · {each.name}") for each in counterparties(present, caller)]
        self.offer_choices("counterparty", [("", gettext("Any member")), *others])
        self.offer_choices("trade_account", choices.trade_accounts(self.visit))


class AcceptOn(PortalForm):
    trade_account = forms.ChoiceField(label=_("Accept on"))
    client = forms.CharField(label=_("Client"), required=False, max_length=CODE_LENGTH, widget=_CLIENT)
    reference = forms.CharField(label=_("Your reference"), required=False, max_length=REFERENCE_LENGTH)

    def prepare(self) -> None:
        self.auto_id = "accept_%s"
        self.offer_choices("trade_account", choices.trade_accounts(self.visit))
