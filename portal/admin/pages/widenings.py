"""Widenings during the day, and their alerts. Both are decided in the portal."""

from django.utils.translation import gettext_lazy as _

from portal.admin.lists import DayFilter
from portal.admin.pages.base import RegisterAdmin
from risk.models import BandAlert, Widening


class WideningAdmin(RegisterAdmin):
    about = _("Each move of a band's bound during the day, and of the risk ranges with it.")
    columns = ["journal", "at", "asset", "side", "term", "points", "risk_after", "is_automatic"]
    more_facts = ["reason", "base", "shift", "x_pr", "risk_before", "bound_before", "bound_after"]
    search_fields = ["=asset__code", "reason"]
    list_filter = [DayFilter, "is_automatic"]


class BandAlertAdmin(RegisterAdmin):
    about = _("Best prices that are, or stayed, near a bound.")
    columns = ["id", "since", "asset", "side", "term", "best", "level", "status"]
    more_facts = ["members", "units", "broad_since", "raised_at", "left_at", "ended_at", "login", "reason", "journal"]
    search_fields = ["=asset__code", "reason"]
    list_filter = ["status"]


SECTIONS = {_("Risk"): {Widening: WideningAdmin, BandAlert: BandAlertAdmin}}
