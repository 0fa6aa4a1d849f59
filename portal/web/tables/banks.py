"""Banks' statements and entries, and the reconciliation."""

from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.commands.bank_terms import ReportedStatement
from clearing.models.bank_statements import BankEntry, BankStatement, Reason
from clearing.rules.reconciliation import Difference
from clearing.rules.roles import Power
from portal.web.tables.columns import Buttons, Code, Day, Figure, Moment, Status, Text, badge, link_button, link_to
from portal.web.tables.filters import Filters, choice, day
from portal.web.tables.listing import Table

DIFFERENCES = {
    Difference.BROUGHT_FORWARD: _("Before the first statement: its opening balance, less the ledger's"),
    Difference.BANK_CREDIT: _("Credited by the bank, and not in the ledger"),
    Difference.BANK_DEBIT: _("Debited by the bank, and not in the ledger"),
    Difference.BANK_REVERSAL: _("Reversed by the bank, and not yet taken back"),
    Difference.CREDITED: _("Credited by hand, and on no statement yet"),
    Difference.PAID_OUT: _("Paid out, and on no statement yet"),
    Difference.SENT_BACK: _("Sent back, and on no statement yet"),
}


def entry_badge(entry: BankEntry) -> str:
    return badge(entry.get_status_display(), "failed" if entry.is_waiting_reversal else entry.status)


def _verdict(statement: BankStatement | ReportedStatement) -> tuple[str, str]:
    if not statement.adds_up:
        return gettext("Does not add up"), "failed"
    if statement.opening is None or statement.closing is None:
        return gettext("No balances"), ""
    return gettext("Adds up"), "done"


class _Verdict(Code):
    def render(self, record: Any) -> str:
        return badge(*_verdict(record))

    def value(self, record: Any) -> str:
        return _verdict(record)[0]


class Statements(Table):
    searched = ("number", "identifier", "file_name", "bank_account__code")
    in_files_only = ("identifier", "file_name", "first_day", "at", "login")

    number = Code(_("No."), route="bank-statement")
    bank_account = Code(_("Bank account"), "bank_account_id")
    format = Code(_("Format"))
    identifier = Text(_("Bank's number"))
    first_day = Day(_("From"))
    last_day = Day(_("Date"))
    opening = Figure(_("Opening"), asset="bank_account__asset_id")
    credits = Figure(_("Credits"), asset="bank_account__asset_id")
    debits = Figure(_("Debits"), asset="bank_account__asset_id")
    closing = Figure(_("Closing"), asset="bank_account__asset_id")
    adds_up = _Verdict(_("Check"))
    file_name = Text(_("File"))
    at = Moment(_("Imported"))
    login = Code(_("By"))


class ReadStatements(Table):
    """As a file gives them, whether or not the house can take them."""

    account = Text(_("Account"))
    currency = Code(_("Asset"))
    format = Code(_("Format"))
    opening = Figure(_("Opening"), "opening__amount", asset="currency")
    credits = Figure(_("Credits"), asset="currency")
    debits = Figure(_("Debits"), asset="currency")
    closing = Figure(_("Closing"), "closing__amount", asset="currency")
    adds_up = _Verdict(_("Check"))

    class Meta(Table.Meta):
        orderable = False


class _EntryFilters(Filters):
    status = choice(_("Status"), "status", BankEntry.Status.choices)
    asset = choice(_("Asset"), "currency")
    has_securities = False
    since = day(_("From"), "booked_on", "gte")
    until = day(_("To"), "booked_on", "lte")


class _Entries(Table):
    searched = ("number", "text", "party", "bank_reference", "end_to_end_id", "amount", "payment__account__code")
    in_files_only = ("bank_account", "value_date", "bank_reference", "end_to_end_id", "remark")

    number = Code(_("No."), route="bank-entry")
    bank_account = Code(_("Bank account"), "bank_account_id")
    booked_on = Day(_("Booked"))
    value_date = Day(_("Value date"))
    currency = Code(_("Asset"))
    amount = Figure(_("Amount"), asset="currency", signed=True)
    party = Text(_("Payer or payee"))
    text = Text(pgettext_lazy("payment", "Reference"))
    bank_reference = Text(_("Bank's reference"))
    end_to_end_id = Text(_("End-to-end id"))
    remark = Text(_("Remark"))


