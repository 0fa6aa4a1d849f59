"""The demo's fire drill. A real market has no such pages."""

from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect

from clearing.rules.roles import Power
from portal.demo import drill
from portal.demo.guard import is_demo
from portal.web.access import ACTION, Audience, Visit, page
from portal.web.actions import back, tell_refusal
from portal.web.shell import show

_PARTS = {
    "deadline": drill.pass_the_deadline,
    "declare": drill.declare_as_colleague,
    "consent": drill.apply_and_consent,
}


@page(Audience.HOUSE)
def steps(visit: Visit) -> HttpResponseBase:
    if not is_demo(visit.present.market):
        return redirect("console")
    return show(visit, "drill", {"shock": drill.SHOCK_BASIS_POINTS // 100})


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def play(visit: Visit) -> HttpResponseBase:
    """With no `part`, it starts a new drill."""
    if not is_demo(visit.present.market):
        raise Http404
    members, part = drill.drill_members(visit.present), _PARTS.get(visit.POST.get("part", ""))
    refusal = (
        part(members[-1], visit.caller.login) if part and members else drill.start(visit.present, visit.caller.login)
    )
    if refusal:
        tell_refusal(visit, refusal)
    return back(visit) if refusal or part else HttpResponseClientRedirect(reverse("drill"))
