"""The default fund: who contributes, what is called, and what has moved."""

from datetime import datetime
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Cause, FundMovement
from clearing.models.fund_calls import FundCall
from clearing.queries.funds import Contributor
from clearing.rules.figures import format_moment
from clearing.rules.roles import Power
from portal.web.tables.columns import Buttons, Code, Figure, Moment, StatusNow, Text, badge, link_button
from portal.web.tables.listing import Table


class Contributors(Table):
    in_files_only = ("name",)

    member = Code(_("Member"), "member__code", "member-funds")
    name = Text(_("Name"), "member__name")
    category = Code(_("Category"), "member__category")
    required = Figure(_("Contribution required"), "contribution__required")
    held = Figure(_("Contribution held"), "contribution__held")
    stress_required = Figure(_("Stress required"), "stress_collateral__required")
    stress_held = Figure(_("Stress held"), "stress_collateral__held")
    state = Code(_("Status"), "due_at", empty_values=(), orderable=False)
    buttons = Buttons()

    def render_state(self, record: Contributor) -> str:
        return badge(*_state(record, self.request.present.now))

    def value_state(self, record: Contributor) -> str:
        return _state(record, self.request.present.now)[0]

    def render_buttons(self, record: Contributor) -> str:
        if not self.request.caller.may(Power.SET_RISK):
            return ""
        address = f"{reverse('set-contribution')}?{urlencode({'member': record.member.code})}"
        return link_button(pgettext("a contribution", "Set"), address)


def _state(row: Contributor, now: datetime) -> tuple[str, str]:
    """Its words, and the value that gives them their tone."""
    if row.due_at and row.due_at <= now:
        return pgettext("call to a fund", "Overdue"), "failed"
    if row.due_at:
        return gettext("Due by {due}").format(due=format_moment(row.due_at)), "due"
    if row.contribution.short or row.stress_collateral.short:
        return gettext("Not paid up"), "failed"
    return (gettext("Paid up"), "met") if row.contribution.required else (gettext("No contribution set"), "")


class FundCalls(Table):
    searched = ("number", "fund__member__code")
    for_house_only = ("member",)
    in_files_only = ("reason", "ended_at")

    number = Code(_("No."))
    member = Code(_("Member"), "fund__member_id", "member-funds")
    fund = Code(_("Fund"), "fund__kind")
    reason = Code(_("Reason"))
    at = Moment(_("Made"))
    due_at = Moment(_("Due"))
    amount = Figure(_("Called, RUB"))
    paid = Figure(_("Paid, RUB"))
    outstanding = Figure(_("Outstanding, RUB"), orderable=False)
    ended_at = Moment(_("Ended"))
    status = StatusNow(_("Status"), dict(FundCall.Status.choices))


class FundMovements(Table):
    searched = ("number", "fund__member__code", "reference")
    for_house_only = ("member",)

    number = Code(_("No."))
    at = Moment(_("Time"))
    member = Code(_("Member"), "fund__member_id", "member-funds")
    fund = Code(_("Fund"), "fund__kind")
    cause = Code(_("Cause"))
    reference = Text(_("Account or reference"))
    amount = Figure(_("Amount, RUB"), signed=True)
    held = Figure(_("Held afterwards, RUB"))

    def render_cause(self, record: FundMovement) -> str:
        if record.cause in (Cause.FUND, Cause.CAPITAL):
            return pgettext("fund", "Paid in") if record.amount > 0 else pgettext("fund", "Taken out")
        return record.get_cause_display()

    value_cause = render_cause
