"""Porting a segregated client: its application, the recipient's consent, and the house's step (CR 20)."""

from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext

from clearing.commands.portings import ExecutePorting, WithdrawPorting
from clearing.models import Porting
from clearing.queries.portings import check_ready
from clearing.queries.scope import visible
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Power
from portal.portings import porting_effect
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import act
from portal.web.forms.base import form_page
from portal.web.forms.portings import ApplicationForm, ConsentForm, DeclineForm
from portal.web.shell import show
from portal.web.tables.listing import Listing
from portal.web.tables.portings import Links, Moves, Portings


@page(Audience.DEALING)
def portings(visit: Visit) -> HttpResponseBase:
    rows = visible(Porting, visit.caller).select_related("client")
    return show(visit, "portings", {"portings": Listing(visit, "portings", Portings, rows)})


@page(Audience.DEALING)
def porting(visit: Visit, number: int) -> HttpResponseBase:
    caller, found = visit.caller, own_or_404(visit, Porting, number)
    effect = porting_effect(visit.present, caller, found)
    context = {
        "porting": found,
        "effect": effect,
        "answers": caller.acts_for(found.recipient_id),
        "withdraws": caller.is_house or (caller.member == found.member_id and not found.is_by_house),
        "moving": Listing(visit, "moving", Moves, effect.moving, 20),
        "links": Listing(visit, "links", Links, effect.links, 10),
    }
    if caller.is_house and found.status == Porting.Status.CONSENTED:
        try:
            check_ready(visit.present, found)
        except Refusal as refusal:
            context["obstacle"] = refusal
    return show(visit, "porting", context)


@page(Audience.DEALING, Power.KEEP_ACCOUNTS, FORM)
def apply(visit: Visit) -> HttpResponseBase:
    form = ApplicationForm(visit)
    if (result := form.send()) is not None:
        form.confirm(gettext("The recipient is asked for its consent."))
        return redirect("porting", result["porting"])
    context = {
        "form": form,
        "title": gettext("Enter an application for porting"),
        "lead": gettext("Until it ends, the recipient sees the client's positions and collateral."),
        "button": gettext("Enter it"),
        "cancel": reverse("portings"),
    }
    return show(visit, "form", context)


@page(Audience.DEALING, Power.KEEP_ACCOUNTS, FORM)
def consent(visit: Visit, number: int) -> HttpResponseBase:
    own_or_404(visit, Porting, number)
    return form_page(
        ConsentForm(visit, {"porting": number}),
        title=gettext("Consent to a porting"),
        lead=gettext("The client's obligations become yours when the clearing house makes the step."),
        button=gettext("Consent"),
        done=gettext("The consent is given."),
        to=reverse("porting", args=[number]),
    )


@page(Audience.DEALING, Power.KEEP_ACCOUNTS, FORM)
def decline(visit: Visit, number: int) -> HttpResponseBase:
    own_or_404(visit, Porting, number)
    return form_page(
        DeclineForm(visit, {"porting": number}),
        title=gettext("Decline a porting"),
        lead=gettext("Both members read the reason."),
        button=gettext("Decline"),
        done=gettext("The porting is declined."),
        to=reverse("porting", args=[number]),
    )


@page(Audience.DEALING, Power.KEEP_ACCOUNTS, ACTION)
def withdraw(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The application is withdrawn."), WithdrawPorting, porting=number)


@page(Audience.HOUSE, Power.OPERATE, ACTION)
def execute(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The client is ported."), ExecutePorting, porting=number)
