"""What may be taken, and the returns and transfers that take it."""

from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode
from django.utils.timezone import localtime
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.models.bank_details import BankDetails, Countersigned
from clearing.models.instructions import Instruction, StandingReturn
from clearing.models.labels import CODES
from clearing.queries.instructions import Returnable, metals, obstacles
from clearing.rules.figures import format_date, format_figure
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Power
from portal.web.access import Visit
from portal.web.tables.accounts import entries_url
from portal.web.tables.columns import (
    Buttons,
    Code,
    Day,
    Figure,
    Moment,
    Status,
    StatusNow,
    Text,
    badge,
    button,
    link_button,
)
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table

KINDS, STATUSES = dict(Instruction.Kind.choices), dict(Instruction.Status.choices)


def amount_text(visit: Visit, amount: Decimal, asset: str) -> str:
    return f"{format_figure(amount, visit.present.published.decimals[asset])} {asset}"


def details_text(details: BankDetails) -> str:
    return f"{details.beneficiary}, {details.bank_account}, {details.bank}"


def deadline_text(visit: Visit, moment: datetime) -> str:
    at = localtime(moment)
    return f"{gettext('Today') if at.date() == visit.present.today else format_date(at)} {at:%H:%M}"


def approval_question(visit: Visit, row: Instruction) -> str:
    return gettext("{login} asks for {amount} to go from {account} to {destination}. Approve it?").format(
        login=row.entered_by,
        amount=amount_text(visit, row.amount, row.asset_id),
        account=row.account_id,
        destination=details_text(row.details) if row.details else row.to_account_id,
    )


class Deadline(Moment):
    def render(self, value: datetime, table: Table) -> str:
        text = deadline_text(table.request, value)
        return (
            text if value > table.request.present.now else format_html("{} {}", text, badge(gettext("Late"), "stale"))
        )


class OfAssets(Table):
    """Its `asset` column says where amounts are grams."""

    @cached_property
    def _metals(self) -> set[str]:
        return metals()

    def render_asset(self, value: str) -> str:
        return (
            format_html('{} <span class="unit">{}</span>', value, gettext("grams")) if value in self._metals else value
        )

    def value_asset(self, value: str) -> str:
        return value


class OfCountersigned(OfAssets):
    searched = ("number", "account__code", "asset__code", "reference", "details__beneficiary", "details__bank_account")

    def render_to(self, record: Any) -> str:
        if (details := record.details) is None:
            return format_html(
                '<a href="{}">{}</a>', reverse("account", args=[record.to_account_id]), record.to_account_id
            )
        return format_html('{} <span class="unit numbers">{}</span>', details.beneficiary, details.bank_account)

    def value_to(self, record: Any) -> str:
        return details_text(record.details) if record.details else str(record.to_account_id)

    def _buttons(self, record: Countersigned, approve: str, question: str, end: str) -> str:
        """`approve` is the route, if the row waits for it; `end` is the button that stops the row."""
        caller = self.request.caller
        if not caller.may(Power.MOVE_COLLATERAL):
            return ""
        if not approve:
            return end
        if record.entered_by == caller.login:
            return format_html('<span class="muted">{}</span> {}', gettext("For a colleague"), end)
        url = reverse(approve, args=[record.number])
        return format_html("{} {}", button(gettext("Approve"), url, "primary", confirm=question), end)


class Returnables(OfAssets):
    account = Code(_("Account"), route="account")
    asset = Code(_("Asset"))
    held = Figure(_("Held"), asset="asset", linkify=lambda record: entries_url(record.account, record.asset))
    reserved = Figure(_("On its way out"), asset="asset", blank_zero=True)
    free = Figure(_("Free to take"), asset="asset", linkify=lambda record: reverse("account", args=[record.account]))


class ReturnablesToTake(Returnables):
    buttons = Buttons()

    def render_buttons(self, record: Returnable) -> str:
        if not (record.free and self.request.caller.may(Power.MOVE_COLLATERAL)):
            return ""
        terms = urlencode({"account": record.account, "asset": record.asset})
        return link_button(gettext("Return"), f"{reverse('request-return')}?{terms}")


