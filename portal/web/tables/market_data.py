"""Stored market data: securities, their prices and events, and interest rates."""

from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset, CouponPeriod
from clearing.rules.figures import format_date, format_figure
from clearing.rules.roles import Power
from portal.web.tables.columns import Buttons, Code, Day, Figure, Status, Text, badge, button
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table

CURVE_YEARS = (0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30)
_COUPON_SOURCES = {False: _("From the schedule"), True: _("Estimated")}
_KINDS = {kind.value: kind.label for kind in Asset.SECURITIES}


class SecurityFilters(Filters):
    kind = choice(_("Kind"), "kind", _KINDS)


class Securities(Table):
    """Its rows are assets, with `price` and `price_date`."""

    searched = ("code", "name", "security__isin", "security__issuer")
    filters = SecurityFilters
    in_files_only = ("isin", "tick", "board", "face_currency")

    code = Code(_("Code"), route="listed-security")
    name = Code(_("Name"))
    kind = Status(_("Kind"), _KINDS)
    isin = Code(_("ISIN"), "security__isin")
    issuer = Text(_("Issuer"), "security__issuer")
    board = Code(_("Main board"), "security__board")
    lot = Figure(_("Lot"), "security__lot", places=0)
    tick = Figure(_("Tick"), "security__tick")
    face_value = Figure(_("Face value"), "security__face_value", places=0)
    face_currency = Code(_("Currency of the face value"), "security__face_currency")
    matures = Day(_("Matures"), "security__matures")
    price = Figure(_("Last price"))
    price_date = Day(_("Price of"))

    def render_face_value(self, value: Decimal, record: Any) -> str:
        return _with_unit(format_figure(value, 0), record.security.face_currency)

    def render_price(self, value: Decimal, record: Asset) -> str:
        return _with_unit(format_figure(value, 2), "%" if record.kind == Asset.Kind.BOND else "RUB")


def _with_unit(figure: str, unit: str) -> str:
    return format_html('{} <span class="unit">{}</span>', figure, unit)


class _Removable(Table):
    removed_at: ClassVar[str]
    dated_by: ClassVar[str] = "date"
    for_house_only = ("buttons",)

    def render_buttons(self, record: Any) -> str:
        if not self.request.caller.may(Power.SET_RISK):
            return ""
        dated: date = getattr(record, self.dated_by)
        question = gettext("Remove the record of {date}?").format(date=format_date(dated))
        url = reverse(self.removed_at, args=[record.asset_id])
        return button(gettext("Remove"), url, confirm=question, date=dated.isoformat())


class Prices(_Removable):
    removed_at = "remove-price"
    searched = ("date",)

    date = Day(_("Date"))
    price = Figure(_("Price"))
    turnover = Figure(_("Turnover, RUB"), places=0, rounded=True)
    buttons = Buttons()


class BidsAndAsks(Table):
    searched = ("date",)

    date = Day(_("Date"))
    bid = Figure(_("Bid"))
    ask = Figure(_("Ask"))
    is_external = Status(_("Source"), {False: _("The exchange"), True: _("Outside")})


class Coupons(Table):
    searched = ("end",)

    start = Day(_("Period begins"))
    end = Day(_("Paid on"))
    interest = Figure(_("Coupon"))
    repaid = Figure(_("Face value repaid"), blank_zero=True)
    is_estimate = Status(_("Source"), _COUPON_SOURCES)

    def render_is_estimate(self, record: CouponPeriod) -> str:
        return badge(_COUPON_SOURCES[record.is_estimate], "stale" if record.is_estimate else "")


class Splits(_Removable):
    removed_at = "remove-split"
    searched = ("date",)

    date = Day(_("First day at the new price"))
    ratio = Figure(_("New shares for one old"), places=0)
    buttons = Buttons()


class Dividends(_Removable):
    removed_at, dated_by = "remove-dividend", "record_date"
    searched = ("record_date",)

    record_date = Day(_("Record date"))
    amount = Figure(_("Dividend on one share"))
    currency = Code(_("Currency"))
    buttons = Buttons()


class _Yield(Figure):
    """Per cent a year, compounded once a year."""

    def __init__(self, years: float) -> None:
        super().__init__(format_figure(Decimal(str(years)), 0), "curve", orderable=False)
        self.years = years

    def render(self, value: Any) -> str:  # type: ignore[override]
        return format_figure(self.value(value), 2)

    def value(self, value: Any) -> Decimal:
        return Decimal(f"{100 * value.yield_at(self.years):.2f}")


class DateFilters(Filters):
    date_from = day(_("From"), "date", "gte")
    date_to = day(_("To"), "date", "lte")


class Curves(Table):
    searched = ("currency",)
    filters = DateFilters

    date = Day(_("Date"))
    currency = Code(_("Currency"))
    is_fitted = Status(_("Source"), {False: _("Parameters"), True: _("Fitted to yields")})

    def __init__(self, *args: Any, **options: Any) -> None:
        yields = [(f"yield_{place}", _Yield(years)) for place, years in enumerate(CURVE_YEARS)]
        super().__init__(*args, extra_columns=yields, **options)


class Indices(Table):
    searched = ("family", "date")

    date = Day(_("Date"))
    family = Code(_("Indicator"))
    days = Figure(_("Term, days"), places=0)
    rate = Figure(_("Rate, % a year"))


class TradedRates(Table):
    searched = ("asset__code", "date")

    date = Day(_("Date"))
    asset = Code(_("Asset"), "asset_id", route="listed-security")
    days = Figure(_("Term, days"), places=0)
    rate = Figure(_("Rate, % a year"), rounded=True)
    close = Figure(_("Last rate"), rounded=True)
