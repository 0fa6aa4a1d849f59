"""What the house may do to trading: delete an offer (CR 21.1), and limit failed auctions (OTC 8, 10)."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.models import Order
from clearing.queries.market import present
from otc.commands.auctions import SetAuctionLimits
from otc.commands.offers import DeleteOffer
from portal.admin.forms.base import CommandForm


class DeleteOfferForm(CommandForm):
    command = DeleteOffer
    row_term = "offer"
    title = button = _("Delete the offer")
    lead = _("It is cancelled, and stays in the register. A forwarded offer takes the other of its pair with it.")
    done = _("Offer {offer} is deleted.")
    is_drastic = True

    @classmethod
    def suits(cls, row: Order) -> bool:
        return row.status_at(present().now) == Order.Status.OPEN


class AuctionLimitsForm(CommandForm):
    command = SetAuctionLimits
    title = _("Change")
    lead = _("Each is a count for one member on one day.")
    sections = {
        _("Barred until the day's end, on reaching"): ["supplier_bar", "consumer_bar"],
        _("The operator is alerted, beyond"): ["untraded_alert", "failures_alert"],
    }

    supplier_bar = forms.IntegerField(label=_("A supplier's failed checks"), help_text="OTC 10.2")
    consumer_bar = forms.IntegerField(label=_("A consumer's failed checks"), help_text="OTC 10.4")
    untraded_alert = forms.IntegerField(label=_("A consumer's untraded auctions"), help_text="OTC 8.4")
    failures_alert = forms.IntegerField(label=_("A supplier's failed checks"), help_text="OTC 8.5")

    def prepare(self) -> None:
        self.start_from(self.row)

    def terms(self) -> dict[str, Any]:
        return self.cleaned_data

    def next_row(self) -> int:
        key: int = self.row.pk
        return key