class _Instructions(OfCountersigned):
    for_house_only = ("member",)

    number = Code(_("No."), route="instruction")
    kind = Code(_("Kind"))
    member = Code(_("Member"), "account__member_id")
    account = Code(pgettext_lazy("account", "From"), "account_id", "account")
    to = Text(pgettext_lazy("destination", "To"), "number", order_by=("details__beneficiary", "to_account_id"))
    amount = Figure(_("Amount"), asset="asset_id")
    asset = Code(_("Asset"), "asset_id")


class _HistoryFilters(Filters):
    member = choice(_("Member"), "account__member")
    asset = choice(_("Asset"), "asset")
    has_securities = False
    kind = choice(_("Kind"), "kind", KINDS)
    status = choice(_("Status"), "state", STATUSES)
    value_date = day(_("Value date"), "value_date")


class History(_Instructions):
    filters = _HistoryFilters
    in_files_only = ("member", "at", "reference", "entered_by", "approved_by", "reason")

    at = Moment(_("Entered"))
    value_date = Day(_("Value date"))
    reference = Text(_("Reference"))
    entered_by = Code(_("Entered by"))
    approved_by = Code(_("Approved by"))
    status = StatusNow(_("Status"), STATUSES, order_by="state")
    reason = Text(_("Reason"))


class Unsent(_Instructions):
    """Those that are reserved, each with whatever keeps it from going."""

    in_files_only = ("kind", "member")

    cut_off = Deadline(_("Cut-off"))
    status = Code(_("Status"))
    buttons = Buttons()

    @cached_property
    def _obstacles(self) -> dict[int, Refusal]:
        return obstacles(self.request.present, self.data.data)

    def render_status(self, value: str, record: Instruction) -> str:
        if refusal := self._obstacles.get(record.number):
            return badge(gettext("Held: {cause}").format(cause=str(CODES[refusal.code]).lower()), "blocked")
        return badge(value, record.status)

    def value_status(self, value: str) -> str:
        return value

    def render_buttons(self, record: Instruction) -> str:
        if self.request.caller.may(Power.OPERATE):
            return link_button(gettext("Decline"), reverse("decline-instruction", args=[record.number]))
        question = gettext("Cancel instruction {number}?").format(number=record.number)
        cancel = button(gettext("Cancel"), reverse("cancel-instruction", args=[record.number]), confirm=question)
        approve = "approve-instruction" if record.status == Instruction.Status.WAITING else ""
        return self._buttons(record, approve, approval_question(self.request, record), cancel)


class StandingReturns(OfCountersigned):
    in_files_only = ("at", "reference", "entered_by", "approved_by")

    number = Code(_("No."))
    at = Moment(_("Entered"))
    account = Code(pgettext_lazy("account", "From"), "account_id", "account")
    to = Text(pgettext_lazy("destination", "To"), "number", order_by="details__beneficiary")
    leave = Figure(_("Leaving"), asset="asset_id")
    asset = Code(_("Asset"), "asset_id")
    reference = Text(_("Reference"))
    entered_by = Code(_("Entered by"))
    approved_by = Code(_("Approved by"))
    status = Status(_("Status"), dict(StandingReturn.Status.choices))
    buttons = Buttons()

    def render_buttons(self, record: StandingReturn) -> str:
        question = gettext("Each day, send what is free on {account} above {leave} to {destination}?").format(
            account=record.account_id,
            leave=amount_text(self.request, record.leave, record.asset_id),
            destination=details_text(record.details),
        )
        stopping = gettext("Stop standing return {number}?").format(number=record.number)
        stop = button(gettext("Stop"), reverse("stop-standing-return", args=[record.number]), confirm=stopping)
        approve = "approve-standing-return" if record.status == record.Status.WAITING else ""
        return self._buttons(record, approve, question, stop)
