"""Thresholds, multipliers, and the spreadsheets that open accounts and allocate collateral."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.commands.alerts import SetThresholds
from clearing.commands.multipliers import SetMultiplier
from clearing.commands.sheets import AllocateAll, OpenAccounts
from clearing.rules.limit_use import HIGHEST_THRESHOLD, MOST_THRESHOLDS
from portal.form_fields import FigureField
from portal.sheets.finding import MAXIMUM_BYTES
from portal.sheets.kinds import Kind
from portal.sheets.previews import Preview, preview_file
from portal.web.access import Visit
from portal.web.forms import choices
from portal.web.forms.base import CommandForm, PortalForm
from portal.web.forms.sealed import SealedForm
from risk.price_files.tables.errors import FileError


class ThresholdsForm(CommandForm):
    command = SetThresholds

    per_cents = forms.CharField(
        label=_("Thresholds, %"),
        required=False,
        max_length=60,
        help_text=_("Whole numbers with spaces between, such as 80 95 100. Leave it empty for no alerts."),
    )

    def clean_per_cents(self) -> list[int]:
        # Not a bare comma, since 80,5 is a fraction to half of those who type it.
        words = re.split(r"[,;]? +|;", self.cleaned_data["per_cents"].replace("%", "").strip())
        found = [int(word) if word.isascii() and word.isdecimal() else 0 for word in words if word]
        if len(found) > MOST_THRESHOLDS or not all(1 <= each <= HIGHEST_THRESHOLD for each in found):
            message = gettext("Give up to {most} whole numbers from 1 to {highest}, with spaces between.")
            raise forms.ValidationError(message.format(most=MOST_THRESHOLDS, highest=HIGHEST_THRESHOLD))
        return found


class MultiplierForm(CommandForm):
    command = SetMultiplier

    asset = forms.ChoiceField(label=_("Asset"))
    factor = FigureField(
        label=_("Multiplier"), help_text=_("From 1.00, which takes yours off. At 1.50 a range of 10% becomes 15%.")
    )

    def prepare(self) -> None:
        choices.offer_any_asset(self.visit, self.fields["asset"], self.data.get("asset"), with_rouble=False)


class SheetForm(PortalForm):
    file = forms.FileField(
        label=_("Your spreadsheet"),
        allow_empty_file=True,  # the reader says it better
        help_text=_("CSV or XLSX, with English or Russian headings and up to 10,000 rows."),
        error_messages={"required": _("Choose a CSV or XLSX file.")},
    )

    def __init__(self, visit: Visit, kind: Kind, **kwargs: Any) -> None:
        self._kind = kind
        self.preview: Preview | None = None
        super().__init__(visit, **kwargs)

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        try:
            self.preview = preview_file(self._kind, file.read(MAXIMUM_BYTES + 1), self.visit.present, self.visit.caller)
        except FileError as error:
            raise forms.ValidationError(gettext(error.message).format(**error.values)) from None
        return file


class OpenAccountsForm(SealedForm):
    command = OpenAccounts


class AllocateAllForm(SealedForm):
    command = AllocateAll
