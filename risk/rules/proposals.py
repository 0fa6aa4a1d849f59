"""Proposed figures as risk parameters, and back."""

from datetime import date

from clearing.rules.parameters import RiskParameters
from risk.rules.assessment import Proposed


def as_parameters(asset: str, proposed: Proposed) -> RiskParameters:
    return RiskParameters(
        asset,
        proposed.price,
        proposed.rates,
        proposed.limits,
        proposed.band,
        proposed.carry,
        proposed.places,
        rollover_rate=proposed.rollover_rate,
        repo_band=proposed.repo_band,
        repo_discount=proposed.repo_discount,
        price_date=proposed.price_date,
    )


def as_proposed(parameters: RiskParameters, price_date: date) -> Proposed:
    """Without any widening of its ranges."""
    names = ("price", "rates", "limits", "band", "places", "repo_discount", "repo_band", "rollover_rate")
    return Proposed(price_date=price_date, carry=tuple(parameters.curve), **{n: getattr(parameters, n) for n in names})
