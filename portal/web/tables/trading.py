"""The registers of offers, refusals and trades, and their short forms for the desk."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.models import Mode, Order, RefusedOrder, Trade
from clearing.models.labels import CODES, SIDES
from clearing.queries.orders import under
from clearing.rules.figures import format_date, format_figure
from clearing.rules.instruments import Side
from clearing.rules.phrases import cite
from clearing.rules.roles import Power
from portal.repo_wording import side_of
from portal.web.tables.columns import Buttons, Code, Day, Figure, Moment, Price, Quantity, Status, Text, badge, button
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table

STATUSES = dict(Order.Status.choices)
MODES = dict(Mode.choices)
ENDINGS = {
    Order.Reason.WITHDRAWN: _("Withdrawn"),
    Order.Reason.DECLINED: _("Declined"),
    Order.Reason.LAPSED: pgettext_lazy("order", "Lapsed"),
}
_SEARCHED = ("number", "reference", "client", "login", "instrument__code", "trade_account__code")


class _DealFilters(Filters):
    member = choice(_("Member"), "member")
    account = choice(_("Account"), "account", method="with_descendants")
    instrument = choice(_("Instrument"), "instrument")
    side = choice(_("Side"), "side", SIDES)
    mode = choice(_("Mode"), "mode", MODES)
    since = day(_("From"), "trade_date", "gte")
    until = day(_("To"), "trade_date", "lte")

    def with_descendants(self, rows: QuerySet[Any], name: str, code: str) -> QuerySet[Any]:
        return rows.filter(under(code))


class _OfferFilters(_DealFilters):
    status = choice(_("Status"), "state", STATUSES)


class DealPrice(Price):
    def render(self, value: Decimal | int, record: Any, table: Any) -> str:
        if isinstance(record, Order) and record.has(Order.Attribute.MARKET):
            return str(Order.Attribute.MARKET.label)  # its stored price is the band's edge
        shown = super().render(value, record, table)
        return shown if record.discount is None else format_html('{} <span class="unit">%</span>', shown)


class _Deals(Table):
    searched = _SEARCHED
    for_house_only = ("member",)

    number = Code(_("No."))
    at = Moment(_("Time"))
    member = Code(_("Member"), "member_id")
    side = Status(_("Side"), SIDES)
    instrument = Code(_("Instrument"), "instrument_id")
    lots = Figure(_("Lots"), places=0)
    quantity = Quantity(_("Quantity"))
    price = DealPrice(_("Price"))
    near_date = Day(_("Value date"))
    far_date = Day(_("Far date"))
    account = Code(_("Account"), "account_id", "account")
    trade_account = Code(_("Trade account"), "trade_account_id")
    client = Code(_("Client"))
    counterparty = Code(_("Counterparty"), "counterparty_id")
    login = Code(_("Dealer"))
    reference = Text(_("Reference"))
    mode = Status(_("Mode"), MODES)

    def render_side(self, record: Any) -> str:
        return badge(side_of(record), record.side)

    def value_side(self, record: Any) -> str:
        return str(SIDES[record.side])


class Offers(_Deals):
    filters = _OfferFilters
    in_files_only = ("quantity", "far_date", "trade_account", "client", "login", "mode", "filled", "reason", "ended_at")

    number = Code(_("No."), route="offer")
    state = Status(_("Status"), STATUSES)
    filled = Figure(_("Lots traded"), places=0)
    reason = Text(_("Reason"))
    ended_at = Moment(_("Ended"))

    def render_state(self, record: Any) -> str:
        if 0 < record.filled < record.lots:
            return badge(gettext("{filled} traded").format(filled=format_figure(record.filled)), Order.Status.TRADED)
        return badge(ENDINGS.get(record.reason, STATUSES[record.state]), record.state)

    def value_state(self, record: Any) -> str:
        return str(STATUSES[record.state])


class OpenOffers(_Deals):
    in_files_only = ("quantity", "near_date", "far_date", "trade_account", "client", "login", "mode")

    number = Code(_("No."), route="offer")
    at = Moment(_("Time"), time_only=True)
    buttons = Buttons()

    def render_buttons(self, record: Order) -> str:
        caller = self.request.caller
        if not (caller.may(Power.TRADE) and caller.member == record.member_id):
            return ""
        if record.mode != Mode.CCP:
            return badge(MODES[record.mode])
        return button(gettext("Withdraw"), reverse("withdraw-offer", args=[record.number]))


class DeskOffers(OpenOffers):
    in_files_only = (*OpenOffers.in_files_only, "reference")


class ProviderOffers(Offers):
    filters = None
    in_files_only = (*Offers.in_files_only, "near_date", "counterparty", "reference")

    at = Moment(_("Time"), time_only=True)


class Trades(_Deals):
    filters = _DealFilters
    in_files_only = (
        "lots",
        "far_date",
        "trade_account",
        "client",
        "counterparty",
        "login",
        "mode",
        "rate",
        "far_value",
        "fee",
        "status",
    )

    number = Code(_("No."), route="trade")
    value = Quantity(_("Value"), of="quote", places=2)
    rate = Figure(_("Base rate"), places=4)
    far_value = Figure(_("Far value"))
    fee = Figure(_("Fee, RUB"))
    status = Status(_("Status"), dict(Trade.Status.choices))

    class Meta(Table.Meta):
        sequence = ("number", "at", "member", "side", "instrument", "lots", "quantity", "price", "value", "fee", "...")

    def render_price(self, column: Price, value: Decimal, record: Trade) -> str:
        """What is unusual about a trade stands where a dealer looks."""
        if record.status == Trade.Status.CONFIRMED:
            return column.render(value, record, self)
        return badge(record.get_status_display(), record.status)

    def value_price(self, value: Decimal) -> Decimal:
        return value


class RecentTrades(Trades):
    filters = None
    in_files_only = (*Trades.in_files_only, "reference")

    at = Moment(_("Time"), time_only=True)


class DeskTrades(RecentTrades):
    in_files_only = (*RecentTrades.in_files_only, "value")


class Incoming(Table):
    """Another member's offers, so only what the named counterparty may know."""

    searched = ("number", "instrument__code", "member__code")
    in_files_only = ("number", "lots", "far_date")

    number = Code(_("No."))
    at = Moment(_("Time"), time_only=True)
    member = Code(pgettext_lazy("sender", "From"), "member_id")
    side = Status(_("You"), SIDES)
    instrument = Code(_("Instrument"), "instrument_id")
    lots = Figure(_("Lots"), places=0)
    quantity = Quantity(_("Quantity"))
    price = Price(_("Price"))
    near_date = Day(_("Value date"))
    far_date = Day(_("Far date"))
    buttons = Buttons()

    def render_near_date(self, record: Order) -> str:
        return format_html_join("", "<div>{}</div>", ((format_date(day),) for day in record.dates if day))

    def value_near_date(self, value: date) -> date:
        return value

    def render_side(self, record: Order) -> str:
        side = Side(record.side).opposite
        return badge(SIDES[side], side)

    def value_side(self, record: Order) -> str:
        return str(SIDES[Side(record.side).opposite])

    def render_buttons(self, record: Order) -> str:
        if not self.request.caller.may(Power.TRADE):
            return ""
        accept = button(gettext("Accept"), reverse("accept", args=[record.number]), "primary", include="#accept-on")
        decline = button(gettext("Decline"), reverse("decline", args=[record.number]))
        return format_html('{} {}<small class="trial" data-trial="offer-{}"></small>', accept, decline, record.number)


