"""The history of a member's standing."""

from django.utils.translation import gettext_lazy as _

from clearing.models import Member
from portal.web.tables.columns import Code, Moment, Status, Text
from portal.web.tables.listing import Table


class StandingChanges(Table):
    searched = ("reason",)
    for_house_only = ("login",)

    at = Moment(_("Time"))
    kind = Code(_("What"))
    status = Status(_("Status"), dict(Member.Status.choices))
    category = Code(_("Category"))
    reason = Text(_("Reason"), "reason_in_words", orderable=False)
    login = Code(_("Login"))
