"""The legs of negotiated deals that have yet to settle, and the execution reports sent and received."""

from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext, pgettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.rules.roles import Power
from exchange.models import ExecutionReport
from exchange.queries.execution import ReceivedReport, TradeLeg
from portal.repo_wording import LEG_STATUSES, PARTS, POOLS
from portal.web.tables.columns import Buttons, Code, Day, Figure, Moment, Status, Text, button
from portal.web.tables.listing import Table

STATUSES = dict(ExecutionReport.Status.choices)
URGENCIES = {False: pgettext_lazy("execution report", "Ordinary"), True: pgettext_lazy("execution report", "Urgent")}


def may_report(table: Table) -> bool:
    caller = table.request.caller
    return bool(caller.may(Power.TRADE) and table.request.present.reference.members[caller.member].is_clearing)


class UnsettledLegs(Table):
    in_files_only = ("report", "counter_report", "executed_at")
    for_house_only = ("member",)

    trade = Code(_("Trade"), "trade__number")
    member = Code(_("Member"), "trade__member_id")
    instrument = Code(_("Instrument"), "trade__instrument_id")
    part = Code(_("Leg"))
    date = Day(_("Date"))
    quantity = Figure(_("Quantity"), places=0, signed=True)
    value = Figure(_("Value"), signed=True)
    trade_account = Code(_("Trade account"), "trade__trade_account_id")
    counterparty = Code(_("Counterparty"), "trade__counterparty_id")
    status = Status(_("Status"), LEG_STATUSES)
    pool = Status(_("Pool"), POOLS)
    report = Code(_("Our report"))
    counter_report = Code(_("Their report"))
    executed_at = Moment(pgettext_lazy("leg", "Executed"))

    def render_trade(self, value: int, record: TradeLeg) -> str:
        link = format_html('<a href="{}">{}</a>', reverse("trade", args=[value]), str(value))
        if not (record.may_be_reported and may_report(self)):
            return link
        box = '<input type="checkbox" form="chosen" name="trades" id="choose-{0}" value="{0}" aria-label="{1}">'
        label = gettext("Choose trade {number}").format(number=value)
        return format_html('<span class="choosable">{} {}</span>', format_html(box, str(value), label), link)

    def value_trade(self, value: int) -> str:
        return str(value)

    def render_part(self, record: TradeLeg) -> str:
        return str(PARTS[record.part]) if record.trade.far_date else ""

    value_part = render_part


class _Reports(Table):
    number = Code(_("No."))
    at = Moment(_("Time"), time_only=True)
    is_urgent = Status(_("Kind"), URGENCIES)
    trades = Text(_("Trades"), orderable=False, empty_values=())
    status = Status(_("Status"), STATUSES)

    def numbers(self, record: ReceivedReport | ExecutionReport) -> list[int]:
        return record.trades if isinstance(record, ReceivedReport) else [leg.trade_id for leg in record.legs.all()]

    def render_trades(self, record: ReceivedReport | ExecutionReport) -> str:
        links = ((reverse("trade", args=[each]), str(each)) for each in self.numbers(record))
        return format_html_join(" ", '<a href="{}">{}</a>', links)

    def value_trades(self, record: ReceivedReport | ExecutionReport) -> str:
        return " ".join(map(str, self.numbers(record)))


class ReceivedReports(_Reports):
    member = Code(pgettext_lazy("sender", "From"))
    buttons = Buttons()

    class Meta(Table.Meta):
        sequence = ("number", "at", "member", "...")

    def render_buttons(self, record: ReceivedReport) -> str:
        if record.status != ExecutionReport.Status.OPEN or not may_report(self):
            return ""
        terms = {"trades": self.value_trades(record), "is_urgent": "on" * record.is_urgent}
        question = gettext("It is settled at once, from your collateral. Answer it?") if record.is_urgent else ""
        address = (
            f"{reverse('report-execution')}?answers={record.number}"  # which tells one row's button from another's
        )
        return button(pgettext("execution report", "Answer"), address, "primary", include="", confirm=question, **terms)


class SentReports(_Reports):
    searched = ("number", "trade_account__code", "counterparty__code")
    for_house_only = ("member",)
    in_files_only = ("login", "counter_report", "ended_at")

    member = Code(_("Member"), "member_id")
    trade_account = Code(_("Trade account"), "trade_account_id")
    counterparty = Code(_("Counterparty"), "counterparty_id")
    login = Code(_("Entered by"))
    counter_report = Code(_("Their report"))
    ended_at = Moment(_("Ended"))
    buttons = Buttons()

    class Meta(Table.Meta):
        sequence = ("number", "at", "member", "trade_account", "counterparty", "...")

    def render_buttons(self, record: ExecutionReport) -> str:
        if record.status != ExecutionReport.Status.OPEN or not may_report(self):
            return ""
        return button(gettext("Withdraw"), reverse("withdraw-execution-report", args=[record.number]))
