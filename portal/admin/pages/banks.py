"""The house's bank accounts, and what their banks have reported."""

from collections.abc import Sequence

from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from clearing.models.bank_statements import BankEntry, BankStatement
from clearing.models.banks import HouseBankAccount
from clearing.queries.banks import pay_in_accounts
from clearing.rules.figures import format_figure
from portal.admin.access import url_of
from portal.admin.cells import Cell, number_in
from portal.admin.forms.banks import AddHouseBankAccountForm, ChangeHouseBankAccountForm
from portal.admin.lists import DayFilter, by_day
from portal.admin.pages.base import Link, RegisterAdmin


def _money(name: str) -> Cell:
    def show(row: BankStatement) -> str | None:
        amount = getattr(row, name)
        return None if amount is None else format_figure(amount, 2)

    return Cell(getattr(BankStatement, name).field.verbose_name, show, name, "figure")


class HouseBankAccountAdmin(RegisterAdmin):
    about = _("Where the house keeps each currency and metal, and where members are told to pay.")
    columns = ["code", "asset", "bank_name", "bic", "number", "is_main"]
    more_facts = ["correspondent"]
    search_fields = ["code", "bank_name", "number"]
    list_filter = ["asset"]
    add_form, change_form = AddHouseBankAccountForm, ChangeHouseBankAccountForm

    def related(self, row: HouseBankAccount) -> Sequence[Link]:
        return [Link(pgettext_lazy("bank", "Statements"), url_of(BankStatement, bank_account__code__exact=row.code))]

    def cautions(self) -> Sequence[Link]:
        banked = Asset.objects.exclude(kind__in=Asset.SECURITIES)
        lacking = list(banked.exclude(code__in=pay_in_accounts()).values_list("code", flat=True))
        if not lacking:
            return []
        text = gettext("Members have no bank account to pay into for {assets}.").format(assets=", ".join(lacking))
        return [Link(text, url_of(HouseBankAccount, "add", asset=lacking[0]), AddHouseBankAccountForm)]


class BankStatementAdmin(RegisterAdmin):
    about = _("Every statement and notice that has been imported.")
    columns = ["number", "bank_account", "format", "last_day", _money("opening"), _money("closing"), "adds_up"]
    more_facts = [_money("credits"), _money("debits"), "first_day", "identifier", "file_name", "at", "login"]
    search_fields = ["number__exact", "identifier", "file_name"]
    list_filter = [DayFilter, "bank_account", "format"]

    def related(self, row: BankStatement) -> Sequence[Link]:
        return [Link(_("Its entries"), reverse("bank-statement", args=[row.number]))]


class BankEntryAdmin(RegisterAdmin):
    about = _("Each payment at the house's banks. Those that wait are answered on the page Banks.")
    columns = ["number", "bank_account", "booked_on", "currency", "amount", "status", "payment"]
    more_facts = [
        *("reason", "in_suspense", "value_date", "party", "text", "end_to_end_id", "bank_reference", "is_reversal"),
        number_in(BankEntry, "related", _("related entry")),
        *("statement", "remark", "journal"),
    ]
    search_fields = ["number__exact", "text", "party", "bank_reference", "end_to_end_id"]
    list_filter = (by_day("booked_on"), "status", "bank_account")

    def related(self, row: BankEntry) -> Sequence[Link]:
        return [Link(_("Its page"), reverse("bank-entry", args=[row.number]))]


SECTIONS = {
    _("Banks"): {
        HouseBankAccount: HouseBankAccountAdmin,
        BankStatement: BankStatementAdmin,
        BankEntry: BankEntryAdmin,
    }
}
