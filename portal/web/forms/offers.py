"""The tickets for offers to members and to providers, and the account on which a dealer answers others."""

from decimal import Decimal

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.rules.access import Access
from clearing.rules.instruments import Side
from otc.commands.offers import Offer
from otc.commands.providers import OfferToProviders
from otc.queries.offers import counterparties
from portal.form_fields import FigureField
from portal.web.forms import choices
from portal.web.forms.base import PortalForm
from portal.web.forms.tickets import DealTicket, client_field, reference_field, side_field


class Ticket(DealTicket):
    command, access = Offer, Access.OFFERS

    side = side_field()
    price = FigureField(label=_("Price"))
    counterparty = forms.ChoiceField(label=_("Counterparty"), required=False)
    field_order = ["instrument", "side", "lots", "price", "counterparty"]

    def prepare(self) -> None:
        super().prepare()
        others = choices.members(counterparties(self.visit.present, self.visit.caller))
        self.offer_choices("counterparty", [("", gettext("Any member")), *others])


class ProviderTicket(DealTicket):
    command, access, spot_only = OfferToProviders, Access.PROVIDERS, True
    cleared = ("lots", "reference")  # with no price, the next would go at the market

    side = side_field()
    price = FigureField(label=_("Worst price"), required=False)
    fill_or_kill = forms.BooleanField(label=_("Fill or kill: all of it, or none"), required=False)
    field_order = ["instrument", "side", "lots", "price", "fill_or_kill"]

    def prepare(self) -> None:
        super().prepare()
        self.fields["price"].widget.attrs["placeholder"] = gettext("Market")

    def indicative_price(self) -> Decimal | None:
        """The worst that it would get from what is quoted now."""
        given, price = self.cleaned_data, None
        left = given.get("lots") or 0
        depth = self.depths.get(given.get("instrument"), {})
        for level in depth.get("asks" if given.get("side") == Side.BUY else "bids", ()):
            if left > 0:
                left, price = left - level["lots"], Decimal(level["price"])
        return price


class AcceptOn(PortalForm):
    trade_account = forms.ChoiceField(label=_("Accept on"))
    client = client_field()
    reference = reference_field()

    def prepare(self) -> None:
        self.auto_id = "accept_%s"
        self.offer_choices("trade_account", choices.trade_accounts(self.visit))
