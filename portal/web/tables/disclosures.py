"""The house's disclosures."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from portal.web.tables.columns import Code, Day, Moment, Status, link_to
from portal.web.tables.listing import Table
from reports.models import Disclosure


class Disclosures(Table):
    searched = ("number", "quarter", "requested_by")

    quarter = Code(_("Quarter"), linkify=link_to("disclosure", "number"))
    number = Code(_("No."))
    status = Status(_("Status"), dict(Disclosure.Status.choices))
    date_to = Day(_("Figures up to"))
    at = Moment(_("Prepared"))
    requested_by = Code(_("By"))
    published_at = Moment(pgettext_lazy("disclosure", "Published"))
    published_by = Code(_("Published by"))
