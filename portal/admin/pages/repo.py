"""What REPO adds to the registers: income, execution reports, general collateral, T0 transfers and borrowing."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from clearing import models
from exchange.models import ExecutionReport, ReportedLeg
from portal.admin.access import url_of
from portal.admin.cells import Cell, number_in
from portal.admin.forms.repo import BorrowingForm, ChangePoolForm, PoolAssetsForm
from portal.admin.lists import DayFilter, by_day
from portal.admin.pages.base import Link, RegisterAdmin


class IncomeAdmin(RegisterAdmin):
    heading = _("Income")
    about = _("What securities pay during REPOs, signed for each account.")
    columns = [
        *("number", "date", "trade", "account", "kind", "amount", "currency", "due"),
        Cell(_("corporate action"), lambda row: row.action_id or _("Only expected"), "action_id"),
    ]
    more_facts = ["quantity", "at"]
    search_fields = ["number__exact", "trade__number__exact", "=account__code"]
    list_filter = [by_day("date"), "kind"]


class ExecutionReportAdmin(RegisterAdmin):
    about = _("Reports by which both sides of negotiated deals have them settled early.")
    columns = ["number", "at", "member", "trade_account", "counterparty", "is_urgent", "status"]
    more_facts = ["login", "ended_at", number_in(ExecutionReport, "counter_report", _("matched with"))]
    search_fields = ["number__exact", "=member__code", "=trade_account__code"]
    list_filter = [DayFilter, "status"]

    def related(self, row: ExecutionReport) -> Sequence[Link]:
        return [Link(_("Its trades"), url_of(ReportedLeg, report=row.number))]


class ReportedLegAdmin(RegisterAdmin):
    about = _("The trades in each execution report. Leg 2 is a REPO's second.")
    columns = ["report", "trade", "part", number_in(models.Trade, "counter_trade", _("The other side"))]
    search_fields = ["report__number__exact", "trade__number__exact"]


class PoolAdmin(RegisterAdmin):
    about = _("What may be put into the pool of each certificate.")
    columns = ["certificate", Cell(_("takes"), lambda row: ", ".join(row.assets), None, "words")]
    search_fields = ["certificate__code"]
    add_form, change_form = PoolAssetsForm, ChangePoolForm

    def related(self, row: models.CertificatePool) -> Sequence[Link]:
        return [Link(_("In the pools"), url_of(models.PoolHolding, certificate=row.pk))]


class PoolHoldingAdmin(RegisterAdmin):
    about = _("What each account has put into each pool.")
    columns = ["account", "certificate", "asset", "held"]
    search_fields = ["=account__code", "=certificate__code", "=asset__code"]


class IssueAdmin(RegisterAdmin):
    about = _("The certificates that are out against each account's holdings.")
    columns = ["account", "certificate", "issued"]
    search_fields = ["=account__code", "=certificate__code"]


class T0TransferAdmin(RegisterAdmin):
    about = _("Transfers between T0 and T+. One with no login was automatic.")
    columns = ["number", "at", "account", "asset", "amount", "to", "login", "reference"]
    search_fields = ["number__exact", "=account__code", "=asset__code", "reference"]
    list_filter = [DayFilter, "to"]


class BorrowingAdmin(RegisterAdmin):
    about = _("Where the house gets a security that it must deliver and lacks. With no row, it borrows any amount.")
    columns = ["asset", "lender", "most"]
    search_fields = ["asset__code"]
    add_form = change_form = BorrowingForm


SECTIONS = {
    _("REPO"): {
        models.Income: IncomeAdmin,
        ExecutionReport: ExecutionReportAdmin,
        ReportedLeg: ReportedLegAdmin,
        models.CertificatePool: PoolAdmin,
        models.PoolHolding: PoolHoldingAdmin,
        models.CertificateIssue: IssueAdmin,
        models.T0Transfer: T0TransferAdmin,
        models.Borrowing: BorrowingAdmin,
    }
}
