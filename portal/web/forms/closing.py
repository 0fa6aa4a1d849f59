"""The house's two ways to close a position: an auction, and balancing trades."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands.balancing import BalanceAccount
from clearing.models import TradeAccount
from clearing.rules.figures import format_figure
from clearing.rules.money import as_text
from otc.commands.closing import OpenClosingAuction
from otc.rules.closing import closing_instruments
from portal.closing import ClosingProposal
from portal.form_fields import FigureField
from portal.web.access import Visit
from portal.web.forms.base import CommandForm


class _OfProposal(CommandForm):
    def __init__(self, visit: Visit, proposal: ClosingProposal) -> None:
        self.proposal = proposal
        super().__init__(visit)


class ClosingAuctionForm(_OfProposal):
    command = OpenClosingAuction

    trade_account = forms.ChoiceField(label=_("Trade account"))
    instrument = forms.ChoiceField(label=_("Instrument"))
    lots = FigureField(label=_("Lots"), whole=True)
    seconds = forms.IntegerField(label=_("Seconds"), initial=60)

    def prepare(self) -> None:
        own = TradeAccount.objects.filter(account=self.proposal.account, is_closed=False)
        self.offer_choices("trade_account", [(each.code, each.code) for each in own])
        valuation = self.visit.present.valuation
        listed = (each for held in self.proposal.positions for each in closing_instruments(valuation, held.asset))
        self.offer_choices("instrument", [(each.code, each.code) for each in listed])
        self.initial = self.visit.GET.dict()


class BalancingForm(_OfProposal):
    """It carries the prices that were shown, so that nothing trades at one that has changed since."""

    command = BalanceAccount

    def prepare(self) -> None:
        for held in self.proposal.positions:
            if (price := held.price) is None:
                continue
            label = gettext("Buy {asset} at {price}") if held.position < 0 else gettext("Sell {asset} at {price}")
            self.fields[f"quantity-{held.asset}"] = FigureField(
                label=label.format(asset=held.asset, price=format_figure(price, 2)),
                help_text=gettext("At most {most}.").format(most=format_figure(held.most)),
                initial=abs(held.quantity) or None,
                required=False,
            )
            self.fields[f"price-{held.asset}"] = forms.CharField(initial=as_text(price), widget=forms.HiddenInput)

    def clean(self) -> None:
        if not self.errors and not self.terms()["quantities"]:
            raise forms.ValidationError(gettext("Give a quantity of at least one asset."))

    def terms(self) -> dict[str, Any]:
        given = {each.asset: self.cleaned_data.get(f"quantity-{each.asset}") for each in self.proposal.positions}
        quantities = {asset: quantity for asset, quantity in given.items() if quantity}
        prices = {asset: self.cleaned_data[f"price-{asset}"] for asset in quantities}
        return {"account": self.proposal.account, "quantities": quantities, "prices": prices}
