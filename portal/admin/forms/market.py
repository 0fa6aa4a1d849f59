"""The List of instruments (CR 9.1), and the day's timetable."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.commands.instruments import AddInstrument, ChangeInstrument, SetInstrumentHours
from clearing.commands.market import ConfigureMarket
from clearing.models.labels import KINDS
from clearing.rules.money import RUB
from portal.admin.forms.base import ChangeForm, CommandForm
from portal.admin.forms.fields import asset_field, code_field, name_field, switch, text_field
from portal.form_fields import FigureField


class _InstrumentFields(forms.Form):
    name = name_field()
    tick = FigureField(label=_("Tick"), help_text=_("The step of its price, such as 0.0025."))
    fee = FigureField(label=_("Fee, %"), help_text=_("Of the trade's value, for each side, such as 0.0015."))
    fee_min = FigureField(label=_("Minimum fee, RUB"))


class AddInstrumentForm(_InstrumentFields, CommandForm):
    command = AddInstrument
    title, button = _("Add an instrument"), _("Add the instrument")
    lead = _("Only its name, tick, fee and hours can be changed later.")
    done = _("{code} is listed.")
    field_order = ["code"]
    sections = {
        _("What is traded"): ["base", "quote", "lot", "tick"],
        _("When it settles"): ["kind", "near", "far"],
        _("Fee"): ["fee", "fee_min"],
    }

    code = code_field(_("Such as USDRUB_TOM."))
    base = asset_field(_("Base asset"), with_rouble=False)
    quote = asset_field(_("Quote asset"))
    lot = FigureField(label=_("Lot"), help_text=_("In units of the base asset."))
    kind = forms.ChoiceField(label=_("Kind"), choices=KINDS)
    near = text_field(
        _("Value date"),
        _("Give T+0, T+1, T+2 and so on."),
        initial="T+1",
        help_text=_("T+0 is today. For a swap, the near date."),
    )
    far = text_field(
        _("Far date"),
        _("Give T+n, or a tenor such as 1W, 3M or 1Y."),
        required=False,
        help_text=_("For a swap only: T+n, or a tenor such as 1W, 3M or 1Y."),
    )

    def prepare(self) -> None:
        self.initial.setdefault("quote", RUB)


class ChangeInstrumentForm(_InstrumentFields, ChangeForm):
    command = ChangeInstrument
    lead = _("Delisting or a higher fee cancels its open offers. A new tick cancels those that are off it.")

    is_listed = switch(_("Listed"), _("Only a listed instrument takes offers."))


def _time_field(label: StrOrPromise, help_text: StrOrPromise = "", *, required: bool = True) -> forms.TimeField:
    widget = forms.TimeInput({"type": "time"}, "%H:%M")
    return forms.TimeField(label=label, help_text=help_text, required=required, widget=widget)


class InstrumentHoursForm(CommandForm):
    command = SetInstrumentHours
    title = _("Set its hours")
    lead = _("Moscow time, inside the market's hours. A time that is left empty is the market's.")

    offers_from = _time_field(_("Offers are taken from"), required=False)
    offers_until = _time_field(_("Until"), _("The whole of this minute is inside."), required=False)
    longest_auction_seconds = forms.IntegerField(label=_("Longest auction, seconds"), help_text=_("From 5 to 3,600."))

    def prepare(self) -> None:
        self.start_from(self.row)


class TimetableForm(CommandForm):
    command = ConfigureMarket
    title = _("Change")
    sections = {
        _("Offers, Moscow time"): ["offers_from", "offers_until"],
        _("Sessions, Moscow time"): ["netting_at", "settlement_at", "day_ends_at"],
    }

    house_name = name_field(_("Name of the house"), required=True, help_text=_("It heads the reports."))
    offers_from = _time_field(_("Taken from"))
    offers_until = _time_field(_("Taken until"), _("The whole of this minute is inside."))
    netting_at = _time_field(_("Netting"))
    settlement_at = _time_field(_("Settlement"))
    day_ends_at = _time_field(_("End of the day"), _("Open offers expire, and late same-day trades settle."))

    def prepare(self) -> None:
        self.start_from(self.row)

    def terms(self) -> dict[str, Any]:
        return self.cleaned_data