class Entries(_Entries):
    status = Status(_("Status"), dict(BankEntry.Status.choices))
    account = Code(_("Account"), "payment__account_id", "account", order_by="payment__account")

    def render_status(self, record: BankEntry) -> str:
        return entry_badge(record)

    def value_status(self, record: BankEntry) -> str:
        return record.get_status_display()


class AllEntries(Entries):
    filters = _EntryFilters


class Waiting(_Entries):
    reason = Text(_("Why it waits"))
    buttons = Buttons()

    def render_reason(self, record: BankEntry) -> str:
        label = record.get_reason_display()
        return format_html('<b class="negative">{}</b>', label) if record.is_waiting_reversal else label

    def value_reason(self, record: BankEntry) -> str:
        return record.get_reason_display()

    def render_buttons(self, record: BankEntry) -> str:
        may_answer = self.request.caller.may(Power.OPERATE)
        return link_button(gettext("Answer"), reverse("bank-entry", args=[record.number])) if may_answer else ""


class Foreseen(_Entries):
    """Entries as an import would leave them. Their numbers are not yet theirs."""

    status = Text(_("What will happen"))

    class Meta(Table.Meta):
        exclude = ("number",)
        orderable = False

    def render_status(self, record: Any) -> str:
        if record.is_known:
            return badge(gettext("Already imported"))
        waits = Reason(record.reason).label if record.reason else ""
        return format_html("{} {}", entry_badge(record), record.payment.account_id if record.payment else waits)


class Reconciliations(Table):
    asset = Code(_("Asset"))
    bank = Figure(_("At the banks"), asset="asset", linkify=lambda: "#balances")
    ledger = Figure(
        _("In the ledger"),
        asset="asset",
        linkify=lambda record: f"{reverse('admin:clearing_posting_changelist')}?book=bank&asset={record.asset}",
    )
    difference = Figure(_("Difference"), asset="asset", signed=True)
    explained = Figure(_("Explained"), asset="asset", signed=True, linkify=lambda record: f"?items-q={record.asset}")
    unexplained = Figure(_("Unexplained"), asset="asset", signed=True)
    state = Code(_("State"), "asset", orderable=False)
    suspense = Figure(_("In suspense"), asset="asset", linkify=lambda: f"{reverse('banks')}#waiting")

    def render_state(self, record: Any) -> str:
        return badge(*_state(record.difference, record.unexplained))

    def value_state(self, record: Any) -> str:
        return _state(record.difference, record.unexplained)[0]


def _state(difference: Decimal | None, unexplained: Decimal | None) -> tuple[str, str]:
    if difference is None:
        return gettext("No statement"), ""
    if unexplained:
        return gettext("Unexplained"), "failed"
    return (gettext("Explained"), "open") if difference else (gettext("Agreed"), "done")


class BankBalances(Table):
    bank_account = Code(_("Bank account"))
    asset = Code(_("Asset"))
    date = Day(_("Latest statement"), linkify=link_to("bank-statement", "statement"))
    closing = Figure(_("Its closing balance"), asset="asset")
    notified = Figure(_("Notified since"), asset="asset", signed=True, blank_zero=True)
    balance = Figure(_("Balance"), asset="asset")


class OpenItems(Table):
    asset = Code(_("Asset"))
    date = Day(_("Date"))
    kind = Text(_("What it is"))
    reference = Text(_("Reference"))
    entry = Code(_("Entry"), route="bank-entry")
    amount = Figure(_("Bank less ledger"), asset="asset", signed=True)

    def render_kind(self, value: Difference) -> str:
        return str(DIFFERENCES[value])
