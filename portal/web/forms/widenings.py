"""Widening a bound, and dismissing its alert."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.models.base import NAME_LENGTH
from portal.web.access import Visit
from portal.web.forms.base import CommandForm
from portal.web.tables.widenings import band_name
from risk.commands.band_alerts import DismissBandAlert
from risk.commands.widening import Widen
from risk.models.widenings import DIRECTIONS
from risk.rules.widening import Bound, Direction


class _BoundForm(CommandForm):
    """It begins with the bound that the address names."""

    term = forms.TypedChoiceField(label=_("Band"), coerce=int, empty_value=None, required=False)
    side = forms.ChoiceField(label=_("Bound"), choices=list(DIRECTIONS.items()), widget=forms.RadioSelect)
    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH)

    def __init__(self, visit: Visit, asset: str, **initial: Any) -> None:
        parameters, asked = visit.present.published.parameters.get(asset), visit.POST or visit.GET
        self._terms = {str(term.days): term.days for term in (parameters.curve if parameters else ())}
        side = Direction.DOWN if asked.get("side") == Direction.DOWN else Direction.UP
        self.bound = Bound(asset, side, self._terms.get(asked.get("term", "")))
        super().__init__(visit, {"asset": asset}, initial={"side": side.value, "term": self.bound.term, **initial})

    def prepare(self) -> None:
        self.offer_choices(
            "term", [("", band_name(None)), *((text, band_name(days)) for text, days in self._terms.items())]
        )


class WidenForm(_BoundForm):
    command = Widen

    reason = forms.CharField(label=_("Reason"), max_length=NAME_LENGTH, help_text=_("Every member is shown it."))
    after = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def renew(self, journal: int) -> None:
        """It is shown again beside the effect on the parameters that now stand."""
        if self.is_bound:
            self.data = {**self.visit.POST.dict(), "after": journal}


class DismissForm(_BoundForm):
    command = DismissBandAlert
