"""The daily run: what it proposes, what that would do to limits, and the risk staff's decision."""

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext

from clearing.models import ParameterSet
from clearing.queries.scope import visible
from clearing.rules.roles import Power
from portal.hold_wording import hold_text
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import attempt, tell_of_limits
from portal.web.forms.base import form_page
from portal.web.forms.runs import ApproveProposalsForm, RejectProposalsForm, StartRunForm
from portal.web.shell import show
from portal.web.side_by_side import side_by_side
from portal.web.tables import runs as tables
from portal.web.tables.effects import LimitEffects
from portal.web.tables.listing import Listing
from portal.workings import derived_rows, working_rows
from risk.commands.runs import RepeatRun
from risk.models import DailyRun, Override, Proposal
from risk.queries import runs as queries
from risk.rules.assessment import Hold
from risk.rules.proposals import as_parameters

PER_PAGE = 25


@page(Audience.HOUSE)
def runs(visit: Visit) -> HttpResponseBase:
    overrides = queries.with_force(visible(Override, visit.caller))
    context = {
        "runs": Listing(visit, "runs", tables.Runs, queries.with_counts(visible(DailyRun, visit.caller)), 15),
        "overrides": Listing(visit, "overrides", tables.Overrides, overrides, 15),
        "computed": len(queries.computed_assets()),
        "next_at": queries.next_calculation_time(visit.present),
    }
    return show(visit, "runs", context)


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def start(visit: Visit) -> HttpResponseBase:
    form = StartRunForm(visit)
    if (result := form.send()) is not None:
        form.confirm(gettext("The run has begun."))
        return redirect("run", result["run"])
    context = {
        "title": gettext("Calculate now"),
        "lead": gettext("What is within tolerance is published at once. The evening's run is made all the same."),
        "button": gettext("Calculate"),
    }
    return show(visit, "form", {"form": form, "cancel": reverse("runs"), **context})


@page(Audience.HOUSE)
def run(visit: Visit, number: int) -> HttpResponseBase:
    row = get_object_or_404(queries.with_counts(visible(DailyRun, visit.caller)).defer(None), pk=number)
    proposals, waiting = row.proposal_set.defer("workings", "figures"), _waiting(row)
    table = tables.WaitingToChoose if visit.caller.may(Power.SET_RISK) else tables.Waiting
    effects = queries.effect_of(visit.present, waiting) if waiting.exists() else []
    context = {
        "run": row,
        "counts": [(each.label, getattr(row, each)) for each in Proposal.Status],
        "marks_at": queries.next_mark_to_market(visit.present),
        "waiting": Listing(visit, "waiting", table, waiting, PER_PAGE),
        "held": Listing(visit, "held", tables.Held, _held(row), 10),
        "decided": Listing(visit, "decided", tables.Decided, proposals.exclude(status__in=Proposal.OPEN), PER_PAGE),
        "effects": Listing(visit, "effects", LimitEffects, effects, 10),
        "recorded": Listing(visit, "recorded", LimitEffects, queries.recorded_effect(row), 10),
    }
    return show(visit, "run", context)


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def repeat(visit: Visit, number: int) -> HttpResponseBase:
    if (result := attempt(visit, RepeatRun, run=number)) is None:
        return redirect("run", number)
    messages.success(visit, gettext("The run has begun."))
    return redirect("run", result["run"])


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def choose(visit: Visit, number: int) -> HttpResponseBase:
    """Ticked boxes become one parameter, which the tables of the next page keep."""
    row = own_or_404(visit, DailyRun, number)
    if not (assets := visit.POST.getlist("asset")):
        messages.warning(visit, gettext("Tick the assets first."))
        return redirect("run", row.number)
    address = reverse("reject-proposals" if "reject" in visit.POST else "approve-proposals", args=[row.number])
    return redirect(f"{address}?{urlencode({'assets': ','.join(assets)})}")


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def approve(visit: Visit, number: int) -> HttpResponseBase:
    row = own_or_404(visit, DailyRun, number)
    form = ApproveProposalsForm(visit, {"run": row.number})
    if (result := form.send()) is not None:
        form.confirm(gettext("Assets published: {published}.").format(**result))
        tell_of_limits(visit, result)
        return redirect("run", row.number)
    chosen = _waiting(row)
    if "assets" in visit.GET:
        chosen = chosen.filter(asset__in=_named(visit))
    if "current" in visit.GET:
        chosen = chosen.filter(is_outdated=False)  # type: ignore[misc]
    is_outdated = dict(chosen.values_list("asset", "is_outdated"))  # type: ignore[misc]
    effects = queries.effect_of(visit.present, chosen)
    context = {
        "run": row,
        "form": form,
        "count": len(is_outdated),
        "assets": ",".join(is_outdated) if visit.GET.keys() & {"assets", "current"} else "",
        "outdated": sum(is_outdated.values()),
        "as_of": queries.last_publication(),
        "negative": sum(each.goes_negative for each in effects),
        "cancelled": sum(each.cancelled for each in effects),
        "chosen": Listing(visit, "proposals", tables.Chosen, chosen, PER_PAGE),
        "effects": Listing(visit, "effects", LimitEffects, effects, 10),
    }
    return show(visit, "approve_proposals", context)


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def reject(visit: Visit, number: int) -> HttpResponseBase:
    row, assets = own_or_404(visit, DailyRun, number), visit.GET.get("assets", "")
    if "held" in visit.GET:
        return _leave_held(visit, row)
    keep = gettext("These keep the parameters that stand: {assets}.").format(assets=", ".join(_named(visit)))
    return form_page(
        RejectProposalsForm(visit, {"run": row.number}, initial={"assets": assets}),
        title=gettext("Reject proposals of run {run}").format(run=row.number),
        lead=keep if assets else gettext("Every asset that waits keeps the parameters that stand."),
        button=gettext("Reject"),
        done=lambda result: gettext("Proposals rejected: {rejected}.").format(**result),
        to=reverse("run", args=[row.number]),
    )


