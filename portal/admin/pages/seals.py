"""The journal's seals."""

from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.admin.cells import Cell, code
from portal.admin.pages.base import RegisterAdmin
from reports.models import JournalSeal


class SealAdmin(RegisterAdmin):
    about = _("Each past day's signed hash of the journal, chained to the day before. Keep the newest somewhere else.")
    columns = [
        "date",
        "entries",
        Cell(_("SHA-256"), lambda row: code(row.sha256)),
        Cell(_("key"), lambda row: code(row.fingerprint)),
    ]
    more_facts = [
        Cell(_("public key"), lambda row: code(row.public_key)),
        Cell(_("signature"), lambda row: code(row.signature)),
    ]
    search_fields = ["^sha256"]
    ordering = ["-date"]

    def row_title(self, row: JournalSeal) -> str:
        return gettext("Seal of {date}").format(date=date_format(row.date))


SECTIONS = {_("Books"): {JournalSeal: SealAdmin}}
