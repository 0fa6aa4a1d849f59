"""The risk manager's tables: members by limit use, open calls, and concentrations."""

from datetime import datetime, timedelta
from decimal import Decimal

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.models import Fund, Member
from clearing.rules.concentration import Concentration
from clearing.rules.figures import format_figure, format_moment
from portal.risk_console import CallKind, MemberUse, OpenCall
from portal.web.tables.columns import Buttons, Code, Figure, Limit, Moment, Status, Text, badge, link_button, link_to
from portal.web.tables.listing import Table

HIGH_USE = 80
CALL_KINDS = {
    CallKind.MARGIN: _("Margin call"),
    CallKind.DEFAULT_FUND: Fund.Kind.DEFAULT_FUND.label,
    CallKind.STRESS_COLLATERAL: Fund.Kind.STRESS_COLLATERAL.label,
}
_TIERS = {1: (_("Within LK1"), ""), 2: (_("Beyond LK1"), "stale"), 3: (_("Beyond LK2"), "failed")}


def meter(per_cent: Decimal | None, tone: str) -> str:
    """The bar is full at 100 per cent, or if there is nothing to measure against."""
    return format_html(
        '<span class="use {}"><svg viewBox="0 0 100 1" preserveAspectRatio="none" aria-hidden="true">'
        '<rect width="{}" height="1"/></svg><b>{}</b></span>',
        tone,
        "100" if per_cent is None else str(min(per_cent, Decimal(100))),
        gettext("No cover") if per_cent is None else f"{format_figure(per_cent, 1)}%",
    )


def time_left(due_at: datetime, now: datetime) -> str:
    """The last day is counted down by the page's clock. Before it, the page's refresh each minute is enough."""
    left = due_at - now
    if left >= timedelta(days=1):
        return gettext("{days} d {hours} h").format(days=left.days, hours=left.seconds // 3600)
    markup = '<span data-until="{}"><time class="countdown" role="timer"></time></span>'
    return format_html(markup, due_at.isoformat())


def _failing_url(record: MemberUse) -> str:
    return f"{reverse('risk-console')}?{urlencode({'failing': record.member})}#cover"


class MemberUses(Table):
    in_files_only = ("name", "group", "status")

    member = Code(_("Member"))
    name = Text(_("Name"))
    group = Code(_("Group of affiliates"))
    status = Status(_("Status"), dict(Member.Status.choices))
    account = Code(_("Worst account"), route="account")
    use = Figure(_("Limit use, %"), "rank", initial_sort_descending=True)
    planned_limit = Limit(_("Planned, RUB"), linkify=link_to("account", "account"))
    used = Figure(_("All its risk, RUB"), initial_sort_descending=True)
    stress_loss = Figure(_("Stress loss beyond collateral"), linkify=_failing_url, initial_sort_descending=True)
    contribution = Figure(_("Contribution, RUB"), initial_sort_descending=True)

    def render_member(self, record: MemberUse) -> str:
        state = ""
        if record.status != Member.Status.ADMITTED:
            state = badge(record.status.label, "failed" if record.status == Member.Status.DEFAULTED else "held")
        elif record.is_in_closing:
            state = badge(gettext("Mandatory closing"), "closing")
        return format_html('<b title="{}">{}</b> {}', record.name, record.member, state)

    def value_member(self, record: MemberUse) -> str:
        return record.member

    def render_use(self, record: MemberUse) -> str:
        return meter(record.use, "bad" if record.planned_limit < 0 else "warn" if record.rank >= HIGH_USE else "busy")

    def value_use(self, record: MemberUse) -> Decimal | None:
        return record.use


def _call_url(record: OpenCall) -> str:
    return reverse("calls" if record.kind == CallKind.MARGIN else "funds")


class OpenCalls(Table):
    in_files_only = ("number", "at")

    member = Code(_("Member"))
    kind = Code(_("What"), linkify=_call_url)
    number = Code(_("No."))
    account = Code(_("Account"), route="account")
    outstanding = Figure(_("Outstanding, RUB"), initial_sort_descending=True)
    at = Moment(_("Made"))
    due_at = Moment(_("Due"))
    left = tables.Column(_("Time left"), accessor="due_at", orderable=False, exclude_from_export=True)
    buttons = Buttons()

    def render_kind(self, record: OpenCall) -> str:
        return str(CALL_KINDS[record.kind])

    def render_due_at(self, value: datetime) -> str:
        return format_moment(value)

    def value_due_at(self, value: datetime, column: Moment) -> datetime:
        return column.value(value)

    def render_left(self, record: OpenCall) -> str:
        if not record.is_overdue:
            return time_left(record.due_at, self.request.present.now)
        is_margin = record.kind == CallKind.MARGIN
        return badge(_("Mandatory closing") if is_margin else pgettext_lazy("call to a fund", "Overdue"), "closing")

    def render_buttons(self, record: OpenCall) -> str:
        if record.account and record.is_overdue:
            return link_button(gettext("Close positions"), reverse("closing", args=[record.account]))
        return ""


class Concentrations(Table):
    asset = Code(_("Asset"), route="asset")
    long = Figure(_("All long"), places=0, rounded=True)
    short = Figure(_("All short"), places=0, rounded=True)
    member = Code(_("Largest holder"))
    position = Figure(_("Its position"), places=0, signed=True, rounded=True)
    worth = Figure(_("Value, RUB"), "value")
    share = Figure(_("Share of its side, %"), initial_sort_descending=True)
    tier = Code(_("Concentration limit"), initial_sort_descending=True)

    def render_share(self, record: Concentration) -> str:
        return meter(record.share, "busy")

    def value_share(self, record: Concentration) -> Decimal:
        return record.share

    def render_tier(self, record: Concentration) -> str:
        return badge(*_TIERS[record.tier])

    def value_tier(self, record: Concentration) -> str:
        return str(_TIERS[record.tier][0])
