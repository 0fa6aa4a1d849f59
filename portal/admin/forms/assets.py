"""Assets and their settlement calendars (house rules 1)."""

from collections.abc import Mapping, Sequence
from typing import Any

from babel import Locale
from django import forms
from django.contrib import messages
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from holidays.registry import COUNTRIES, FINANCIAL

from clearing.commands import Answer, Command
from clearing.commands.assets import AddAsset, LoadCalendar, RenameAsset, SetCalendar
from clearing.commands.public_holidays import USUAL_SOURCES, load_calendar
from clearing.models import Asset, CalendarDay
from clearing.queries.market import present
from portal.admin.forms.base import ChangeForm, CommandForm
from portal.admin.forms.fields import asset_field, code_field, day_field, name_field

USUAL = "usual"
MOST_YEARS = 10


def _source_field(*more: tuple[str, Any], **options: Any) -> forms.ChoiceField:
    def choices() -> list[tuple[Any, Any]]:
        groups = [(_("Countries"), _named(COUNTRIES)), (_("Exchanges and payment systems"), _named(FINANCIAL))]
        return [(USUAL, _("The asset's usual calendar")), *more, *groups]

    return forms.ChoiceField(label=_("Public holidays"), choices=choices, initial=USUAL, **options)


def _named(calendars: Mapping[str, tuple[str, ...]]) -> list[tuple[str, str]]:
    """A country has a name in the reader's language. An exchange has only its own."""
    countries = Locale.parse(get_language(), sep="-").territories
    names = {
        code: countries.get(code) or key.replace("_", " ").title() for key, (_class, code, *_) in calendars.items()
    }
    return [(code, f"{names[code]} ({code})") for code in sorted(names, key=names.__getitem__)]


def _public_holidays(asset: str, source: str, years: range) -> LoadCalendar:
    if source == USUAL and not (source := USUAL_SOURCES.get(asset, "")):
        message = gettext("{asset} has no usual calendar. Choose whose holidays it follows.")
        raise forms.ValidationError({"source": message.format(asset=asset)})
    loaded = load_calendar(asset, source, years)
    # For a year that it does not cover, the library gives no days, and no error.
    if unknown := set(years) - {day.date.year for day in loaded.days}:
        message = gettext("No holidays of {source} are known for {year}. Choose other years, or override days by hand.")
        raise forms.ValidationError({"source": message.format(source=source, year=min(unknown))})
    return loaded


class AddAssetForm(CommandForm):
    command = AddAsset
    title, button = _("Add an asset"), _("Add the asset")
    done = _("{code} is added. It counts as collateral once it has risk parameters.")

    code = code_field(_("As price files name it, such as USD or GLD. It cannot be changed later."))
    name = name_field()
    kind = forms.ChoiceField(label=_("Kind"), choices=Asset.Kind.choices)
    decimals = forms.IntegerField(
        label=_("Decimals"),
        required=False,
        help_text=_("Amounts are rounded to these, for good. By default 0 for a share or a bond, and 2 for the rest."),
    )
    source = _source_field(
        ("", _("None: Monday to Friday")), required=False, help_text=_("Loaded for this year and the next.")
    )

    def commands(self) -> Sequence[Command]:
        commands = list(super().commands())
        source, is_security = self.cleaned_data["source"], self.cleaned_data["kind"] in Asset.SECURITIES
        if source and not (is_security and source == USUAL):  # a security's is the rouble's
            year = present().today.year
            commands.append(_public_holidays(self.cleaned_data["code"], source, range(year, year + 2)))
        return commands


class RenameAssetForm(ChangeForm):
    command = RenameAsset

    name = name_field()


class _CalendarForm(CommandForm):
    def follow_up(self, answers: Sequence[Answer]) -> None:
        if moved := sum(answer.result.get("moved", 0) for answer in answers):
            text = gettext("Trades moved to a later value date: {moved}. Their members have been told.")
            messages.warning(self.request, text.format(moved=moved))


class LoadHolidaysForm(_CalendarForm):
    command = LoadCalendar
    title = button = _("Load public holidays")
    lead = _("They replace those loaded before for the same years. Overrides stay, and trades keep their dates.")
    done = _("The calendar of {asset} is loaded. Check it against the official one, and override what differs.")

    asset = asset_field()
    source = _source_field()
    first_year = forms.IntegerField(label=_("From the year"), min_value=1990, max_value=2199)
    last_year = forms.IntegerField(label=_("To the year"), min_value=1990, max_value=2199)

    def prepare(self) -> None:
        year = present().today.year
        self.initial.update(first_year=year, last_year=year + 1)

    def commands(self) -> Sequence[Command]:
        given = self.cleaned_data
        years = range(given["first_year"], given["last_year"] + 1)
        if not 0 < len(years) <= MOST_YEARS:
            message = gettext("Give 1 to {most} years, the earliest first.").format(most=MOST_YEARS)
            raise forms.ValidationError({"last_year": message})
        return [_public_holidays(given["asset"], given["source"], years)]


class OverrideDayForm(_CalendarForm):
    """A day's row is replaced, not changed, so the calendar is shown afterwards."""

    command = SetCalendar
    title, button = _("Override a day"), _("Override the day")
    lead = _("Closing a day moves its trades to the next good one, for good, and ends the open offers for it.")
    done = _("The calendar of {asset} is overridden.")
    field_of_term = {"closed": "date", "open": "date"}

    asset = asset_field()
    date = day_field(_("Date"))
    state = forms.ChoiceField(
        label=_("On that day"), choices={"closed": _("It does not settle"), "open": _("It settles")}
    )
    name = name_field(_("Reason"))

    def prepare(self) -> None:
        if self.row:
            self.start_from(self.row)
            self.initial["state"] = "open" if self.row.is_open else "closed"
            self.fields["asset"].disabled = self.fields["date"].disabled = True

    def terms(self) -> dict[str, Any]:
        given = self.cleaned_data
        return {"asset": given["asset"], given["state"]: [given["date"]], "name": given["name"]}


class ClearOverrideForm(CommandForm):
    command = SetCalendar
    title = button = _("Clear the override")
    lead = _("The day goes back to the loaded calendar, or to Monday to Friday.")
    done = _("The override of {asset} is cleared.")

    @classmethod
    def suits(cls, row: CalendarDay) -> bool:
        return row.is_override

    def terms(self) -> dict[str, Any]:
        return {"asset": self.row.asset_id, "cleared": [self.row.date]}
