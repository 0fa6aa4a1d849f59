"""The quarterly disclosures."""

from collections.abc import Sequence

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.admin.pages.base import Link, RegisterAdmin
from reports.models import Disclosure


class DisclosureAdmin(RegisterAdmin):
    about = _("Each quarter's resources, stress results, margin and volumes, summed for the public.")
    columns = ["number", "quarter", "status", "at", "requested_by", "published_at"]
    more_facts = ["date_to", "journal", "published_by"]
    search_fields = ["number__exact", "=quarter"]
    list_filter = ["status"]

    def related(self, row: Disclosure) -> Sequence[Link]:
        return [Link(_("Its figures and files"), reverse("disclosure", args=[row.number]))]


SECTIONS = {_("Risk"): {Disclosure: DisclosureAdmin}}
