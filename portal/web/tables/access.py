"""What each login may deal in, and the applications for more."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Login, Member
from clearing.models.labels import ACCESSES
from clearing.rules.access import ALL_INSTRUMENTS, Access
from clearing.rules.roles import Power
from otc.models import Application
from portal.web.tables.columns import Buttons, Code, Figure, Moment, Status, Text, badge, button, link_button
from portal.web.tables.listing import Table


class _Granted(Text):
    def __init__(self, access: Access) -> None:
        super().__init__(ACCESSES[access], f"access__{access}", orderable=False)

    def render(self, value: list[str]) -> str:
        return gettext("All") if ALL_INSTRUMENTS in value else ", ".join(value)


class Dealers(Table):
    searched = ("username", "name")

    username = Code(_("Dealer"))
    offers = _Granted(Access.OFFERS)
    consumer = _Granted(Access.CONSUMER)
    supplier = _Granted(Access.SUPPLIER)
    providers = _Granted(Access.PROVIDERS)
    book = _Granted(Access.BOOK)
    deal_cap = Figure(_("Largest deal, RUB"))
    buttons = Buttons()

    def render_buttons(self, record: Login) -> str:
        labels = {"apply-for-access": gettext("Apply"), "revoke-access": gettext("Revoke"), "deal-cap": gettext("Cap")}
        links = ((link_button(label, reverse(route, args=[record.username])),) for route, label in labels.items())
        return format_html_join(" ", "{}", links) if self.request.caller.may(Power.SET_RIGHTS) else ""


class Applications(Table):
    searched = ("number", "username", "member__code")
    for_house_only = ("member",)
    in_files_only = ("applied_by", "answered_at")

    number = Code(_("No."))
    at = Moment(_("Time"), time_only=True)
    member = Code(_("Member"), "member_id")
    username = Code(_("For"))
    access = Status(_("Access"), ACCESSES)
    instruments = Text(_("Instruments"), orderable=False, empty_values=())
    applied_by = Code(_("By"))
    status = Status(_("Status"), dict(Application.Status.choices))
    answered_at = Moment(_("Answered"))
    buttons = Buttons()

    def render_instruments(self, value: list[str]) -> str:
        return ", ".join(value) or gettext("All")

    def render_buttons(self, record: Application) -> str:
        if record.status != Application.Status.WAITING or not self.request.caller.may(Power.OPERATE):
            return ""
        grant, deny = (reverse(route, args=[record.number]) for route in ("grant-application", "deny-application"))
        return format_html("{} {}", button(gettext("Grant"), grant, "primary"), button(gettext("Deny"), deny))


class _Suspension(tables.Column):
    def __init__(self, access: Access) -> None:
        self.access = access
        super().__init__(ACCESSES[access], accessor="suspended_access", orderable=False, empty_values=())

    def render(self, value: list[str], record: Member, table: Any) -> str:
        is_suspended = self.access in value
        state = badge(gettext("Suspended"), "blocked") if is_suspended else ""
        if not table.request.caller.may(Power.OPERATE):
            return state
        question = gettext("This ends whatever {member} has open in that way. Suspend it?").format(member=record.code)
        switch = button(
            gettext("Restore") if is_suspended else gettext("Suspend"),
            reverse("suspend-access", args=[record.code]),
            confirm="" if is_suspended else question,
            access=self.access,
            suspended=str(not is_suspended),
        )
        return format_html("{} {}", switch, state)

    def value(self, value: list[str]) -> str:
        return gettext("Suspended") if self.access in value else ""


class Suspensions(Table):
    searched = ("code", "name")

    code = Code(_("Member"))
    offers = _Suspension(Access.OFFERS)
    consumer = _Suspension(Access.CONSUMER)
    supplier = _Suspension(Access.SUPPLIER)
    providers = _Suspension(Access.PROVIDERS)
    book = _Suspension(Access.BOOK)
