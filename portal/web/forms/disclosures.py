"""Choosing the quarter of a disclosure."""

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.web.forms.base import CommandForm
from reports.commands.disclosures import PrepareDisclosure
from reports.queries.disclosures import quarters_so_far


class DisclosureForm(CommandForm):
    command = PrepareDisclosure

    quarter = forms.ChoiceField(label=_("Quarter"), help_text=_("Only a quarter that has ended can be published."))

    def prepare(self) -> None:
        running, *ended = map(str, reversed(quarters_so_far(self.visit.present.market, self.visit.present.today)))
        so_far = gettext("{quarter}, so far").format(quarter=running)
        self.offer_choices("quarter", [(running, so_far), *((each, each) for each in ended)])
        self.fields["quarter"].initial = ended[0] if ended else running
