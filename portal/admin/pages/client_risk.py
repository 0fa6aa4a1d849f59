"""Multipliers on accounts' risk ranges, and members' thresholds and alerts."""

from django.utils.translation import gettext_lazy as _

from clearing.models.client_risk import Alert, Multiplier, Thresholds
from portal.admin.forms.client_risk import MultiplierForm
from portal.admin.lists import DayFilter
from portal.admin.pages.base import RegisterAdmin


class MultiplierAdmin(RegisterAdmin):
    about = _("Every setting. Of each party's last to have taken effect, the greatest is in force.")
    columns = ["journal", "at", "account", "asset", "factor", "party", "effective"]
    search_fields = ["=account__code", "=account__member__code", "=asset__code"]
    list_filter = [DayFilter, "party", "asset"]
    add_form = MultiplierForm


class ThresholdsAdmin(RegisterAdmin):
    about = _("The limit uses at which members have asked to be alerted. A member's default has no account.")
    columns = ["key", "member", "account", "per_cents"]
    search_fields = ["=member__code", "=account__code"]


class AlertAdmin(RegisterAdmin):
    about = _("Each time that an account reached one of a member's thresholds.")
    columns = ["id", "at", "member", "account", "threshold", "use", "planned_limit", "cleared_at"]
    more_facts = ["journal"]
    search_fields = ["=member__code", "=account__code"]
    list_filter = [DayFilter]


SECTIONS = {_("Client risk"): {Multiplier: MultiplierAdmin, Thresholds: ThresholdsAdmin, Alert: AlertAdmin}}
