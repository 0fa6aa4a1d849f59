"""The registers of admission, stress tests, closing, porting and defaults. The portal's own pages change them."""

from django.utils.translation import gettext_lazy as _

from clearing.models import BalancingTrade, CloseOutSum, Default, Porting, Recovery, Share, StandingChange
from portal.admin.lists import by_day
from portal.admin.pages.base import RegisterAdmin
from risk.models import StressTest


class StandingChangeAdmin(RegisterAdmin):
    about = _("Each admission, suspension, restriction and change of category.")
    columns = ["at", "member", "kind", "status", "category", "login"]
    more_facts = ["reason"]
    search_fields = ["=member__code"]
    list_filter = ["kind"]


class StressTestAdmin(RegisterAdmin):
    about = _("What the two largest groups would cost, against the resources.")
    columns = ["number", "at", "status", "cover_two", "resources", "breaking_move"]
    more_facts = ["started_by", "error"]
    search_fields = ["number__exact"]
    list_filter = ["status"]


class BalancingTradeAdmin(RegisterAdmin):
    about = _("Each account's side of the trades by which the house has closed positions.")
    columns = ["number", "at", "account", "side", "quantity", "asset", "price"]
    more_facts = ["match", "reason", "value", "value_date"]
    search_fields = ["number__exact", "account__code"]
    list_filter = [by_day("at"), "reason"]


class PortingAdmin(RegisterAdmin):
    about = _("Segregated clients' applications to move to another clearing member.")
    columns = ["number", "at", "client", "member", "recipient", "status"]
    more_facts = ["reference", "consented_at", "ended_at", "reason", "contracts"]
    search_fields = ["number__exact", "=member__code", "=recipient__code"]
    list_filter = ["status"]


class DefaultAdmin(RegisterAdmin):
    about = _("Each default that was proposed, with its loss and what has been recovered.")
    columns = ["number", "member", "at", "status", "loss", "recovered"]
    more_facts = ["reason", "proposed_by", "decided_at", "decided_by", "deficit", "uncovered"]
    search_fields = ["number__exact", "=member__code"]
    list_filter = ["status"]


class CloseOutSumAdmin(RegisterAdmin):
    about = _("All that a defaulter's account held and owed, as one sum.")
    columns = ["default", "account", "collateral", "amount"]
    search_fields = ["account__code"]


class ShareAdmin(RegisterAdmin):
    about = _("What each bearer gave in each layer of a waterfall.")
    columns = ["default", "layer", "member", "account", "amount", "returned"]
    more_facts = ["held"]
    search_fields = ["=member__code"]
    list_filter = ["layer"]


class RecoveryAdmin(RegisterAdmin):
    about = _("Money got back from defaulters.")
    columns = ["number", "default", "at", "amount", "account", "reference"]
    search_fields = ["number__exact", "reference"]


SECTIONS = {
    _("Default management"): {
        StandingChange: StandingChangeAdmin,
        StressTest: StressTestAdmin,
        BalancingTrade: BalancingTradeAdmin,
        Porting: PortingAdmin,
        Default: DefaultAdmin,
        CloseOutSum: CloseOutSumAdmin,
        Share: ShareAdmin,
        Recovery: RecoveryAdmin,
    }
}
