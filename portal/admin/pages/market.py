"""What is traded, on which days, and at what hours."""

from collections.abc import Sequence
from typing import Any

from django.contrib.admin import SimpleListFilter
from django.db.models import Max, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset, CalendarDay, Instrument, Market, ParameterSet, Trade
from clearing.queries.market import present
from clearing.rules.figures import format_date
from clearing.rules.money import RUB
from portal.admin.access import url_of
from portal.admin.cells import Cell
from portal.admin.forms import assets, market, risk
from portal.admin.pages.base import Link, RegisterAdmin


class AssetAdmin(RegisterAdmin):
    about = _("The currencies, metals and securities that the house clears or takes as collateral.")
    columns = [
        "code",
        "name",
        "kind",
        "decimals",
        Cell(_("holidays loaded to"), lambda row: row.last_holiday and row.last_holiday.year, "last_holiday"),
    ]
    search_fields = ["code", "name"]
    list_filter = ["kind"]
    ordering = ["code"]
    add_form, change_form = assets.AddAssetForm, assets.RenameAssetForm
    more_facts = ["netting_at", "settlement_at", "rollover_rate"]
    row_forms = {"sessions": market.CurrencyTimesForm}

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        last = Max("days__date", filter=Q(days__is_override=False))
        rows: QuerySet[Any] = super().get_queryset(request).annotate(last_holiday=last)
        return rows

    def related(self, row: Asset) -> Sequence[Link]:
        form = assets.LoadHolidaysForm
        calendar = [
            Link(form.title, url_of(CalendarDay, "load", asset=row.code), form),
            Link(_("Calendar"), url_of(CalendarDay, asset__code__exact=row.code)),
        ]
        parameters = [
            Link(risk.PublishForm.title, url_of(ParameterSet, "add", asset=row.code), risk.PublishForm),
            Link(_("Risk parameters"), url_of(ParameterSet, asset__code__exact=row.code)),
            Link(_("Static parameters"), reverse("static-asset", args=[row.code])),
        ]
        if row.code == RUB:
            return calendar
        return [
            *(() if row.kind in Asset.SECURITIES else calendar),
            *parameters,
            Link(market.AddInstrumentForm.title, url_of(Instrument, "add", base=row.code), market.AddInstrumentForm),
            Link(_("Instruments"), url_of(Instrument, base__code__exact=row.code)),
        ]


class YearFilter(SimpleListFilter):
    title, parameter_name = _("year"), "year"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(str(day.year), str(day.year)) for day in model_admin.get_queryset(request).dates("date", "year")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        year = self.value()
        return queryset.filter(date__year=year) if year in dict(self.lookup_choices) else queryset


class CalendarAdmin(RegisterAdmin):
    heading = _("Calendars")
    about = _("Days on which an asset departs from Monday to Friday. An override beats a loaded day.")
    columns = [
        "date",
        Cell(_("weekday"), lambda row: date_format(row.date, "l")),
        "asset",
        "is_open",
        "is_override",
        "name",
    ]
    search_fields = ["=asset__code", "name", "^date"]
    list_filter = ["asset", YearFilter, "is_override"]
    add_form = change_form = assets.OverrideDayForm
    row_forms = {"clear": assets.ClearOverrideForm}
    register_forms = {"load": assets.LoadHolidaysForm}

    def cautions(self) -> Sequence[Link]:
        year = present().today.year
        loaded = CalendarDay.objects.filter(is_override=False, date__year=year).values("asset")
        with_calendars = Asset.objects.exclude(kind__in=Asset.SECURITIES)
        if not (bare := list(with_calendars.exclude(code__in=loaded).values_list("code", flat=True))):
            return ()
        text = gettext("No public holidays of {year} are loaded for {assets}, so every weekday settles.")
        return [Link(text.format(year=year, assets=", ".join(bare)), url_of(CalendarDay, "load", asset=bare[0]))]

    def row_title(self, row: CalendarDay) -> str:
        return gettext("{asset} on {date}").format(asset=row.asset_id, date=format_date(row.date))


class InstrumentAdmin(RegisterAdmin):
    about = _("The List: spot, swaps, derivatives and REPO, with their lots, ticks, fees and hours.")
    columns = ["code", "kind", "base", "quote", "near", "far", "expires", "lot", "tick", "fee", "fee_min", "is_listed"]
    more_facts = [
        "name",
        "is_prefunded",
        "is_cash_settled",
        "fixes_on",
        "priced_at",
        "offers_from",
        "offers_until",
        "longest_auction_seconds",
    ]
    search_fields = ["code", "name"]
    list_filter = ["kind", "base", "is_listed"]
    add_form, change_form = market.AddInstrumentForm, market.ChangeInstrumentForm
    row_forms = {"hours": market.InstrumentHoursForm}

    def related(self, row: Instrument) -> Sequence[Link]:
        return [Link(_("Trades"), url_of(Trade, instrument=row.code))]


class TimetableAdmin(RegisterAdmin):
    heading = _("Timetable")
    about = _("The house's name, the hours for offers, and the times of the day's sessions.")
    columns = ["house_name", "mode", "opened_at", "offers_from", "offers_until", "netting_at", "settlement_at"]
    more_facts = [
        "mark_to_market_at",
        "preliminary_at",
        "securities_at",
        "calls_due_at",
        "risk_calculation_at",
        "day_ends_at",
    ]
    change_form = market.TimetableForm

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """There is exactly one row."""
        return redirect(url_of(Market, "change", Market.objects.get().pk))

    def row_title(self, row: Market) -> str:
        return self.title
