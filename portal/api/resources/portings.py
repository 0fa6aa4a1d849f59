"""Porting a segregated client to another clearing member (CR 20)."""

from typing import NamedTuple

from django.db.models import QuerySet

from clearing.commands import portings
from clearing.commands.path.terms import CodeOf
from clearing.models import Porting
from clearing.queries.scope import visible
from portal.api.operations import Action, Call, Read
from portal.api.paging import Detail, Listing, TimedPage
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape
from portal.portings import PortingEffect, porting_effect

PORTING = register_shape(
    "Porting",
    Porting,
    ("number", "at", "member", "recipient", "reference", "status", "consented_at", "ended_at", "reason", "contracts"),
    client=field_of(str, source="client.code"),
    client_name=field_of(str, source="client.name"),
    client_tax_number=field_of(str, source="client.tax_number"),
)


class AppliedForPorting(NamedTuple):
    porting: int


class Ported(NamedTuple):
    contracts: int


class PortingFilter(TimedPage):
    member: CodeOf | None = None
    recipient: CodeOf | None = None
    status: Porting.Status | None = None


def list_portings(call: Call) -> QuerySet[Porting]:
    """A member finds those from it, and those to it."""
    return visible(Porting, call.caller).select_related("client")


def get_porting_effect(call: Call) -> PortingEffect:
    return porting_effect(call.present, call.caller, call.subject)


_portings = Listing(list_portings, PORTING, PortingFilter)

routes = Routes("Porting")
routes.add("portings/", "portings", _portings, Action("apply_for_porting", portings.ApplyForPorting, AppliedForPorting))
porting = routes.under("portings/<int:porting>/", "porting", among(Porting))
porting("", Detail("get_porting", _portings))
porting("effect", Read(get_porting_effect))
porting("consent", Action("consent_to_porting", portings.ConsentToPorting))
porting("decline", Action("decline_porting", portings.DeclinePorting))
porting("withdraw", Action("withdraw_porting", portings.WithdrawPorting))
porting("execute", Action("execute_porting", portings.ExecutePorting, Ported))
