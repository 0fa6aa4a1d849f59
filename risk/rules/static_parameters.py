"""All of an asset's static parameters, under the methodology's own names (RM 1.3). The defaults are ours."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field

from risk.rules.rate_settings import PerCent, Positive, RateSettings, Share

Units = Annotated[Decimal, Field(ge=0, lt=10**18, decimal_places=8)]


class StaticParameters(RateSettings):
    is_computed: bool = True  # by the daily run; if not, the operator publishes its parameters
    is_ewma: bool = True
    lk1: Units = Decimal(0)
    lk2: Units = Decimal(0)
    # The price band (RM 11).
    monitoring: bool = True
    x_pr: Positive = Decimal("1.82")
    pch_max: Positive = Decimal(40)
    pcl_max: Positive = Decimal(40)
    x_ir: Positive = Decimal("1.82")
    # Widening (RM 17-19).
    shift: Share = Decimal("0.2")
    w: Share = Decimal("0.1")
    u: int = Field(300, ge=1, le=86_400)
    u_evening: int = Field(300, ge=1, le=86_400)
    autochange: bool = False
    autochange_max_evening: int = Field(2, ge=0, le=100)
    # Within these, a day's figures are published with no one's approval.
    price_tolerance: PerCent = Decimal(5)
    rate_tolerance: PerCent = Decimal(2)


_FX = {"is_computed": False, "u": 10, "u_evening": 10}
_OF_KINDS: dict[str, dict[str, Any]] = {"currency": _FX, "metal": _FX}


def resolve(kind: str, *given: Mapping[str, Any]) -> StaticParameters:
    """Our defaults for that kind of asset, under each of the house's layers in turn."""
    values = dict(_OF_KINDS.get(kind, {}))
    for layer in given:
        values |= layer
    return StaticParameters.model_validate(values)
