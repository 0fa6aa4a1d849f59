"""The list of order books, a member's own orders and fills there, last looks and indicative quotes."""

from decimal import Decimal
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.timezone import localtime
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Mode, Order
from clearing.models.labels import SIDES
from clearing.rules.figures import plain_figure
from clearing.rules.instruments import Side
from clearing.rules.roles import Power
from exchange.models import Indication, LastLook
from portal.web.tables.columns import (
    Buttons,
    Code,
    Figure,
    Moment,
    Price,
    Status,
    StatusNow,
    badge,
    button,
    link_button,
    side_by_side,
)
from portal.web.tables.listing import Table
from portal.web.tables.trading import DeskTrades, Offers


class BookRow(NamedTuple):
    instrument: str
    board: str
    settlement_code: str
    state: str
    bid: Decimal | None
    ask: Decimal | None
    last: Decimal | None
    average: Decimal | None
    closing: Decimal | None
    lots: int | None
    trades: int | None


STATES = {"open": _("Open"), "closed": _("Closed"), "suspended": _("Halted")}


class OrderBooks(Table):
    instrument = Code(_("Instrument"), route="book")
    board = Code(_("Board"))
    settlement_code = Code(_("Settlement code"))
    state = Status(_("Status"), STATES)
    bid = Price(_("Bid"))
    ask = Price(_("Ask"))
    last = Price(_("Last price"))
    average = Price(_("Weighted average"))
    closing = Price(_("Closing price"))
    lots = Figure(_("Lots traded"), places=0)
    trades = Figure(_("Trades"), places=0)


class OwnOrders(Offers):
    filters = None
    in_files_only = (*Offers.in_files_only, "instrument", "near_date", "counterparty", "reference")

    at = Moment(_("Time"), time_only=True)
    buttons = Buttons()

    def render_state(self, record: Any) -> str:
        if record.is_waiting and record.state == Order.Status.OPEN:
            return badge(gettext("From {time}").format(time=f"{localtime(record.activates_at):%H:%M}"), "waiting")
        return super().render_state(record)

    def render_buttons(self, record: Any) -> str:
        if not (
            record.state == Order.Status.OPEN and record.mode == Mode.BOOK and self.request.caller.may(Power.TRADE)
        ):
            return ""
        return side_by_side(
            link_button(gettext("Time"), reverse("retime-order", args=[record.number])) if record.is_waiting else "",
            link_button(gettext("Amend"), reverse("amend-order", args=[record.number])),
            button(gettext("Withdraw"), reverse("withdraw-order", args=[record.number])),
        )


class Fills(DeskTrades):
    in_files_only = (
        *(each for each in DeskTrades.in_files_only if each not in ("lots", "value", "fee")),
        "instrument",
        "quantity",
    )


class LastLooks(Table):
    searched = ("number",)

    number = Code(_("No."))
    at = Moment(_("Time"), time_only=True)
    quote = Code(_("Quotation"), "quote_id", "offer")
    side = Status(_("Side"), SIDES)
    lots = Figure(_("Lots"), places=0)
    price = Price(_("Price"))
    status = Status(_("Status"), dict(LastLook.Status.choices))


class Indications(Table):
    searched = ("number", "instrument__code", "member__code")
    in_files_only = ("number",)

    number = Code(_("No."))
    at = Moment(_("Time"), time_only=True)
    member = Code(_("Member"), "member_id")
    side = Status(_("Side"), SIDES)
    instrument = Code(_("Instrument"), "instrument_id", "book")
    lots = Figure(_("Lots"), places=0)
    price = Price(_("Price"))
    status = StatusNow(_("Status"), dict(Indication.Status.choices), "number", orderable=False)
    buttons = Buttons()

    def render_buttons(self, record: Indication) -> str:
        caller = self.request.caller
        if record.status_at(self.request.present.now) != Indication.Status.OPEN or not caller.may(Power.TRADE):
            return ""
        if record.member_id == caller.member:
            address = reverse("withdraw-indication", args=[record.number])
            return "" if caller.is_limited else button(gettext("Withdraw"), address)
        terms: dict[str, str | int] = {
            "instrument": record.instrument_id,
            "side": Side(record.side).opposite,
            "lots": record.lots,
        }
        return link_button(
            gettext("Answer"),
            reverse("negotiated"),
            price=plain_figure(record.price),
            counterparty=record.member_id,
            **terms,
        )
