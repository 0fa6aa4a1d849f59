"""What the clearing day leaves in the registers."""

from django.utils.translation import gettext_lazy as _

from clearing import models
from portal.admin.cells import Cell
from portal.admin.lists import DayFilter, by_day
from portal.admin.pages.base import RegisterAdmin


class ContractAdmin(RegisterAdmin):
    about = _("Futures and swap contracts, with what is left of each after offsets.")
    columns = ["trade", "account", "instrument", "side", "settles_on", "lots", "remaining", "margin", "status"]
    more_facts = ["trade_account", "client", "first_value", "value"]
    search_fields = ["=account__code", "instrument__code"]
    list_filter = ["status"]


class MarkingAdmin(RegisterAdmin):
    about = _("What each mark to market paid on each contract, and the lots that it ended.")
    columns = ["date", "contract", "account", "session", "lots", "price", "margin", "ended"]
    search_fields = ["=account__code"]
    list_filter = [by_day("date")]


class SettlementPriceAdmin(RegisterAdmin):
    about = _("The prices on which each series was marked.")
    columns = ["instrument", "settles_on", "session", "price"]
    search_fields = ["instrument__code"]


class FixingAdmin(RegisterAdmin):
    about = _("Fixes and weighted averages. They are entered in the portal, under Market.")
    columns = ["date", "asset", "benchmark", "price", "at"]
    search_fields = ["=asset__code", "^date"]
    list_filter = ["benchmark"]


class MarginCallAdmin(RegisterAdmin):
    about = _("Calls, with their deadlines and when they were met.")
    columns = ["number", "account", "at", "amount", "due_at", "met_at", "status"]
    search_fields = ["number__exact", "=account__code"]
    list_filter = [DayFilter, "status"]


class _OfSettlement(RegisterAdmin):
    search_fields = ["=account__code", "^date"]
    list_filter = [by_day("date")]


class ShortfallAdmin(_OfSettlement):
    about = _("What each account lacked at settlement.")
    columns = ["date", "account", "session", "asset", "missing", "days_running"]


class RolloverAdmin(_OfSettlement):
    about = _("The swaps and REPOs with which the house carried shortfalls.")
    columns = ["number", "date", "account", "asset", "quantity", "price", "value", "far_date", "far_value"]
    more_facts = [
        "rate",
        "session",
        "loan",
        "form",
        Cell("MATCHREF", lambda row: row.matchref),
        Cell("TYPE", lambda row: row.ops_type),
    ]


class DebtAdmin(_OfSettlement):
    about = _("What rollovers could not raise, with its penalty.")
    columns = ["date", "account", "session", "amount", "penalty", "ended_at"]


class AmendmentAdmin(RegisterAdmin):
    about = _("Trades that were priced, moved, given another account or cancelled.")
    columns = ["number", "at", "trade", "kind", "reason"]
    more_facts = [Cell(_("changes"), lambda row: row.summary)]
    search_fields = ["trade__number__exact", "reason"]
    list_filter = [DayFilter, "kind"]


class TimeInstructionAdmin(RegisterAdmin):
    about = _("Members' early settlements and limits on trading times. One with no date is standing.")
    columns = ["account", "date", "opens", "closes", "settles"]
    search_fields = ["=account__code"]


class CorrectionAdmin(RegisterAdmin):
    about = _("Mistakes that two operators put right. They are proposed and approved in the portal.")
    columns = ["number", "at", "kind", "subject", "proposed_by", "decided_by", "status"]
    more_facts = [Cell(_("what it is"), lambda row: row.about), "reason", "decided_at"]
    search_fields = ["number__exact", "subject__exact", "reason"]
    list_filter = [DayFilter, "kind", "status"]


SECTIONS = {
    _("Derivatives"): {
        models.Contract: ContractAdmin,
        models.Marking: MarkingAdmin,
        models.SettlementPrice: SettlementPriceAdmin,
        models.Fixing: FixingAdmin,
    },
    _("Calls and shortfalls"): {
        models.MarginCall: MarginCallAdmin,
        models.Shortfall: ShortfallAdmin,
        models.Rollover: RolloverAdmin,
        models.Debt: DebtAdmin,
    },
    _("Trading and clearing"): {
        models.Amendment: AmendmentAdmin,
        models.Correction: CorrectionAdmin,
        models.TimeInstruction: TimeInstructionAdmin,
    },
}
