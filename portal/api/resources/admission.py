"""A member's particulars and standing (CR 4, 5, 7.4-7.6)."""

from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from clearing.commands import admission
from clearing.commands.path.terms import CodeOf
from clearing.models import Member, StandingChange
from clearing.queries.admission import firm_of
from clearing.queries.scope import visible
from clearing.rules.admission import requirements
from portal.api.operations import Action, Call, Read
from portal.api.paging import Listing, TimedPage
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape

CHANGE = register_shape(
    "StandingChange",
    StandingChange,
    ("member", "number", "at", "kind", "status", "category"),
    reason=field_of(str, source="reason_in_words"),
)


class AdmissionRequirement(NamedTuple):
    """`is_met` is null until the member's particulars are recorded."""

    code: str
    clause: str
    is_met: bool | None


class Admission(NamedTuple):
    """`usual_category` is the one that it has when it is not restricted. Only the house is given its `group`."""

    member: str
    usual_category: str
    is_restricted: bool
    group: str
    business: str
    own_funds: Decimal | None
    agency: str
    rating: str
    is_parents_rating: bool
    metal_accounts: list[str]
    requirements: list[AdmissionRequirement]


class StandingChangeFilter(TimedPage):
    member: CodeOf | None = None


def get_admission(call: Call) -> Admission:
    firm: Member = call.subject
    asked = requirements(firm.usual_category, firm_of(firm))
    return Admission(
        firm.code,
        firm.usual_category,
        firm.is_restricted,
        firm.group if call.caller.is_house else "",
        firm.business,
        firm.own_funds,
        firm.agency,
        firm.rating,
        firm.is_parents_rating,
        firm.metal_accounts,
        [AdmissionRequirement(each.code, each.clause, each.is_met) for each in asked],
    )


def list_standing_changes(call: Call) -> QuerySet[StandingChange]:
    return visible(StandingChange, call.caller)


routes = Routes("Admission")
routes.add("standing-changes/", "standing-changes", Listing(list_standing_changes, CHANGE, StandingChangeFilter))
member = routes.under("members/<str:member>/", "member", among(Member))
member("admission", Read(get_admission))
member("particulars", Action("record_particulars", admission.RecordParticulars))
member("downgrade", Action("downgrade_member", admission.DowngradeMember))
member("lift-restriction", Action("lift_member_restriction", admission.LiftMemberRestriction))
member("terminate", Action("terminate_member", admission.TerminateMember))
