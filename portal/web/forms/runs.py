"""Starting a daily run, deciding its proposals, and overriding them."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.models.base import CODE_LENGTH, NAME_LENGTH
from portal.admin.forms.carry import CarryField
from portal.form_fields import FigureField, ListField
from portal.web.forms.base import CommandForm, PortalForm
from risk.commands.overrides import ApproveOverride, DeclineOverride, ProposeOverride
from risk.commands.proposals import ApproveProposals, RejectProposals
from risk.commands.runs import StartRun
from risk.queries.overrides import starting_figures
from risk.queries.runs import computed_assets, usual_day

_FOLLOWS = _("If empty, it is worked out.")


class StartRunForm(CommandForm):
    command = StartRun

    date = forms.DateField(label=_("On the prices of"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    assets = ListField(label=_("Assets"), help_text=_("Their codes. With none, every computed asset."))

    def prepare(self) -> None:
        self.initial = {"date": usual_day(self.visit.present)}


class _SelectionForm(CommandForm):
    """With no assets, it is of all that wait."""

    assets = forms.CharField(widget=forms.HiddenInput, required=False)

    def clean_assets(self) -> list[str] | None:
        codes: str = self.cleaned_data["assets"]
        return codes.split(",") if codes else None


class ApproveProposalsForm(_SelectionForm):
    command = ApproveProposals

    as_of = forms.IntegerField(required=False)


class RejectProposalsForm(_SelectionForm):
    command = RejectProposals

    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH)


class OverriddenAssetForm(PortalForm):
    asset = forms.CharField(label=_("Asset"), max_length=CODE_LENGTH, help_text=_("The code of a computed asset."))

    def clean_asset(self) -> str:
        typed: str = self.cleaned_data["asset"]
        if not (found := computed_assets([typed, typed.upper()])):
            raise forms.ValidationError(_("No computed asset has this code."))
        return typed if typed in found else found[0]


class OverrideForm(CommandForm):
    command = ProposeOverride
    fields_of_terms = {
        "rates.0": "s1",
        "rates.1": "s2",
        "rates.2": "s3",
        "limits.0": "lk1",
        "limits.1": "lk2",
        "band.0": "band_low",
        "band.1": "band_high",
    }

    price = FigureField(label=_("Price, RUB"))
    band_low = FigureField(label=_("Price band, low"), required=False, help_text=_FOLLOWS)
    band_high = FigureField(label=_("Price band, high"), required=False)
    s1 = FigureField(label=_("S1, %"))
    s2 = FigureField(label=_("S2, %"))
    s3 = FigureField(label=_("S3, %"))
    lk1 = FigureField(label=_("LK1, units"))
    lk2 = FigureField(label=_("LK2, units"))
    repo_discount = FigureField(label=_("REPO discount, %"), required=False, help_text=_FOLLOWS)
    carry = CarryField(label=_("Carry curve"), required=False)
    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH, help_text=_("Members are not shown it."))

    def prepare(self) -> None:
        if self.fixed["asset"] not in self.visit.present.published.securities:
            del self.fields["repo_discount"]
        if start := starting_figures(self.fixed["asset"]):
            self.initial = {
                **dict(zip(("s1", "s2", "s3", "lk1", "lk2"), (*start.rates, *start.limits), strict=True)),
                "price": start.price,
                "carry": [{name: str(each) for name, each in term._asdict().items()} for term in start.carry],
            }

    def clean(self) -> None:
        empty = [name for name in ("band_low", "band_high") if self.cleaned_data.get(name, "") is None]
        if len(empty) == 1:
            self.add_error(empty[0], _("Give both edges of the band, or neither."))

    def terms(self) -> dict[str, Any]:
        given = self.cleaned_data
        return super().terms() | {
            "rates": (given["s1"], given["s2"], given["s3"]),
            "limits": (given["lk1"], given["lk2"]),
            "band": None if given["band_low"] is None else (given["band_low"], given["band_high"]),
        }


class ApproveOverrideForm(CommandForm):
    command = ApproveOverride

    as_of = forms.IntegerField(required=False)


class DeclineOverrideForm(CommandForm):
    command = DeclineOverride

    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH)
