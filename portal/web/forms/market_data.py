"""Market data that the risk staff type in. The address names the asset, and may fill the fields."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models.base import NAME_LENGTH
from clearing.rules.money import RUB
from portal.form_fields import FigureField
from portal.web.forms.base import CommandForm
from risk.commands.corrections import AcceptPriceFlag, RecordDividend, RecordSplit
from risk.commands.prices import ImportPrices
from risk.models.flags import FLAG_KINDS


def _day(label: Any) -> forms.DateField:
    return forms.DateField(label=label, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))


class _Prefilled(CommandForm):
    def prepare(self) -> None:
        self.initial = self.visit.GET.dict()


class SplitForm(_Prefilled):
    command = RecordSplit

    date = _day(_("First day at the new price"))
    ratio = FigureField(
        label=_("New shares for one old"), help_text=_("10 if one share became ten; 0.01 if a hundred became one.")
    )


class DividendForm(_Prefilled):
    command = RecordDividend

    record_date = _day(_("Record date"))
    amount = FigureField(label=_("Dividend on one share"))
    currency = forms.CharField(label=_("Currency"), initial=RUB, max_length=3)

    def clean_currency(self) -> str:
        return str(self.cleaned_data["currency"]).upper()


class PriceForm(_Prefilled):
    command = ImportPrices
    fields_of_terms = {"prices.0.price": "price", "prices.0.date": "date"}

    date = _day(_("Date"))
    price = FigureField(label=_("Price"), help_text=_("RUB for one unit; a bond's in per cent of its face value."))
    publish = forms.BooleanField(
        label=_("If it is the newest, and the asset is not computed, publish it"), required=False, initial=True
    )

    def terms(self) -> dict[str, Any]:
        price = self.fixed | {name: self.cleaned_data[name] for name in ("date", "price")}
        return {"prices": [price], "publish": self.cleaned_data["publish"]}


class AcceptFlagForm(_Prefilled):
    command = AcceptPriceFlag

    date = _day(_("Date"))
    kind = forms.ChoiceField(label=pgettext_lazy("price", "Flag"), choices=FLAG_KINDS)
    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH)
