"""Widenings, and the alerts that call for them."""

from typing import Any, ClassVar

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.rules.figures import format_figure
from clearing.rules.roles import Power
from portal.web.tables.columns import Buttons, Code, Figure, Moment, Status, Text, badge, link_button
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table
from risk.models.widenings import DIRECTIONS, BandAlert, Widening


def band_name(term: int | None) -> str:
    return gettext("Price band") if term is None else gettext("{days}-day rate band").format(days=term)


def url_for(route: str, alert: BandAlert) -> str:
    chosen = {"side": alert.side, "term": "" if alert.term is None else alert.term}
    return f"{reverse(route, args=[alert.asset_id])}?{urlencode(chosen)}"


class _OfBounds(Table):
    def render_term(self, record: Any) -> str:
        return band_name(record.term)

    def render_side(self, record: Any) -> str:
        return str(DIRECTIONS[record.side])

    value_term, value_side = render_term, render_side


class _Moved(Figure):
    """On the page with what it was before, which a file has in a column of its own."""

    def __init__(self, title: object, before: str) -> None:
        self.before = before
        super().__init__(title)

    def render(self, value: Any, record: Any, table: tables.Table) -> str:
        before = format_figure(getattr(record, self.before), self.places)
        return format_html('<span class="muted">{} →</span> {}', before, super().render(value, record, table))


class _WideningFilters(Filters):
    since = day(_("From"), "at", "date__gte")
    until = day(_("To"), "at", "date__lte")


class Widenings(_OfBounds):
    searched = ("asset__code", "reason")
    filters: ClassVar[type[Filters] | None] = _WideningFilters
    in_files_only = ("bound_before", "risk_before")

    at = Moment(_("Time"))
    asset = Code(_("Asset"), "asset_id", "asset")
    term = Code(_("Band"), empty_values=())
    side = Code(_("Bound"))
    bound_before = Figure(_("Bound before"))
    bound_after = _Moved(_("Band's bound"), "bound_before")
    risk_before = Figure(_("Risk rate before, %"))
    risk_after = _Moved(_("Risk rate, %"), "risk_before")
    reason = Text(_("Reason"), empty_values=())

    def render_reason(self, record: Widening) -> str:
        return record.reason or gettext("Best prices stayed near that bound.")

    value_reason = render_reason


class AssetWidenings(Widenings):
    filters = None
    asset = None


class LiveAlerts(_OfBounds):
    searched = ("asset__code", "members")

    asset = Code(_("Asset"), "asset_id", "asset")
    term = Code(_("Band"), empty_values=())
    side = Code(_("Bound"))
    level = Figure(_("Band's bound"))
    best = Figure(_("Best shown"))
    members = Text(_("Shown by"))
    units = Figure(_("Quantity"), places=0)
    since = Moment(_("Near since"), time_only=True)
    status = Status(_("Status"), dict(BandAlert.Status.choices))
    buttons = Buttons()

    def render_members(self, record: BandAlert) -> str:
        note = gettext("Prices have left") if record.left_at else "" if record.broad_since else gettext("Thin")
        names = self.value_members(record)
        return format_html("{} {}", names, badge(note, "stale")) if note and not record.ended_at else names

    def value_members(self, record: BandAlert) -> str:
        return ", ".join(record.members)

    def render_buttons(self, record: BandAlert) -> str:
        if record.status != BandAlert.Status.WAITING or not self.request.caller.may(Power.SET_RISK):
            return ""
        widen = link_button(gettext("Widen"), url_for("widen", record))
        return format_html("{} {}", widen, link_button(gettext("Dismiss"), url_for("dismiss-band-alert", record)))


class _AlertFilters(Filters):
    status = choice(_("Status"), "status", BandAlert.Status.choices[2:])
    since = day(_("From"), "since", "date__gte")
    until = day(_("To"), "since", "date__lte")


class PastAlerts(LiveAlerts):
    searched = ("asset__code", "members", "login", "reason")
    filters = _AlertFilters
    in_files_only = ("units", "level")

    login = Code(_("Decided by"))
    reason = Text(_("Reason"))
    buttons = None
