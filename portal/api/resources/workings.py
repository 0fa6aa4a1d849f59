"""How an asset's standing parameters were worked out."""

from typing import NamedTuple

from clearing.models import Asset
from portal.api.operations import Call, Read
from portal.api.routes import Routes, among
from portal.standing_workings import standing_workings
from portal.workings import Row


class ParameterWorkings(NamedTuple):
    asset: str
    rows: list[Row]


def get_parameter_workings(call: Call) -> ParameterWorkings:
    """The daily run's steps, if it gave the figures, and what follows from them. Values are text for a person."""
    return ParameterWorkings(call.subject.code, standing_workings(call.present.published, call.subject.code))


routes = Routes("Risk")
routes.under("parameters/assets/<str:asset>/", "parameters", among(Asset))("workings", Read(get_parameter_workings))
