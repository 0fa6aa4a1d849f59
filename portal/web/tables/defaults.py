"""Defaults: their list, and each one's accounts, shares and recoveries."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Default, SettlementAccount
from clearing.models.defaults import LAYERS
from portal.defaults import ClosedAccount, ShareFigures
from portal.web.tables.columns import Code, Figure, Limit, Moment, Status, Text
from portal.web.tables.listing import Table


class Defaults(Table):
    searched = ("number", "member__code")
    for_house_only = ("at", "reason")

    number = Code(_("No."), route="default")
    member = Code(_("Member"), "member_id")
    reason = Text(_("Reason"))
    at = Moment(_("Proposed"))
    decided_at = Moment(_("Decided"))
    loss = Figure(_("Loss, RUB"), blank_zero=True)
    recovered = Figure(_("Recovered, RUB"), blank_zero=True)
    status = Status(_("Status"), dict(Default.Status.choices))


class ClosedAccounts(Table):
    account = Code(_("Account"), route="account")
    purpose = Code(_("Purpose"))
    collateral = Figure(_("Collateral, RUB"))
    result = Figure(_("Result of closing, RUB"), signed=True)
    close_out_sum = Limit(_("Close-out sum, RUB"))

    def render_purpose(self, record: ClosedAccount) -> str:
        return str(SettlementAccount.Purpose(record.purpose).label)

    value_purpose = render_purpose


class Shares(Table):
    for_house_only = ("member",)

    layer = Code(_("Layer"), orderable=False)
    member = Code(_("Member"), empty_values=())
    account = Code(_("Account"), route="account")
    held = Figure(_("Held, RUB"))
    taken = Figure(_("Taken, RUB"))
    returned = Figure(_("Returned, RUB"), blank_zero=True)

    def render_layer(self, record: ShareFigures) -> str:
        return str(LAYERS[record.layer])

    def render_member(self, record: ShareFigures) -> str:
        return record.member or gettext("The clearing house")

    value_layer, value_member = render_layer, render_member


class Recoveries(Table):
    searched = ("number", "reference")

    number = Code(_("No."))
    at = Moment(_("Time"))
    account = Code(_("From account"), "account_id", "account")
    reference = Text(_("Reference"))
    amount = Figure(_("Amount, RUB"))
