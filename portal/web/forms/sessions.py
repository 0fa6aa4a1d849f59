"""A session that the operator begins, outside the timetable."""

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands.sessions import BeginSession
from clearing.models import Session
from clearing.models.labels import lane_name
from clearing.rules.pools import SECURITIES_LANES
from portal.web.forms.base import CommandForm


class BeginSessionForm(CommandForm):
    command = BeginSession

    kind = forms.ChoiceField(
        label=_("Session"),
        choices=Session.Kind.choices,
        help_text=_("Mark to market makes margin calls on the newest prices. Nothing here can be undone."),
    )
    asset = forms.ChoiceField(label=_("Pool"), required=False)

    def prepare(self) -> None:
        published = self.visit.present.published
        early = [*sorted(published.currency_times), *SECURITIES_LANES * published.trades_securities]
        self.offer_choices("asset", [("", gettext("All")), *((code, lane_name(code)) for code in early)])
