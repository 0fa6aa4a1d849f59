"""Static parameters: what holds, what the house has set, and its versions."""

from typing import Any, NamedTuple

from django.db.models import QuerySet

from clearing.commands.path.terms import CodeOf
from clearing.models import Asset
from clearing.queries.scope import visible
from clearing.rules.money import RUB
from clearing.rules.roles import Caller
from portal.api.operations import Action, Call, Read
from portal.api.paging import Listing, TimedPage
from portal.api.routes import Routes
from portal.api.shapes import register_shape
from risk.commands.static_parameters import SetStaticParameters, SetStaticParametersTogether
from risk.models import StaticVersion
from risk.queries.static_parameters import Source, load_layers, standing_versions

VERSION = register_shape(
    "StaticVersion", StaticVersion, ("kind", "asset", "values", "before", "login", "reason", "journal", "at")
)


class ChangedVersions(NamedTuple):
    """How many assets or kinds got a new version. One whose values were so already gets none."""

    changed: int


class HeldParameters(NamedTuple):
    kind: Asset.Kind
    asset: str | None
    values: dict[str, Any]
    sources: dict[str, Source]


class VersionFilter(TimedPage):
    kind: Asset.Kind | None = None
    asset: CodeOf | None = None


def list_static_parameters(call: Call) -> QuerySet[StaticVersion]:
    """What is set now, for each kind and each asset that has a version. Only the house sees any."""
    return list_static_versions(call) & standing_versions()


def list_static_versions(call: Call) -> QuerySet[StaticVersion]:
    """Every version. `before` has what held until then, for each name that it set or cleared."""
    return visible(StaticVersion, call.caller)


def read_static_parameters(call: Call) -> HeldParameters:
    """Every value that holds for an asset, and where it comes from. For the house only."""
    return _held(call.subject.kind, call.subject.code)


def read_static_parameters_of_kind(call: Call) -> HeldParameters:
    """Every value that an asset of this kind inherits. For the house only."""
    return _held(call.subject)


def _held(kind: Asset.Kind, asset: str = "") -> HeldParameters:
    layers = load_layers([asset])
    values = layers.holding(kind, asset).model_dump(mode="json")
    return HeldParameters(kind, asset or None, values, {name: layers.source(name, kind, asset) for name in values})


def _asset(caller: Caller, code: str) -> Asset | None:
    return visible(Asset, caller).exclude(code=RUB).filter(code=code).first() if caller.is_house else None


def _kind(caller: Caller, kind: str) -> Asset.Kind | None:
    return Asset.Kind(kind) if caller.is_house and kind in Asset.Kind.values else None


routes = Routes("Risk")
routes.add(
    "static-parameters/",
    "static-parameters",
    Listing(list_static_parameters, VERSION, VersionFilter),
    Action("set_static_parameters", SetStaticParameters, ChangedVersions),
)
routes.add(
    "static-parameters/together/",
    "static-parameters-together",
    Action("set_static_parameters_together", SetStaticParametersTogether, ChangedVersions),
)
routes.add("static-parameters/versions/", "static-versions", Listing(list_static_versions, VERSION, VersionFilter))
routes.under("static-parameters/assets/<str:asset>/", "static-asset", _asset)("", Read(read_static_parameters))
routes.under("static-parameters/kinds/<str:kind>/", "static-kind", _kind)("", Read(read_static_parameters_of_kind))