class _RefusalFilters(Filters):
    member = choice(_("Member"), "member")
    code = choice(_("Refusal"), "code", CODES)
    since = day(_("From"), "at", "date__gte")
    until = day(_("To"), "at", "date__lte")


class Refusals(Table):
    searched = ("reference", "client", "login", "instrument", "trade_account")
    filters = _RefusalFilters
    for_house_only = ("member",)
    in_files_only = ("journal", "value", "discount", "client", "counterparty", "login")

    journal = Code(_("No."))
    at = Moment(_("Time"))
    member = Code(_("Member"), "member_id")
    side = Status(_("Side"), SIDES)
    instrument = Code(_("Instrument"))
    lots = Figure(_("Lots"), places=0)
    value = Figure(_("Value, RUB"))
    discount = Figure(_("Discount, %"))
    price = Price(_("Price"))
    trade_account = Code(_("Trade account"))
    client = Code(_("Client"))
    counterparty = Code(_("Counterparty"))
    login = Code(_("Dealer"))
    reference = Text(_("Reference"))
    code = Text(_("Why"))

    def render_lots(self, value: Decimal, record: RefusedOrder) -> str:
        """A REPO may have given only its value."""
        if value or record.value is None:
            return format_figure(value, 0)
        return format_html('{} <span class="unit">RUB</span>', format_figure(record.value, 2))

    def value_lots(self, value: Decimal) -> Decimal:
        return value

    def render_code(self, value: str, record: RefusedOrder) -> str:
        parts = (value, " ".join(record.refusal.explain(gettext)), cite(record.refusal.clause, gettext))
        return format_html('<div class="why"><b>{}.</b> {} <span class="muted">{}</span></div>', *parts)

    def value_code(self, record: RefusedOrder) -> str:
        return f"{record.code}: {' '.join(record.refusal.explain(gettext))} ({cite(record.refusal.clause, gettext)})"
