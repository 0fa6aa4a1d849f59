"""What the Single Limit is worked out from."""

from collections.abc import Sequence
from typing import Any

from django.contrib.admin import SimpleListFilter
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import ParameterSet
from clearing.rules.figures import format_date
from portal.admin.access import url_of
from portal.admin.cells import Cell, badge
from portal.admin.forms import risk
from portal.admin.lists import by_day
from portal.admin.pages.base import Link, RegisterAdmin
from risk.models import MarketPrice, StandingRates

_RATES = ["s1", "s2", "s3", "lk1", "lk2"]
_STATES = {"standing": _("Standing"), "replaced": _("Replaced")}


class StandingFilter(SimpleListFilter):
    title, parameter_name = _("status"), "status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[Any]:
        return list(_STATES.items())

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(is_replaced=self.value() == "replaced") if self.value() else queryset


def _state(row: Any) -> str:
    state = "replaced" if row.is_replaced else "standing"
    return badge(_STATES[state], state)


class ParameterAdmin(RegisterAdmin):
    about = _("Every publication of central rates and risk rates. Each asset's newest stands.")
    columns = ["asset", "price_date", "price", *_RATES, "band_low", "band_high", Cell(_("status"), _state)]
    more_facts = [
        *("origin", "widened_down", "widened_up", "places", "carry", "repo_discount", "repo_band", "rollover_rate"),
        *("published_at", "journal"),
    ]
    search_fields = ["=asset__code", "asset__name"]
    list_filter = [by_day("price_date"), "asset", "origin", StandingFilter]
    add_form = risk.PublishForm

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        newer = ParameterSet.objects.filter(asset=OuterRef("asset"), journal__gt=OuterRef("journal"))
        rows: QuerySet[Any] = super().get_queryset(request).annotate(is_replaced=Exists(newer))
        return rows

    def row_title(self, row: ParameterSet) -> str:
        return gettext("Risk parameters of {asset}, {date}").format(
            asset=row.asset_id, date=format_date(row.price_date)
        )

    def related(self, row: ParameterSet) -> Sequence[Link]:
        return [Link(_("Publish new ones"), url_of(ParameterSet, "add", asset=row.asset_id), risk.PublishForm)]


class StandingRatesAdmin(RegisterAdmin):
    about = _("The risk rates, band and carry with which each imported price is published.")
    columns = ["asset", *_RATES, "band_width"]
    more_facts = ["carry"]
    search_fields = ["=asset__code", "asset__name"]
    ordering = ["asset_id"]
    add_form = change_form = risk.StandingRatesForm

    def row_title(self, row: StandingRates) -> str:
        return gettext("Standing rates of {asset}").format(asset=row.asset_id)


class SpreadGroupAdmin(RegisterAdmin):
    about = _("Assets whose opposite positions partly hedge each other.")
    columns = ["code", "rate", "parts"]
    search_fields = ["code", "parts"]
    add_form, change_form = risk.AddSpreadGroupForm, risk.ChangeSpreadGroupForm
    row_forms = {"remove": risk.RemoveSpreadGroupForm}


class MarketPriceAdmin(RegisterAdmin):
    about = _("The history of prices, as read from files.")
    columns = ["date", "asset", "price", "journal"]
    search_fields = ["=asset__code", "asset__name", "^date"]
    list_filter = [by_day("date"), "asset"]

    def row_title(self, row: MarketPrice) -> str:
        return gettext("Price of {asset}, {date}").format(asset=row.asset_id, date=format_date(row.date))