def _leave_held(visit: Visit, run: DailyRun) -> HttpResponseBase:
    """A whole market's listing has hundreds that never trade."""
    held = list(_held(run).values_list("asset", flat=True))
    if not held:  # with no assets, the form would reject all that wait
        return redirect("run", run.number)
    lead = gettext("Held assets that keep the parameters that stand: {count}. The next run tries them again.")
    return form_page(
        RejectProposalsForm(visit, {"run": run.number}, initial={"assets": ",".join(held)}),
        title=gettext("Leave the held as they stand"),
        lead=lead.format(count=len(held)),
        button=gettext("Leave the held as they stand"),
        done=lambda result: gettext("Proposals rejected: {rejected}.").format(**result),
        to=reverse("run", args=[run.number]),
    )


@page(Audience.HOUSE)
def proposal(visit: Visit, number: int) -> HttpResponseBase:
    row = get_object_or_404(visible(Proposal, visit.caller).select_related("asset", "run"), pk=number)
    proposed = as_parameters(row.asset_id, row.proposed) if row.figures else None
    publications = ParameterSet.objects.filter(asset=row.asset_id).order_by("-journal")
    stood = publications.filter(journal=row.compared_with or 0).first()
    newer = publications.filter(journal__gt=row.run.finished_in or 0).first() if row.status in Proposal.OPEN else None
    columns = [
        (gettext("Stood at the run"), stood.parameters if stood else None),
        (gettext("Stands now"), newer.parameters if newer else None),
        (gettext("Computed"), proposed),
    ]
    derived = derived_rows(proposed, row.workings, visit.present.published.parameters.get("USD")) if proposed else []
    context = {
        "proposal": row,
        "causes": tables.cause_badges(row),
        "hold": hold_text(Hold.model_validate(row.hold)) if row.hold else "",
        "newer": newer,
        "sheet": side_by_side(columns),
        "workings": [*working_rows(row.workings), *derived],
    }
    return show(visit, "proposal", context)


def _waiting(run: DailyRun) -> QuerySet[Proposal]:
    return queries.waiting_in(run).defer("workings", "figures")


def _held(run: DailyRun) -> QuerySet[Proposal]:
    """Those whose old parameters stand come first: the others are worth nothing in any limit."""
    held = run.proposal_set.filter(status=Proposal.Status.HELD).defer("workings", "figures")
    return held.alias(is_unpublished=Q(compared_with=None)).order_by("is_unpublished", "asset_id")


def _named(visit: Visit) -> list[str]:
    return [code for code in visit.GET.get("assets", "").split(",") if code in visit.present.published.decimals]
