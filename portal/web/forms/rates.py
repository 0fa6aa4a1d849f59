"""A fix or a weighted average, typed in or taken from a file; and the rollover rates."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands.fixings import EnterRate, ImportRates
from clearing.commands.parameters import SetRollover
from clearing.models.base import CODE_LENGTH
from clearing.models.labels import BENCHMARKS
from clearing.queries.fixings import awaited_rates
from clearing.rules.money import RUB
from portal.form_fields import FigureField
from portal.web.forms import choices
from portal.web.forms.base import CommandForm
from risk.price_files import PriceFileError, read_prices
from risk.price_files.formats import MAXIMUM_MEGABYTES


class _RatesForm(CommandForm):
    is_checked = forms.BooleanField(label=_("It is far from the central rate, and I have checked it"), required=False)


class RateForm(_RatesForm):
    command = EnterRate
    field_order = ["asset", "benchmark", "date", "price"]

    asset = forms.ChoiceField(label=_("Asset"))
    benchmark = forms.ChoiceField(label=_("Rate"), choices=BENCHMARKS, initial="fix", widget=forms.RadioSelect)
    date = forms.DateField(label=_("Date"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    price = FigureField(label=_("RUB for one unit"))

    def prepare(self) -> None:
        self.initial = {"date": self.visit.present.today} | self.visit.GET.dict()
        self.offer_choices("asset", [each for each in choices.currencies_and_metals(self.visit) if each[0] != RUB])


class RateFileForm(_RatesForm):
    """Of a file's history it takes only what is wanted: today's rates, and those that trades still wait for."""

    command = ImportRates
    fields_of_terms = {"rates": "file"}
    field_order = ["file", "benchmark", "asset"]

    file = forms.FileField(label=_("File"), help_text=_("A table of date, asset and price, as CSV or XLSX."))
    benchmark = forms.ChoiceField(label=_("Its rates are"), choices=BENCHMARKS, widget=forms.RadioSelect)
    asset = forms.CharField(
        label=_("Asset"), required=False, max_length=CODE_LENGTH, help_text=_("Only for a file that does not name it.")
    )

    def clean(self) -> None:
        if self.errors:
            return
        file, benchmark, present = self.cleaned_data["file"], self.cleaned_data["benchmark"], self.visit.present
        try:
            read = read_prices(file.read(MAXIMUM_MEGABYTES * 2**20 + 1), self.cleaned_data["asset"] or None)
        except PriceFileError as error:
            self.add_error("file", gettext(error.message).format(**error.values))
            return
        wanted = {(each.date, each.asset) for each in awaited_rates(present.today) if each.benchmark == benchmark}
        wanted |= {
            (present.today, asset) for asset in present.published.parameters.keys() - present.published.securities
        }
        self.rates = [
            {"date": each.date, "asset": each.asset, "price": each.price, "benchmark": benchmark}
            for each in read.prices
            if (each.date, each.asset) in wanted
        ]
        if read.has_closing_prices:
            self.add_error("file", gettext("This file has the exchange's closing prices, which are no fix or average."))
        elif not self.rates:
            self.add_error("file", gettext("The file has no rate for today, and none that a trade is waiting for."))

    def terms(self) -> dict[str, Any]:
        return {"rates": [each | {"is_checked": self.cleaned_data["is_checked"]} for each in self.rates]}


class RolloverForm(CommandForm):
    command = SetRollover

    asset = forms.ChoiceField(label=_("For an account that lacks"))
    rate = FigureField(label=_("Rate, % a year"), help_text=_("RUB's is also the rate of the penalty on a debt."))

    def prepare(self) -> None:
        choices.offer_any_asset(self.visit, self.fields["asset"], self.data.get("asset"))
