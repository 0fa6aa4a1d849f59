"""Overrides: one of the risk staff proposes other figures, and another approves them."""

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext, pgettext

from clearing.models import ParameterSet
from clearing.queries.scope import visible
from clearing.rules.parameters import RiskParameters
from clearing.rules.roles import Power
from portal.hold_wording import hold_text
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import act, tell_of_limits, tell_refusal
from portal.web.forms.base import form_page
from portal.web.forms.runs import ApproveOverrideForm, DeclineOverrideForm, OverriddenAssetForm, OverrideForm
from portal.web.shell import show
from portal.web.side_by_side import side_by_side
from portal.web.tables.effects import LimitEffects
from portal.web.tables.listing import Listing
from portal.web.tables.runs import override_state
from risk.commands.overrides import WithdrawOverride
from risk.models import Override, Proposal
from risk.queries.effects import effect_on_limits
from risk.queries.overrides import computed_beside, last_proposal
from risk.queries.runs import last_publication, with_force
from risk.rules.assessment import Hold
from risk.rules.proposals import as_parameters


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def propose(visit: Visit) -> HttpResponseBase:
    which = OverriddenAssetForm(visit, data=visit.GET if "asset" in visit.GET else None)
    if not which.is_valid():
        return show(visit, "override_form", {"which": which})
    asset = which.cleaned_data["asset"]
    form = OverrideForm(visit, {"asset": asset})
    if (result := form.send()) is not None:
        form.confirm(gettext("The override waits for a second person."))
        return redirect("override", result["override"])
    columns = [
        (gettext("Stands now"), visit.present.published.parameters.get(asset)),
        (gettext("Computed"), _computed(last_proposal(asset))),
    ]
    return show(visit, "override_form", {"form": form, "asset": asset, "sheet": side_by_side(columns)})


@page(Audience.HOUSE)
def override(visit: Visit, number: int) -> HttpResponseBase:
    row = get_object_or_404(with_force(visible(Override, visit.caller)), pk=number)
    is_waiting, proposal = row.status == Override.Status.WAITING, computed_beside(row)
    publications = ParameterSet.objects.filter(asset=row.asset_id).order_by("-journal")
    stood = (publications.filter(journal__lt=row.decided_in) if row.decided_in else publications).first()
    figures = as_parameters(row.asset_id, row.proposed)
    columns = [
        (gettext("Stands now") if is_waiting else gettext("Stood before"), stood.parameters if stood else None),
        (gettext("Computed"), _computed(proposal)),
        (pgettext("parameters", "Override"), figures),
    ]
    effects = effect_on_limits(visit.present, [figures]) if is_waiting else []
    context = {
        "override": row,
        "state": override_state(row),
        "is_waiting": is_waiting,
        "is_own": row.proposed_by == visit.caller.login,
        "proposal": proposal,
        "hold": hold_text(Hold.model_validate(proposal.hold)) if proposal and proposal.hold else "",
        "outdated": is_waiting and stood and stood.journal > row.journal,
        "as_of": last_publication(),
        "sheet": side_by_side(columns),
        "effects": Listing(visit, "effects", LimitEffects, effects, 10),
    }
    return show(visit, "override", context)


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def approve(visit: Visit, number: int) -> HttpResponseBase:
    row = own_or_404(visit, Override, number)
    form = ApproveOverrideForm(visit, {"override": row.number})
    if (result := form.send()) is not None:
        form.confirm(gettext("The override is published."))
        tell_of_limits(visit, result)
    elif form.refusal:
        tell_refusal(visit, form.refusal)
    return redirect("override", row.number)


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def decline(visit: Visit, number: int) -> HttpResponseBase:
    row = own_or_404(visit, Override, number)
    return form_page(
        DeclineOverrideForm(visit, {"override": row.number}),
        title=gettext("Decline the override of {asset}").format(asset=row.asset_id),
        button=gettext("Decline"),
        done=gettext("The override is declined."),
        to=reverse("override", args=[row.number]),
    )


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def withdraw(visit: Visit, number: int) -> HttpResponseBase:
    return act(visit, gettext("The override is withdrawn."), WithdrawOverride, override=number)


def _computed(proposal: Proposal | None) -> RiskParameters | None:
    return as_parameters(proposal.asset_id, proposal.proposed) if proposal and proposal.figures else None
