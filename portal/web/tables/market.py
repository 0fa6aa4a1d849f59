"""What the house publishes: instruments, risk parameters and calendars."""

from decimal import Decimal
from typing import Any, ClassVar, NamedTuple

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset, CalendarDay
from clearing.models.labels import KINDS
from clearing.queries.market import STALE_AFTER_DAYS
from clearing.rules.figures import format_date, format_figure, places_of
from clearing.rules.money import round_to
from portal.web.charts import sparkline
from portal.web.tables.columns import Code, Day, Figure, Moment, Price, Status, Text, badge
from portal.web.tables.filters import Filters, choice
from portal.web.tables.listing import Table


class RiskRate(Figure):
    """S1, S2 or S3. After a widening the page gives each side's, and a file has the points in columns of their own."""

    def __init__(self, title: object, level: int) -> None:
        self.level = level
        super().__init__(title, f"s{level}", places=0)

    def render(self, value: Decimal | int, record: Any, table: tables.Table) -> str:
        if not (record.widened_down or record.widened_up):
            return super().render(value, record, table)
        applies = record.parameters.levels[self.level - 1]
        return format_html("<b>−{}<br>+{}</b>", format_figure(applies.rate_down, 0), format_figure(applies.rate_up, 0))


class _PublishedPrice(Figure):
    """To the decimals of the asset's bounds, if they are rounded."""

    def render(self, value: Decimal | int, record: Any, table: tables.Table) -> str:
        places = max(4 if record.places is None else record.places, places_of(record.price))
        return format_figure(round_to(Decimal(value), places), places)


class _RateFilters(Filters):
    kind = choice(_("Kind"), "asset__kind", Asset.Kind.choices)


class Rates(Table):
    """Of `ParameterSet`s, each with its `history` of prices, newest first."""

    searched = ("asset__code", "asset__name")
    filters: ClassVar[type[Filters] | None] = _RateFilters
    in_files_only = ("widened_down", "widened_up", "published_at")

    asset = Code(_("Asset"), "asset_id", "asset")
    history = Code(_("Trend"), orderable=False, exclude_from_export=True)
    price = _PublishedPrice(_("Price, RUB"))
    price_date = Day(_("Price of"))
    band_low = _PublishedPrice(_("Band, low"))
    band_high = _PublishedPrice(_("Band, high"))
    s1 = RiskRate(_("S1, %"), 1)
    s2 = RiskRate(_("S2, %"), 2)
    s3 = RiskRate(_("S3, %"), 3)
    widened_down = Figure(_("Widened down, points"), places=0)
    widened_up = Figure(_("Widened up, points"), places=0)
    lk1 = Figure(_("LK1"), places=0)
    lk2 = Figure(_("LK2"), places=0)
    published_at = Moment(_("Published"))

    def render_history(self, value: list[Decimal]) -> str:
        return sparkline(value[::-1])

    def render_price_date(self, value: Any) -> str:
        is_stale = (self.request.present.today - value).days > STALE_AFTER_DAYS
        return (
            format_html("{}<br>{}", format_date(value), badge(gettext("Stale"), "stale"))
            if is_stale
            else format_date(value)
        )

    def value_price_date(self, value: Any) -> Any:
        return value


class CarryRow(NamedTuple):
    asset: str
    days: int
    rate: Decimal
    up: Decimal
    down: Decimal


class Carries(Table):
    asset = Code(_("Asset"), route="asset")
    days = Figure(_("Term, days"), places=0)
    rate = Figure(_("Rate, % a year"))
    up = Figure(_("Up"))
    down = Figure(_("Down"))


def _repo_url(record: Any) -> str | None:
    """Its band is of rates, as its screen says."""
    return reverse("repo-book", args=[record.instrument.code]) if record.instrument.is_repo else None


class Instruments(Table):
    """An instrument that cannot be traded today has no dates or no band."""

    code = Code(_("Instrument"), "instrument__code", linkify=_repo_url)
    kind = Status(_("Kind"), KINDS, "instrument__kind")
    lot = Figure(_("Lot"), "instrument__lot", places=0)
    tick = Figure(_("Tick"), "instrument__tick", places=0)
    near = Day(_("Value date"), "dates__near", orderable=False)
    far = Day(_("Far date"), "dates__far", orderable=False)
    low = Price(_("Band, low"), "band__low", orderable=False)
    fair = Price(_("Central price"), "band__fair", orderable=False)
    high = Price(_("Band, high"), "band__high", orderable=False)
    fee = Figure(_("Fee, %"), "instrument__fee", places=0)
    fee_min = Figure(_("Minimum, RUB"), "instrument__fee_min")


class Holidays(Table):
    date = Day(_("Date"))
    asset = Code(_("Asset"), "asset_id")
    name = Text(_("Day"), empty_values=())

    def render_name(self, record: CalendarDay) -> str:
        return gettext("Settles, by exception") if record.is_open else record.name or pgettext("day", "Closed")
