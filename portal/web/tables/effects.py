"""What other risk parameters would do to each member's limit."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.web.tables.columns import Code, Figure, Limit, badge
from portal.web.tables.listing import Table
from risk.queries.effects import LimitEffect


def _verdict(effect: LimitEffect) -> str:
    if effect.goes_negative:
        return gettext("Goes negative")
    return gettext("Stays negative") if effect.planned_after < 0 else ""


class LimitEffects(Table):
    member = Code(_("Member"))
    account = Code(_("Account"), route="account")
    limit_before = Limit(_("Limit before"))
    limit_after = Limit(_("Limit after"))
    planned_before = Limit(_("Planned before"))
    planned_after = Limit(_("Planned after"))
    change = Figure(_("Its change"), signed=True, blank_zero=True)
    cancelled = Figure(_("Offers lost"), places=0, blank_zero=True)
    goes_negative = Code(_("Outcome"))

    def render_goes_negative(self, record: LimitEffect) -> str:
        return badge(verdict, "failed" if record.goes_negative else "stale") if (verdict := _verdict(record)) else ""

    def value_goes_negative(self, record: LimitEffect) -> str:
        return _verdict(record)
