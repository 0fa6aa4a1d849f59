"""For `verify`: what runs and overrides say that they published is what was published."""

from collections.abc import Iterator

from django.db.models import Exists, F, OuterRef

from clearing.models import ParameterSet
from clearing.rules.roles import SYSTEM
from risk.models import Override, Proposal


def audit_runs() -> Iterator[str]:
    origin = ParameterSet.Origin
    proposals = Proposal.objects.filter(status=Proposal.Status.PUBLISHED)
    overrides = Override.objects.filter(status=Override.Status.PUBLISHED)
    its_own = ParameterSet.objects.filter(asset=OuterRef("asset"), journal=OuterRef("decided_in"))
    as_proposed = its_own.filter(origin=origin.COMPUTED, price=OuterRef("price"), s1=OuterRef("s1"))
    for proposal in proposals.filter(~Exists(as_proposed))[:1]:
        yield f"Run {proposal.run_id} has {proposal.asset_id} as published, but no publication has its figures."
    for override in overrides.filter(~Exists(its_own.filter(origin=origin.OVERRIDDEN)))[:1]:
        yield f"Override {override.number} is approved, but was not published."
    for override in overrides.filter(decided_by=F("proposed_by")).exclude(decided_by=SYSTEM)[:1]:
        yield f"Override {override.number} was approved by the person who proposed it."
    for kind, decided in ((origin.COMPUTED, proposals), (origin.OVERRIDDEN, overrides)):
        its_cause = decided.filter(asset=OuterRef("asset"), decided_in=OuterRef("journal"))
        for row in ParameterSet.objects.filter(~Exists(its_cause), origin=kind)[:1]:
            yield f"The parameters of {row.asset_id} in journal number {row.journal} come from no run or override."
