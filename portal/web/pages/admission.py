"""A member's admission: its category, what that asks of it, and each change of its standing (CR 4, 5, 7.4-7.6)."""

from django.http import HttpResponseBase
from django.utils.translation import gettext

from clearing.models import Member, StandingChange
from clearing.queries.admission import firm_of
from clearing.queries.scope import visible
from clearing.rules.admission import AMOUNTS, requirements
from clearing.rules.phrases import fill, keep
from portal.admin.access import url_of
from portal.admin.pages.members import MemberAdmin
from portal.web.access import Audience, Visit, own_or_404, page
from portal.web.shell import show
from portal.web.tables.admission import StandingChanges
from portal.web.tables.listing import Listing


@page(Audience.FIRMS)
def own_standing(visit: Visit) -> HttpResponseBase:
    return _standing(visit, visit.caller.member or "")


@page()
def standing(visit: Visit, code: str) -> HttpResponseBase:
    return _standing(visit, code)


def _standing(visit: Visit, code: str) -> HttpResponseBase:
    firm = own_or_404(visit, Member, code)
    asked = requirements(firm.usual_category, firm_of(firm))
    changes = visible(StandingChange, visit.caller).filter(member=firm)
    forms = MemberAdmin.row_forms.items()
    context = {
        "firm": firm,
        "restriction": firm.restriction and gettext(firm.restriction),
        "requirements": [(each, fill(each.asks, keep(AMOUNTS), gettext)) for each in asked],
        "steps": [
            (form.title, url_of(Member, word, code))
            for word, form in forms
            if form.allows(visit.caller) and form.suits(firm)
        ],
        "changes": Listing(visit, "changes", StandingChanges, changes, 10),
    }
    return show(visit, "standing", context)
