"""How the figures that stand were worked out. Members may know this of what is published, and of nothing else."""

from typing import Any

from django.db.models import Subquery

from clearing.models import ParameterSet
from risk.models import Proposal


def published_workings(asset: str) -> dict[str, Any]:
    """There are none unless a daily run gave the figures. A widening keeps them."""
    ordinary = ParameterSet.objects.filter(asset=asset).exclude(origin=ParameterSet.Origin.WIDENED)
    published = Proposal.objects.filter(
        asset=asset, status=Proposal.Status.PUBLISHED, decided_in=Subquery(ordinary.values("journal")[:1])
    )
    return published.values_list("workings", flat=True).first() or {}
