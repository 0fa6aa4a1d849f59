"""Risk parameters, standing rates and spread groups (house rules 4, 5 and 7)."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands import Answer
from clearing.commands.parameters import AddSpreadGroup, ChangeSpreadGroup, PublishRisk, RemoveSpreadGroup
from clearing.models import ParameterSet
from clearing.queries.market import present
from clearing.rules.money import RUB
from portal.admin.forms.base import CommandForm
from portal.admin.forms.carry import CarryField
from portal.admin.forms.fields import asset_field, code_field, day_field
from portal.form_fields import FigureField, ListField
from risk.commands.prices import SetStandingRates

_KEPT = ("places", "repo_discount", "repo_band", "rollover_rate")


def _last_ordinary(asset: str) -> ParameterSet | None:
    return ParameterSet.objects.filter(asset=asset).exclude(origin=ParameterSet.Origin.WIDENED).first()


class _MovesLimits(CommandForm):
    def follow_up(self, answers: Sequence[Answer]) -> None:
        [answer] = answers
        if warned := answer.result["warned"]:
            text = gettext("The planned limit fell below zero on {accounts}. Open offers cancelled: {cancelled}.")
            messages.warning(
                self.request, text.format(accounts=", ".join(warned), cancelled=answer.result["cancelled"])
            )


class _RatesForm(CommandForm):
    row_term = "asset"
    sections = {
        _("Market risk"): ["s1", "lk1", "s2", "lk2", "s3"],
        _("Interest risk"): ["carry"],
    }

    asset = asset_field(with_rouble=False, with_securities=True)
    s1 = FigureField(label=_("S1, %"), help_text=_("The rate for a position up to LK1."))
    s2 = FigureField(label=_("S2, %"), help_text=_("From LK1 to LK2."))
    s3 = FigureField(label=_("S3, %"), help_text=_("Beyond LK2."))
    lk1 = FigureField(label=_("LK1, units"), help_text=_("The first concentration limit."))
    lk2 = FigureField(label=_("LK2, units"), help_text=_("The second."))
    carry = CarryField(
        label=_("Carry curve"),
        required=False,
        help_text=_("Key terms in calendar days, rising; the rate and its risk estimates in per cent a year."),
    )

    def terms(self) -> dict[str, Any]:
        given = self.cleaned_data
        return super().terms() | {
            "rates": (given["s1"], given["s2"], given["s3"]),
            "limits": (given["lk1"], given["lk2"]),
        }


class PublishForm(_MovesLimits, _RatesForm):
    """With `?asset=` it starts from the last parameters that were not a widening."""

    command = PublishRisk
    title, button = _("Publish risk parameters"), _("Publish")
    lead = _(
        "They apply at once, which ends the widening of the asset, if there is one. "
        "An account whose planned limit falls below zero loses open offers, newest first."
    )
    done = _("The parameters of {asset} are published.")
    sections = {_("Price"): ["price", "price_date", "band_low", "band_high"], **_RatesForm.sections}

    price = FigureField(label=_("Central rate, RUB"), help_text=_("For one unit."))
    price_date = day_field(_("Rate of"), required=False, help_text=_("Today, if left empty."))
    band_low = FigureField(label=_("Price band, low"))
    band_high = FigureField(label=_("Price band, high"))

    def prepare(self) -> None:
        if standing := _last_ordinary(self.initial.get("asset", "")):
            self.start_from(standing)
            del self.initial["price_date"]

    def terms(self) -> dict[str, Any]:
        """A security's rounding and terms of REPO have no fields here, and stay as they were."""
        given = self.cleaned_data
        last = _last_ordinary(given["asset"])
        kept = {name: getattr(last, name) for name in _KEPT} if last else {}
        return super().terms() | kept | {"band": (given["band_low"], given["band_high"])}

    def follow_up(self, answers: Sequence[Answer]) -> None:
        super().follow_up(answers)
        given = self.cleaned_data
        if not given["band_low"] <= given["price"] <= given["band_high"]:
            text = gettext("The central rate is outside the price band, so offers near it will be refused.")
            messages.warning(self.request, text)

    def next_row(self) -> None:
        return None


class StandingRatesForm(_RatesForm):
    command = SetStandingRates
    title = _("Set standing rates")
    lead = _("Each imported price of the asset is published with these. What is published stands until then.")
    done = _("The standing rates of {asset} are set. They apply from the next import of prices.")

    band_width = FigureField(label=_("Price band, ± %"), help_text=_("Around the imported price."))

    def prepare(self) -> None:
        if self.row:
            self.start_from(self.row)
            del self.fields["asset"]


class _SpreadGroupForm(_MovesLimits):
    lead = _("Opposite positions in a group's parts earn a discount on their market risk. Limits change at once.")

    rate = FigureField(label=_("Discount rate, %"), help_text=_("At most 40, and not above that of a group inside it."))
    parts = forms.MultipleChoiceField(
        label=_("Assets and groups"),
        help_text=_("Each belongs to one group at most."),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    securities = ListField(label=_("Securities"), help_text=_("Their codes, with spaces or commas between."))

    def prepare(self) -> None:
        published = present().published
        codes = [*(code for code in published.currencies_and_metals if code != RUB), *sorted(published.spread_groups)]
        field = self.fields["parts"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(code, code) for code in codes if not self.row or code != self.row.code]
        if not published.securities:
            field.required = True
            del self.fields["securities"]
        if self.row:
            self.start_from(self.row)
            self.initial["securities"] = [code for code in self.row.parts if code in published.securities]

    def terms(self) -> dict[str, Any]:
        return super().terms() | {"parts": [*self.cleaned_data["parts"], *self.cleaned_data.get("securities", ())]}


class AddSpreadGroupForm(_SpreadGroupForm):
    command = AddSpreadGroup
    title, button = _("Add a spread group"), _("Add the group")
    done = _("{code} is in force.")
    field_order = ["code"]

    code = code_field(_("Such as METALS. It cannot be an asset's."))


class ChangeSpreadGroupForm(_SpreadGroupForm):
    command = ChangeSpreadGroup
    title = _("Change")


class RemoveSpreadGroupForm(_MovesLimits):
    command = RemoveSpreadGroup
    title, button = _("Remove"), _("Remove the group")
    lead = _("Its discount ends at once. An account whose planned limit falls below zero loses open offers.")
    done = _("{code} is removed.")
    is_drastic = True

    def next_row(self) -> None:
        return None
