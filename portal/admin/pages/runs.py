"""The daily run's registers. They are decided on its own pages, which show the effect on limits."""

from collections.abc import Sequence

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.admin.lists import DayFilter, by_day
from portal.admin.pages.base import Link, RegisterAdmin
from risk.models import DailyRun, Override, Proposal

_ITS_PAGE = _("Its page in the portal")


class RunAdmin(RegisterAdmin):
    about = _("Each calculation of risk parameters, by the timetable or by a person.")
    columns = ["number", "date", "at", "started_by", "is_timetabled", "status", "finished_at"]
    more_facts = ["assets", "error", "journal"]
    search_fields = ["=number", "started_by"]
    list_filter = [by_day("date"), "status"]

    def related(self, row: DailyRun) -> Sequence[Link]:
        return [Link(_ITS_PAGE, reverse("run", args=[row.number]))]


class ProposalAdmin(RegisterAdmin):
    about = _("What each run made of each asset, and what became of it.")
    columns = ["asset", "run", "price", "s1", "price_change", "rate_change", "status", "decided_by"]
    more_facts = ["causes", "hold", "figures", "decided_at", "reason"]
    search_fields = ["=asset__code", "=run__number"]
    list_filter = ["status"]

    def related(self, row: Proposal) -> Sequence[Link]:
        return [Link(_ITS_PAGE, reverse("proposal", args=[row.pk]))]


class OverrideAdmin(RegisterAdmin):
    about = _("Figures that two people set in place of the computed ones.")
    columns = ["number", "at", "asset", "proposed_by", "reason", "status", "decided_by"]
    more_facts = ["figures", "decided_at", "answer", "journal"]
    search_fields = ["=number", "=asset__code", "reason"]
    list_filter = [DayFilter, "status"]

    def related(self, row: Override) -> Sequence[Link]:
        return [Link(_ITS_PAGE, reverse("override", args=[row.number]))]


SECTIONS = {_("Daily run"): {DailyRun: RunAdmin, Proposal: ProposalAdmin, Override: OverrideAdmin}}
