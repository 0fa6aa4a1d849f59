"""The daily run, its proposals, and overrides. Only the house sees any."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, NamedTuple

from django.db.models import QuerySet
from pydantic import Field

from clearing.commands.path.terms import CodeOf, Number, Terms
from clearing.queries.scope import visible
from clearing.rules.parameters import KeyTerm, RateBand
from portal.api.operations import Action, Call, Read
from portal.api.paging import DatedPage, Detail, Listing, Page, TimedPage
from portal.api.resources.risk import MovedLimits
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape
from portal.hold_wording import hold_text
from risk.commands.overrides import ApproveOverride, DeclineOverride, ProposeOverride, WithdrawOverride
from risk.commands.proposals import ApproveProposals, RejectProposals
from risk.commands.runs import RepeatRun, StartRun
from risk.models import DailyRun, Override, Proposal
from risk.queries import runs
from risk.queries.effects import LimitEffect, effect_on_limits
from risk.rules.assessment import Hold
from risk.rules.proposals import as_parameters


class ProposedParameters(NamedTuple):
    price: Decimal
    price_date: date
    rates: list[Decimal]
    limits: list[Decimal]
    band: list[Decimal]
    carry: list[KeyTerm]
    places: int | None
    repo_discount: Decimal | None
    repo_band: list[RateBand]
    rollover_rate: Decimal | None


class HeldBecause(NamedTuple):
    code: str
    message: str


class EffectOnLimits(NamedTuple):
    """`outdated` are the assets that have had newer parameters published. To replace those, approve with `as_of`."""

    as_of: int
    outdated: list[str]
    accounts: list[LimitEffect]


class RecordedEffect(NamedTuple):
    accounts: list[LimitEffect]


class StartedRun(NamedTuple):
    run: int


class ApprovedProposals(NamedTuple):
    published: int
    warned: list[str]
    cancelled: int


class RejectedProposals(NamedTuple):
    rejected: int


class ProposedOverride(NamedTuple):
    override: int


_DECISION = ("status", "decided_at", "decided_by", "reason")
_CHANGES = ("split", "price_change", "rate_change", "band_change", "carry_change")

RUN = register_shape(
    "DailyRun",
    DailyRun,
    ("number", "date", "is_timetabled", "assets", "at", "started_by", "status", "finished_at", "error"),
    **{status: field_of(int) for status in Proposal.Status.values},
)
PROPOSAL = register_shape(
    "Proposal",
    Proposal,
    ("id", "run", "asset", *_DECISION, *_CHANGES, "causes"),
    parameters=field_of(ProposedParameters | None),
    held_because=field_of(HeldBecause | None),
    workings=field_of(dict[str, Any]),
)
OVERRIDE = register_shape(
    "Override",
    Override,
    ("number", "at", "proposed_by", "asset", *_DECISION, "answer"),
    is_in_force=field_of(bool),
    parameters=field_of(ProposedParameters, source="proposed"),
)


class RunFilter(DatedPage):
    status: DailyRun.Status | None = None


class ProposalFilter(Page):
    run: Number | None = None
    asset: CodeOf | None = None
    status: Proposal.Status | None = None


class OverrideFilter(TimedPage):
    asset: CodeOf | None = None
    status: Override.Status | None = None


class Selected(Terms):
    assets: Annotated[
        str, Field(pattern=r"^[A-Za-z0-9_.,-]*$", description="Codes, with commas between. With none, all that wait.")
    ] = ""


def list_runs(call: Call) -> QuerySet[DailyRun]:
    """With the number of proposals in each status. No `assets` means every computed asset."""
    return runs.with_counts(visible(DailyRun, call.caller))


def list_proposals(call: Call) -> QuerySet[Proposal]:
    """One for each asset of a run. `price_change` is in per cent and allows for a split; the others are in points."""
    return visible(Proposal, call.caller)


def list_overrides(call: Call) -> QuerySet[Override]:
    return runs.with_force(visible(Override, call.caller))


def run_effect(call: Call) -> EffectOnLimits:
    """What approving these waiting proposals now would do to each level-1 account."""
    chosen = runs.waiting_in(call.subject)
    if call.query.assets:
        chosen = chosen.filter(asset__in=call.query.assets.split(","))
    outdated = runs.republished(list(chosen.values_list("asset", flat=True)), call.subject.finished_in or 0)
    return EffectOnLimits(runs.last_publication(), outdated, runs.effect_of(call.present, chosen))


def run_recorded_effect(call: Call) -> RecordedEffect:
    """What publishing all of the run would have done, at the moment that it finished."""
    return RecordedEffect(runs.recorded_effect(call.subject))


def override_effect(call: Call) -> EffectOnLimits:
    """What publishing its figures now would do to each level-1 account."""
    row: Override = call.subject
    accounts = effect_on_limits(call.present, [as_parameters(row.asset_id, row.proposed)])
    return EffectOnLimits(runs.last_publication(), runs.republished([row.asset_id], row.journal), accounts)


def _spell_out(call: Call, proposals: list[Any]) -> None:
    for each in proposals:
        each.parameters = each.proposed if each.figures else None
        each.held_because = each.hold and HeldBecause(each.hold["code"], hold_text(Hold.model_validate(each.hold)))


routes = Routes("Daily run")
_runs, _overrides = Listing(list_runs, RUN, RunFilter), Listing(list_overrides, OVERRIDE, OverrideFilter)
routes.add("runs/", "runs", _runs, Action("start_run", StartRun, StartedRun))
run = routes.under("runs/<int:run>/", "run", among(DailyRun))
run("", Detail("get_run", _runs))
run("effect", Read(run_effect, Selected))
run("recorded-effect", Read(run_recorded_effect))
run("approve", Action("approve_proposals", ApproveProposals, ApprovedProposals))
run("reject", Action("reject_proposals", RejectProposals, RejectedProposals))
run("repeat", Action("repeat_run", RepeatRun, StartedRun))
routes.add("proposals/", "proposals", Listing(list_proposals, PROPOSAL, ProposalFilter, enrich=_spell_out))

routes.add("overrides/", "overrides", _overrides, Action("propose_override", ProposeOverride, ProposedOverride))
override = routes.under("overrides/<int:override>/", "override", among(Override))
override("", Detail("get_override", _overrides))
override("effect", Read(override_effect))
override("approve", Action("approve_override", ApproveOverride, MovedLimits))
override("decline", Action("decline_override", DeclineOverride))
override("withdraw", Action("withdraw_override", WithdrawOverride))
