"""Margin calls."""

from django.utils.translation import gettext_lazy as _

from clearing.models import MarginCall
from portal.web.tables.columns import Code, Figure, Moment, StatusNow
from portal.web.tables.listing import Table


class Calls(Table):
    searched = ("number", "account__code")

    number = Code(_("No."))
    account = Code(_("Account"), "account_id", "account")
    at = Moment(_("Made"))
    amount = Figure(_("Called, RUB"))
    due_at = Moment(_("Due"))
    met_at = Moment(_("Ended"))
    status = StatusNow(_("Status"), dict(MarginCall.Status.choices))
    session = Code(_("Session"), "session_id", "session")
