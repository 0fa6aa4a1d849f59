"""Portings: their list, and what each would move."""

from django.utils.translation import gettext_lazy as _

from clearing.models import Porting
from portal.web.tables.columns import Code, Figure, Moment, Status, Text
from portal.web.tables.listing import Table


class Portings(Table):
    searched = ("number", "client__name", "member__code", "recipient__code", "reference")

    number = Code(_("No."), route="porting")
    at = Moment(_("Time"))
    client = Text(_("Client"), "client__name")
    member = Code(_("Base member"), "member_id")
    recipient = Code(_("Recipient member"), "recipient_id")
    reference = Text(_("Reference"))
    status = Status(_("Status"), dict(Porting.Status.choices))


class Moves(Table):
    account = Code(_("Account"))
    asset = Code(_("Asset"))
    collateral = Figure(_("Collateral"), asset="asset", blank_zero=True)
    due = Figure(_("Due on all dates"), asset="asset", signed=True, blank_zero=True)


class Links(Table):
    source = Code(_("From account"))
    target = Code(_("To account"), route="account")
