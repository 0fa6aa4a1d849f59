"""How the figures that stand were worked out. Members may know this of what is published, and of nothing else."""

from typing import Any

from clearing.models import ParameterSet
from clearing.rules.calendars import business_date
from risk.models import KeptAssessment


def published_workings(asset: str) -> dict[str, Any]:
    """There are none unless a daily run gave them, nor once a later run of that day has come to other figures."""
    row = ParameterSet.objects.filter(asset=asset).exclude(origin=ParameterSet.Origin.WIDENED).first()
    if row is None or row.origin != ParameterSet.Origin.COMPUTED:
        return {}
    days = row.price_date, business_date(row.published_at)
    parameters = row.parameters
    figures = parameters.price, *map(tuple, (parameters.rates, parameters.limits, parameters.band, parameters.curve))
    for kept in KeptAssessment.objects.filter(asset=asset, date__range=days, hold=None):
        new = kept.assessment.proposed
        if new and (new.price, new.rates, new.limits, new.band, new.carry) == figures:
            return dict(kept.workings)
    return {}
