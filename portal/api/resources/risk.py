"""Risk parameters, the prices and standing rates that they are published from, and spread groups."""

from typing import NamedTuple

from django.db.models import QuerySet

from clearing.commands.parameters import (
    AddSpreadGroup,
    ChangeSpreadGroup,
    PublishRisk,
    PublishRiskTogether,
    RemoveSpreadGroup,
)
from clearing.commands.path.terms import CodeOf
from clearing.models import Asset, ParameterSet, SpreadGroup
from clearing.queries.market import standing_parameters
from clearing.queries.scope import visible
from clearing.rules.parameters import KeyTerm, Range, RateBand
from clearing.rules.roles import Caller
from portal.api.operations import Action, Call
from portal.api.paging import DatedPage, Listing, Page
from portal.api.routes import Routes
from portal.api.shapes import field_of, register_shape
from risk.commands.prices import ImportPrices, SetStandingRates
from risk.models import MarketPrice, StandingRates
from risk.queries.price_plans import Outcome

_RATES = ("s1", "s2", "s3", "lk1", "lk2")

PARAMETERS = register_shape(
    "Parameters",
    ParameterSet,
    (
        *("asset", "journal", "published_at", "origin", "price", "price_date", *_RATES, "band_low", "band_high"),
        *("places", "widened_down", "widened_up", "repo_discount", "rollover_rate"),
    ),
    ranges=field_of(
        list[Range],
        source="parameters.levels",
        help_text="As they apply to limits: `s1` to `s3` with what was widened, and the bounds rounded to `places`.",
    ),
    carry=field_of(list[KeyTerm]),
    repo_band=field_of(list[RateBand]),
)
STANDING_RATES = register_shape(
    "StandingRates", StandingRates, ("asset", *_RATES, "band_width"), carry=field_of(list[KeyTerm])
)
PRICE = register_shape("Price", MarketPrice, ("asset", "date", "price", "turnover"))
SPREAD_GROUP = register_shape("SpreadGroup", SpreadGroup, ("code", "rate", "parts"))


class MovedLimits(NamedTuple):
    """The accounts whose planned limits went below zero, and how many offers were cancelled to restore them."""

    warned: list[str]
    cancelled: int


class ImportedPrices(NamedTuple):
    """`stored` counts prices, `listed` new securities, and `changed` each section's new or corrected records."""

    stored: int
    listed: int
    changed: dict[str, int]
    assets: dict[str, Outcome]
    warned: list[str]
    cancelled: int


class AssetFilter(Page):
    asset: CodeOf | None = None


class PriceFilter(DatedPage):
    asset: CodeOf | None = None


class ParameterFilter(AssetFilter):
    lookups = {"kind": "asset__kind"}

    kind: Asset.Kind | None = None


class HistoryFilter(PriceFilter):
    lookups = {"date_from": "price_date__gte", "date_to": "price_date__lte"}

    origin: ParameterSet.Origin | None = None


def list_parameters(call: Call) -> QuerySet[ParameterSet]:
    """Each asset's risk parameters, as they stand."""
    return list_past_parameters(call) & standing_parameters()


def list_past_parameters(call: Call) -> QuerySet[ParameterSet]:
    """Every publication, the standing ones too."""
    return visible(ParameterSet, call.caller)


def list_standing_rates(call: Call) -> QuerySet[StandingRates]:
    """What the next imported price will be published with. Only the house sees any."""
    return visible(StandingRates, call.caller)


def list_prices(call: Call) -> QuerySet[MarketPrice]:
    """In the order of their first import. RUB for one unit; a bond's is in per cent of its face value."""
    return visible(MarketPrice, call.caller)


def list_spread_groups(call: Call) -> QuerySet[SpreadGroup]:
    return visible(SpreadGroup, call.caller)


def _any_group(caller: Caller, code: str) -> str:
    """Groups are public, and a removal's key must find its answer when the group has gone."""
    return code


routes = Routes("Risk")
routes.add(
    "parameters/",
    "parameters",
    Listing(list_parameters, PARAMETERS, ParameterFilter, key="asset_id"),
    Action("publish_parameters", PublishRisk, MovedLimits),
)
routes.add("parameters/together/", "parameters-together", Action("publish_together", PublishRiskTogether, MovedLimits))
routes.add("parameters/history/", "parameters-history", Listing(list_past_parameters, PARAMETERS, HistoryFilter))
routes.add(
    "standing-rates/",
    "standing-rates",
    Listing(list_standing_rates, STANDING_RATES, AssetFilter, key="asset_id"),
    Action("set_standing_rates", SetStandingRates),
)
routes.add(
    "prices/", "prices", Listing(list_prices, PRICE, PriceFilter), Action("import_prices", ImportPrices, ImportedPrices)
)

routes.add(
    "spread-groups/",
    "spread-groups",
    Listing(list_spread_groups, SPREAD_GROUP),
    Action("add_spread_group", AddSpreadGroup, MovedLimits),
)
group = routes.under("spread-groups/<str:group>/", "spread-group", _any_group)
group("change", Action("change_spread_group", ChangeSpreadGroup, MovedLimits, named="code"))
group("remove", Action("remove_spread_group", RemoveSpreadGroup, MovedLimits, named="code"))
