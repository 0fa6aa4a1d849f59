"""What a file of market data would change, and the prices that are flagged."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.urls import reverse
from django.utils.html import format_html_join
from django.utils.http import urlencode
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.rules.figures import format_figure, plain_figure
from clearing.rules.roles import Power
from portal.web.tables.columns import Buttons, Code, Day, Figure, Status, Text, badge, link_button
from portal.web.tables.filters import Filters, choice
from portal.web.tables.listing import Table
from risk.models import PriceFlag
from risk.models.flags import FLAG_KINDS
from risk.price_files.records import Record, Schedule
from risk.queries.price_plans import SECTIONS, AssetPlan, Outcome
from risk.rules.price_flags import FlagKind

_MOST_NAMED = 3


class Content(NamedTuple):
    section: str
    records: int
    about: str
    first: date | None
    last: date | None


def contents_of(section: str, records: Sequence[Record]) -> Content:
    days = [period.end for each in records if isinstance(each, Schedule) for period in each.periods]
    days += [day for each in records if (day := getattr(each, "date", None))]
    subjects = sorted({each.subject for each in records})
    about = ", ".join(subjects[:_MOST_NAMED]) + ("…" if subjects[_MOST_NAMED:] else "")
    return Content(str(SECTIONS[section]), len(records), about, min(days, default=None), max(days, default=None))


class Contents(Table):
    section = Code(_("Will be stored"))
    records = Figure(_("Records"), places=0)
    about = Text(_("Codes"))
    first = Day(_("From"))
    last = Day(_("To"))

    class Meta(Table.Meta):
        orderable = False


class PricePlans(Table):
    asset = Code(_("Asset"))
    prices = Figure(_("Prices"), places=0)
    date = Day(_("Newest"))
    price = Figure(_("Price"))
    current = Figure(_("Central rate now"), places=4)
    change = Figure(_("Change, %"), signed=True, rounded=True)
    outcome = Status(_("Will be"), dict(Outcome.choices))

    class Meta(Table.Meta):
        orderable = False

    def render_price(self, value: Decimal, record: AssetPlan) -> str:
        return format_figure(value, 4) + ("%" if record.is_per_cent else "")


class _Flags(Table):
    asset = Code(_("Asset"), "asset_id")
    date = Day(_("Date"))
    kind = Status(pgettext_lazy("price", "Flag"), FLAG_KINDS)
    in_words = Text(_("What was seen"), orderable=False)

    def render_kind(self, record: PriceFlag) -> str:
        tone = "" if record.accepted_by else "blocked" if record.kind == FlagKind.JUMP else "stale"
        return badge(FLAG_KINDS[record.kind], tone)


class ForeseenFlags(_Flags):
    class Meta(Table.Meta):
        orderable = False


class FlagFilters(Filters):
    kind = choice(pgettext_lazy("price", "Flag"), "kind", FLAG_KINDS)


class OpenFlags(_Flags):
    searched = ("asset__code", "asset__name")
    filters = FlagFilters

    asset = Code(_("Asset"), "asset_id", route="listed-security")
    buttons = Buttons()

    class Meta(Table.Meta):
        sequence = ("asset", "...")

    def render_buttons(self, record: PriceFlag) -> str:
        if not self.request.caller.may(Power.SET_RISK):
            return ""

        def to(route: str, **terms: str) -> str:
            return f"{reverse(route, args=[record.asset_id])}?{urlencode({'date': record.date.isoformat()} | terms)}"

        ways = [(gettext("Accept"), to("accept-flag", kind=record.kind))]
        if record.ratio:
            ways[:0] = [
                (gettext("Record a split"), to("record-split", ratio=plain_figure(record.ratio.normalize()))),
                (gettext("Correct the price"), to("enter-price", price=plain_figure(record.price))),
            ]
        return format_html_join(" ", "{}", ((link_button(*way),) for way in ways))


class AcceptedFlags(_Flags):
    searched = ("asset__code", "asset__name", "reason")

    asset = Code(_("Asset"), "asset_id", route="listed-security")
    accepted_by = Code(_("Accepted by"))
    reason = Text(_("Reason"))

    class Meta(Table.Meta):
        sequence = ("asset", "...")
