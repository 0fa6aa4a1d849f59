"""What an override starts from, and who last took an asset out of the daily run."""

from typing import Any

from django.db.models import Q

from clearing.models import Asset, ParameterSet
from risk.models import Override, Proposal, StaticVersion
from risk.rules.assessment import Proposed
from risk.rules.proposals import as_proposed
from risk.rules.static_parameters import resolve


def last_proposal(asset: str) -> Proposal | None:
    return Proposal.objects.filter(asset=asset).order_by("-run_id").first()


def computed_beside(override: Override) -> Proposal | None:
    """The newest while the override waits, since its approver must see that."""
    proposals = Proposal.objects.filter(asset=override.asset_id).order_by("-run_id")
    return (proposals.filter(run__finished_in__lt=override.decided_in) if override.decided_in else proposals).first()


def starting_figures(asset: str) -> Proposed | None:
    """Its waiting proposal's; or else those that stand, as they were before any widening."""
    if (proposal := last_proposal(asset)) and proposal.status == Proposal.Status.WAITING:
        return proposal.proposed
    row = last_unwidened(asset)
    return as_proposed(row.parameters, row.price_date) if row else None


def last_unwidened(asset: str) -> ParameterSet | None:
    rows = ParameterSet.objects.filter(asset=asset).exclude(origin=ParameterSet.Origin.WIDENED)
    return rows.order_by("-journal").first()


def switched_off_in(asset: str) -> int | None:
    """The journal number of the static parameters that last stopped its being computed."""
    kind = Asset.objects.get(code=asset).kind
    layers: dict[str | None, dict[str, Any]] = {None: {}, asset: {}}
    was_computed, number = resolve(kind).is_computed, None
    for version in StaticVersion.objects.filter(Q(asset=asset) | Q(kind=kind)).order_by("journal"):
        layers[version.asset_id] = {name: each for name, each in version.values.items() if name == "is_computed"}
        is_computed = resolve(kind, *layers.values()).is_computed
        if was_computed and not is_computed:
            number = version.journal
        was_computed = is_computed
    return number
