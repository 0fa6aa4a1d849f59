"""Securities on T0 and in collateral, depository instructions and statements, profiles and corporate actions."""

from decimal import Decimal

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import CorporateAction, DepositoryInstruction, Profile, SettlementAccount
from clearing.models.depository import Position
from clearing.models.labels import FROM_T0, PROLONGATIONS
from clearing.queries.corporate_events import CorporateEvent
from clearing.queries.depository import Holding
from clearing.rules.figures import format_figure
from clearing.rules.roles import Power
from portal.web.tables.columns import (
    Buttons,
    Code,
    Day,
    Figure,
    Moment,
    Status,
    Text,
    button,
    link_button,
    side_by_side,
)
from portal.web.tables.listing import Table

KINDS = dict(CorporateAction.Kind.choices)


class Holdings(Table):
    account = Code(_("Account"), route="account")
    asset = Code(_("Asset"))
    t0 = Figure(_("T0 position"), asset="asset", blank_zero=True)
    collateral = Figure(_("T+ collateral"), asset="asset")
    due = Figure(_("Due on all dates"), asset="asset", signed=True, blank_zero=True)
    planned = Figure(_("Once settled"), asset="asset")
    buttons = Buttons()

    def render_buttons(self, record: Holding) -> str:
        if not self.request.caller.may(Power.MOVE_COLLATERAL):
            return ""
        to = Position.COLLATERAL if record.t0 else Position.T0
        return link_button(
            gettext("Transfer"), reverse("transfer-position"), account=record.account, asset=record.asset, to=to
        )


class Deliveries(Table):
    searched = ("number", "account__code", "asset__code", "depository_account", "reference")
    in_files_only = ("position", "reference", "entered_by", "approved_by")

    number = Code(_("No."))
    at = Moment(_("Time"), time_only=True)
    account = Code(_("Account"), "account_id", "account")
    direction = Status(_("Direction"), dict(DepositoryInstruction.Direction.choices))
    position = Status(_("Position"), dict(Position.choices))
    asset = Code(_("Security"), "asset_id")
    quantity = Figure(_("Quantity"), asset="asset_id")
    depository_account = Text(_("Depository account"))
    reference = Text(_("Reference"))
    entered_by = Code(_("Entered by"))
    approved_by = Code(_("Approved by"))
    status = Status(_("Status"), dict(DepositoryInstruction.Status.choices))
    reason = Text(_("Reason"))
    buttons = Buttons()

    def render_buttons(self, record: DepositoryInstruction) -> str:
        caller, is_waiting = self.request.caller, record.status == DepositoryInstruction.Status.WAITING

        def to(word: str) -> str:
            return reverse(f"{word}-delivery", args=[record.number])

        if record.status not in DepositoryInstruction.OPEN:
            return ""
        if caller.may(Power.OPERATE):
            question = gettext("Has the depository made this delivery?")
            confirm = "" if is_waiting else button(gettext("Confirm"), to("confirm"), "primary", confirm=question)
            return side_by_side(confirm, link_button(gettext("Reject"), to("reject")))
        if not caller.may(Power.MOVE_COLLATERAL):
            return ""
        may_approve, may_cancel = (
            is_waiting and record.entered_by != caller.login,
            is_waiting or record.direction == "in",
        )
        return side_by_side(
            button(gettext("Approve"), to("approve"), "primary") if may_approve else "",
            button(gettext("Cancel"), to("cancel")) if may_cancel else "",
        )


class T0Transfers(Table):
    searched = ("number", "account__code", "asset__code", "reference")

    number = Code(_("No."))
    at = Moment(_("Time"), time_only=True)
    account = Code(_("Account"), "account_id", "account")
    to = Status(_("Moved to"), dict(Position.choices))
    asset = Code(_("Asset"), "asset_id")
    amount = Figure(_("Amount"), asset="asset_id")
    login = Code(_("Entered by"), empty_values=())
    reference = Text(_("Reference"))

    def render_login(self, value: str) -> str:
        return value or gettext("Automatic")

    value_login = render_login


class SettlementChoices(Table):
    searched = ("code",)

    code = Code(_("Account"), route="account")
    from_t0 = Status(_("Settlement takes from T0"), FROM_T0)
    prolongation = Status(_("Securities are prolonged as"), PROLONGATIONS)
    buttons = Buttons()

    def render_buttons(self, record: SettlementAccount) -> str:
        may = self.request.caller.may(Power.KEEP_ACCOUNTS)
        return link_button(gettext("Change"), reverse("settlement-choices", args=[record.code])) if may else ""


class Statements(Table):
    searched = ("date", "login")

    date = Day(_("Date"))
    at = Moment(_("Time"))
    login = Code(_("Entered by"))
    securities = Figure(_("Securities"), places=0)
    breaks = Text(_("Differences"), orderable=False, empty_values=())

    def render_breaks(self, value: list[dict[str, str]]) -> str:
        words = gettext("{asset}: {stated} stated, {booked} in the ledger")
        figures = (
            {**each, **{name: format_figure(Decimal(each[name])) for name in ("stated", "booked")}} for each in value
        )
        return "; ".join(words.format_map(each) for each in figures) or gettext("None")


class Profiles(Table):
    searched = ("number", "account__code", "to_account__code", "asset__code")

    number = Code(_("No."))
    at = Moment(_("Time"))
    account = Code(_("From account"), "account_id", "account")
    to_account = Code(_("To account"), "to_account_id", "account")
    asset = Code(_("Asset"), "asset_id")
    amount = Figure(_("Amount"), asset="asset_id")
    returned_at = Moment(_("Returned"))
    buttons = Buttons()

    def render_buttons(self, record: Profile) -> str:
        may = self.request.caller.may(Power.MOVE_COLLATERAL) and not record.returned_at
        return button(gettext("Return it"), reverse("return-profile", args=[record.number])) if may else ""


class _Actions(Table):
    asset = Code(_("Security"))
    kind = Status(_("Kind"), KINDS)
    date = Day(_("Date"))
    paid = Figure(_("Paid for one"), blank_zero=True)
    currency = Code(_("Currency"))
    ratio = Figure(_("New for one old"), places=0)


class CorporateEvents(_Actions):
    due = Day(_("Due"))
    is_estimate = Status(_("Applied by"), {False: _("The timetable"), True: _("The operator, as it is an estimate")})
    buttons = Buttons()

    def render_buttons(self, record: CorporateEvent) -> str:
        if record.due > self.request.present.today or not self.request.caller.may(Power.OPERATE):
            return ""
        question = gettext("It is applied to today's holdings, and cannot be undone. Apply it?")
        terms = {"asset": record.asset, "kind": record.kind.value, "date": record.date.isoformat()}
        return button(gettext("Apply it"), reverse("apply-corporate-action"), "", include="", confirm=question, **terms)


class CorporateActions(_Actions):
    searched = ("number", "asset__code")

    asset = Code(_("Security"), "asset_id")
    at = Moment(_("Applied"))


class Entitlements(Table):
    searched = ("account__code", "action__asset__code")

    date = Day(_("Date"), "action__date")
    asset = Code(_("Security"), "action__asset_id")
    kind = Status(_("Kind"), KINDS, "action__kind")
    account = Code(_("Account"), "account_id", "account")
    quantity = Figure(_("Quantity"), places=0)
    change = Figure(_("Change of quantity"), places=0, signed=True, blank_zero=True)
    amount = Figure(_("Amount"), signed=True, blank_zero=True)
    currency = Code(_("Currency"), "action__currency")
