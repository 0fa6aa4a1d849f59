"""The static parameters that a backtest can try: those that bear on market risk."""

from collections.abc import Mapping
from decimal import Decimal

from clearing.rules.money import as_text
from risk.rules.rate_settings import RateSettings
from risk.rules.static_parameters import StaticParameters

OF_ALL = (*RateSettings.model_fields, "is_ewma", "lk1", "lk2")
OF_BONDS = ("alpha", "scale", "dur_scale", "issuer_gap", "sigma_curve0", "sigma_z0")
TRIED = (*OF_ALL, *OF_BONDS)


def changed(current: StaticParameters, given: Mapping[str, str]) -> StaticParameters:
    return StaticParameters.model_validate(current.model_dump() | dict(given))


def bearing_on(kind: str, parameters: StaticParameters) -> dict[str, str]:
    """As text: a figure without trailing zeros, or `true` or `false`."""
    values = {name: getattr(parameters, name) for name in (TRIED if kind == "bond" else OF_ALL)}
    return {
        name: str(value).lower() if isinstance(value, bool) else as_text(Decimal(value).normalize())
        for name, value in values.items()
    }
