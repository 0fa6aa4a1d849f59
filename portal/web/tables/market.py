"""What the house publishes: instruments, risk parameters and calendars."""

from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.html import format_html
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from clearing.models import CalendarDay, ParameterSet
from clearing.models.labels import KINDS
from clearing.queries.market import STALE_AFTER_DAYS
from clearing.rules.figures import format_date
from portal.web.charts import sparkline
from portal.web.tables.columns import Code, Day, Figure, Moment, Price, Status, Text, badge
from portal.web.tables.listing import Table


class Rate(NamedTuple):
    standing: ParameterSet
    history: list[Decimal]  # oldest first


class Rates(Table):
    in_files_only = ("published_at",)

    asset = Code(_("Asset"), "standing__asset_id")
    history = Code(_("Trend"), orderable=False, exclude_from_export=True)
    price = Figure(_("Central rate, RUB"), "standing__price", places=4)
    price_date = Day(_("Rate of"), "standing__price_date")
    band_low = Figure(_("Band, low"), "standing__band_low", places=4, rounded=True)
    band_high = Figure(_("Band, high"), "standing__band_high", places=4, rounded=True)
    s1 = Figure(_("S1, %"), "standing__s1", places=0)
    s2 = Figure(_("S2, %"), "standing__s2", places=0)
    s3 = Figure(_("S3, %"), "standing__s3", places=0)
    lk1 = Figure(_("LK1"), "standing__lk1", places=0)
    lk2 = Figure(_("LK2"), "standing__lk2", places=0)
    published_at = Moment(_("Published"), "standing__published_at")

    def render_history(self, value: list[Decimal]) -> str:
        return sparkline(value)

    def render_price_date(self, value: Any) -> str:
        is_stale = (self.request.present.today - value).days > STALE_AFTER_DAYS
        return format_html("{} {}", format_date(value), badge(gettext("Stale"), "stale") if is_stale else "")

    def value_price_date(self, value: Any) -> Any:
        return value


class CarryRow(NamedTuple):
    asset: str
    days: int
    rate: Decimal
    up: Decimal
    down: Decimal


class Carries(Table):
    asset = Code(_("Asset"))
    days = Figure(_("Term, days"), places=0)
    rate = Figure(_("Rate, % a year"))
    up = Figure(_("Up"))
    down = Figure(_("Down"))


class Instruments(Table):
    """An instrument that cannot be traded today has no dates or no band."""

    code = Code(_("Instrument"), "instrument__code")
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
