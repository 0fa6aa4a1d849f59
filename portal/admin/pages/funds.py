"""The default fund, stress collateral and capital. They are changed on the portal's Default fund page."""

from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from clearing.models import Fund, FundMovement
from clearing.models.fund_calls import FundCall, FundTerms
from portal.admin.access import url_of
from portal.admin.lists import by_day
from portal.admin.pages.base import Link, RegisterAdmin


class FundAdmin(RegisterAdmin):
    about = _("Each member's contribution and stress collateral, and the house's capital.")
    columns = ["kind", "member", "required", "held"]
    search_fields = ["=member__code"]
    list_filter = ["kind"]

    def row_title(self, row: Fund) -> str:
        return str(row)

    def related(self, row: Fund) -> Sequence[Link]:
        return [
            Link(_("Movements"), url_of(FundMovement, fund=row.key)),
            Link(_("All calls"), url_of(FundCall, fund=row.key)),
        ]


class FundMovementAdmin(RegisterAdmin):
    about = _("All that has entered or left a fund. Its number is the source of its postings.")
    columns = ["number", "at", "fund", "cause", "amount", "held"]
    more_facts = ["reference"]
    search_fields = ["number__exact", "=fund__member__code"]
    list_filter = [by_day("at"), "cause"]


class FundCallAdmin(RegisterAdmin):
    about = _("What members have been called to pay into the default fund, or as stress collateral.")
    columns = ["number", "fund", "at", "due_at", "amount", "status"]
    more_facts = ["reason", "paid", "waived", "ended_at"]
    search_fields = ["number__exact", "=fund__member__code"]
    list_filter = ["status"]


class FundTermsAdmin(RegisterAdmin):
    about = _("Empty while the usual terms stand. Change them on the Default fund page.")
    columns = ["least_contribution", "stress_threshold", "days_to_pay", "days_to_replenish"]


SECTIONS = {
    _("Default fund"): {
        Fund: FundAdmin,
        FundMovement: FundMovementAdmin,
        FundCall: FundCallAdmin,
        FundTerms: FundTermsAdmin,
    }
}
