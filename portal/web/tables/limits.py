"""What a limit is made of, and the steps by which it changed."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.rules.attribution import Happening
from clearing.rules.figures import format_date
from portal.web.tables.accounts import CAUSES, Entries, Positions
from portal.web.tables.columns import Code, Figure, Limit, Moment, Status, link_to
from portal.web.tables.listing import Table
from portal.web.tables.market import Rates
from portal.web.tables.trading import OpenOffers
from portal.web.waterfalls import FACTORS, limit_url

_HAPPENINGS = CAUSES | {
    Happening.PRICE: _("New central rate"),
    Happening.PARAMETERS: _("New risk and carry rates"),
    Happening.WIDENING: _("Risk ranges widened"),
    Happening.SPREAD_GROUPS: _("New spread groups"),
    Happening.MULTIPLIERS: _("Own multipliers took effect"),
    Happening.NEW_DAY: _("A day nearer to the value dates"),
    Happening.MANY: _("Several, summed"),
}


class _Sourced(Table):
    render_source, value_source = Entries.render_source, Entries.value_source

    def render_cause(self, value: str) -> str:
        return str(_HAPPENINGS[value])

    value_cause = render_cause


class Contributions(_Sourced):
    cause = Code(_("Cause"))
    source = Code(_("No."))
    amount = Figure(_("Amount"), signed=True)
    value = Figure(_("Value, RUB"), signed=True, rounded=True)


class LimitSteps(_Sourced):
    at = Moment(_("Time"))
    factor = Status(_("Part"), FACTORS)
    cause = Code(_("Cause"))
    source = Code(_("No."))
    asset = Code(_("Asset"), linkify=link_to("asset", "asset"))
    price = Figure(_("Central rate"), places=4)
    change = Figure(_("Change, RUB"), signed=True)
    limit = Limit(_("Single Limit, RUB"), linkify=lambda record, table: limit_url(table.account, record.at))

    @property
    def account(self) -> str:
        return str(self.request.resolver_match.kwargs["code"])


class PastPositions(Positions):
    """The waterfall above it has the values and the links."""

    in_files_only = ("account", "value")

    amount = Figure(_("Amount"), asset="asset", signed=True)

    class Meta(Table.Meta):
        sequence = ("account", "date", "asset", "amount", "...")


class PastRates(Rates):
    filters = None
    in_files_only = ("band_low", "band_high", "widened_down", "widened_up")

    history = None

    def render_price_date(self, value: Any) -> str:
        return format_date(value)


class PastOffers(OpenOffers):
    buttons = None
