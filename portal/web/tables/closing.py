"""Mandatory closing: an account's positions, who would take them, and the balancing trades that were made."""

from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models.labels import SIDES
from clearing.rules.roles import Power
from portal.closing import ClosingPosition
from portal.web.tables.columns import Buttons, Code, Day, Figure, Limit, Moment, Status, link_button
from portal.web.tables.listing import Table


class ClosingPositions(Table):
    asset = Code(_("Asset"), route="asset")
    position = Figure(_("Position"), asset="asset", signed=True)
    market_risk = Figure(_("Its risk, RUB"))
    quantity = Figure(_("Proposed trade"), asset="asset", signed=True, blank_zero=True)
    price = Figure(_("Balancing price"))
    value_date = Day(_("Value date"))
    buttons = Buttons()

    def render_buttons(self, record: ClosingPosition) -> str:
        if not (record.lots and self.request.caller.may(Power.OPERATE)):
            return ""
        address = reverse("open-closing-auction", args=[self.request.resolver_match.kwargs["code"]])
        terms = urlencode({"instrument": record.instrument, "lots": record.lots})
        return link_button(gettext("Hold an auction"), f"{address}?{terms}")


class OtherSides(Table):
    account = Code(_("Account"), route="account")
    asset = Code(_("Asset"))
    quantity = Figure(_("Would take"), asset="asset", signed=True)
    limit = Limit(_("Single Limit"))
    limit_after = Limit(_("Afterwards"))


class BalancingTrades(Table):
    searched = ("number", "account__code", "asset")
    for_house_only = ("match",)
    in_files_only = ("match",)

    number = Code(_("No."))
    match = Code(_("Match"))
    at = Moment(_("Time"))
    account = Code(_("Account"), "account_id", "account")
    reason = Code(_("Reason"))
    side = Status(_("Side"), SIDES)
    quantity = Figure(_("Quantity"), asset="asset")
    asset = Code(_("Asset"))
    price = Figure(_("Price"))
    value = Figure(_("Value, RUB"))
    value_date = Day(_("Value date"))
