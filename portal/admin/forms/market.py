"""The List of instruments (CR 9.1), and the day's timetable."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from clearing.commands.hours import SetCurrencyTimes, SetUnifiedPool
from clearing.commands.instruments import AddInstrument, ChangeInstrument, SetInstrumentHours
from clearing.commands.market import ConfigureMarket
from clearing.models import Asset
from clearing.models.labels import BENCHMARKS, KINDS
from clearing.rules.instruments import Kind
from clearing.rules.money import RUB
from portal.admin.forms.base import ChangeForm, CommandForm
from portal.admin.forms.fields import (
    asset_field,
    code_field,
    day_field,
    name_field,
    switch,
    tax_number_field,
    text_field,
)
from portal.form_fields import FigureField, TimeOfDayField


class _InstrumentFields(forms.Form):
    name = name_field()
    tick = FigureField(
        label=_("Tick"), help_text=_("The step of its price, such as 0.0025; for a REPO, of its rate in per cent.")
    )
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
        _("When it settles"): ["kind", "near", "far", "priced_at", "is_prefunded"],
        _("A future"): ["expires", "is_cash_settled", "fixes_on"],
        _("Fee"): ["fee", "fee_min"],
    }

    code = code_field(_("Such as USDRUB_TOM."))
    base = asset_field(_("Base asset"), with_rouble=False, with_securities=True)
    quote = asset_field(_("Quote asset"))
    lot = FigureField(label=_("Lot"), help_text=_("In units of the base asset."))
    kind = forms.ChoiceField(label=_("Kind"), choices=KINDS)
    near = text_field(
        _("Value date"),
        _("Give T+0, T+1, T+2 and so on."),
        required=False,
        initial="T+1",
        help_text=_("T+0 is today. For a swap or a REPO, the near date. A future has none."),
    )
    far = text_field(
        _("Far date"),
        _("Give T+n, a tenor such as 1W or 3M, or for an open REPO its most days, as OD90."),
        required=False,
        help_text=_("For a swap or a REPO: T+n, or a tenor such as 1W or 3M. OD90 is an open REPO of up to 90 days."),
    )

    priced_at = forms.ChoiceField(
        label=_("Priced at"), required=False, choices={"": _("The offer's own price"), **BENCHMARKS}
    )
    is_prefunded = switch(_("Prefunded"), _("Settlement code T0: both sides are covered in full, and settle today."))
    expires = day_field(pgettext_lazy("contract", "Expires"), required=False)
    is_cash_settled = switch(_("Cash-settled"), _("Nothing is delivered on expiry."))
    fixes_on = day_field(_("Fixing date"), required=False, help_text=_("For one on a fixing: the day before expiry."))

    def prepare(self) -> None:
        self.initial.setdefault("quote", RUB)

    def terms(self) -> dict[str, Any]:
        near = "" if self.cleaned_data["kind"] == Kind.FUTURE else self.cleaned_data["near"]
        return super().terms() | {"near": near, "priced_at": self.cleaned_data["priced_at"] or None}


class ChangeInstrumentForm(_InstrumentFields, ChangeForm):
    command = ChangeInstrument
    lead = _("Delisting or a higher fee cancels its open offers. A new tick cancels those that are off it.")

    is_listed = switch(_("Listed"), _("Only a listed instrument takes offers."))


def _time_field(label: StrOrPromise, help_text: StrOrPromise = "", *, required: bool = True) -> forms.TimeField:
    return TimeOfDayField(label=label, help_text=help_text, required=required)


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
        _("Invoices"): ["house_tax_number", "vat_rate"],
        _("Offers, Moscow time"): ["offers_from", "offers_until"],
        _("Sessions, Moscow time"): [
            "mark_to_market_at",
            "preliminary_at",
            "securities_at",
            "calls_due_at",
            "netting_at",
            "settlement_at",
            "day_ends_at",
        ],
        _("Risk, Moscow time"): ["risk_calculation_at"],
    }

    house_name = name_field(_("Name of the house"), required=True, help_text=_("It heads the reports."))
    house_tax_number = tax_number_field(_("It stands on invoices."))
    vat_rate = FigureField(label=_("VAT, %"), help_text=_("The technical centre's fees include it."))
    offers_from = _time_field(_("Taken from"))
    offers_until = _time_field(_("Taken until"), _("The whole of this minute is inside."))
    mark_to_market_at = _time_field(_("Mark to market"))
    preliminary_at = _time_field(_("Preliminary netting"))
    securities_at = _time_field(_("First pool of securities"), _("The second settles just before the netting."))
    calls_due_at = _time_field(_("Margin calls are due"), _("Or two hours after the call, if that is later."))
    netting_at = _time_field(_("Netting"))
    settlement_at = _time_field(_("Settlement"))
    day_ends_at = _time_field(_("End of the day"), _("Open offers expire, and late same-day trades settle."))
    risk_calculation_at = _time_field(_("Risk parameters are calculated"), _("The daily run begins then."))

    def prepare(self) -> None:
        self.start_from(self.row)

    def terms(self) -> dict[str, Any]:
        return self.cleaned_data


class CurrencyTimesForm(CommandForm):
    command = SetCurrencyTimes
    row_term = "asset"
    title = _("Set its own sessions")
    lead = _("For one that must settle before the others. They take the trades concluded from now on.")

    netting_at = _time_field(_("Netting"), _("Same-day trading in it stops then."), required=False)
    settlement_at = _time_field(_("Settlement"), _("Leave both empty to settle with the rest."), required=False)

    @classmethod
    def suits(cls, row: Any) -> bool:
        return row.code != RUB and row.kind not in Asset.SECURITIES

    def prepare(self) -> None:
        self.start_from(self.row)


class UnifiedPoolForm(CommandForm):
    command = SetUnifiedPool
    row_term = "account"
    title = _("Unified pool")

    on = switch(_("In the unified pool"), _("It takes no part in a currency's own sessions (CR 16.6)."))

    @classmethod
    def suits(cls, row: Any) -> bool:
        return bool(row.level == 1 and not row.is_closed)

    def prepare(self) -> None:
        self.initial["on"] = self.row.is_unified
