"""The static parameters that hold for each asset, and where each value comes from."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.models import Asset
from clearing.queries.market import standing_parameters
from clearing.rules.money import RUB, round_to
from risk.models import StandingRates, StaticVersion
from risk.rules.static_parameters import StaticParameters, resolve

Layer = dict[str, Any]  # names and their values, as JSON


class Source(models.TextChoices):
    DEFAULT = "default", pgettext_lazy("parameter", "Default")
    KIND = "kind", _("Set for the kind")
    ASSET = "asset", _("Set for the asset")


@dataclass
class Layers:
    """What the house has set. An asset's own value stands over its kind's, and that over the default."""

    of_kinds: dict[str, Layer]
    of_assets: dict[str, Layer]

    def holding(self, kind: str, asset: str = "") -> StaticParameters:
        return resolve(kind, self.of_kinds.get(kind, {}), self.of_assets.get(asset, {}))

    def source(self, name: str, kind: str, asset: str = "") -> Source:
        if name in self.of_assets.get(asset, {}):
            return Source.ASSET
        return Source.KIND if name in self.of_kinds.get(kind, {}) else Source.DEFAULT

    def for_each(self, kinds: dict[str, str]) -> dict[str, StaticParameters]:
        """Given each asset's kind. Those with nothing of their own share their kind's."""
        shared = {kind: self.holding(kind) for kind in set(kinds.values())}
        return {
            code: self.holding(kind, code) if code in self.of_assets else shared[kind] for code, kind in kinds.items()
        }


def standing_versions(assets: Collection[str] | None = None) -> QuerySet[StaticVersion]:
    """Every kind's, and these assets' or all."""
    versions = StaticVersion.objects.filter(Q() if assets is None else Q(asset__in=assets) | Q(asset=None))
    newest = versions.order_by("kind", "asset_id", "-journal").distinct("kind", "asset_id")
    return StaticVersion.objects.filter(pk__in=newest.values("pk"))


def load_layers(assets: Collection[str] | None = None) -> Layers:
    standing = standing_versions(assets).order_by().values_list("kind", "asset", "values")
    return Layers(
        {kind: values for kind, _asset, values in standing if kind},
        {asset: values for _kind, asset, values in standing if asset and values},
    )


def kinds_of(assets: Collection[str] | None = None) -> dict[str, str]:
    """The rouble is the measure of the others, and has no parameters."""
    listed = Asset.objects.exclude(code=RUB)
    return dict((listed if assets is None else listed.filter(code__in=assets)).values_list("code", "kind"))


def static_parameters(assets: Collection[str] | None = None) -> dict[str, StaticParameters]:
    """Of these assets, or of all but the rouble."""
    return load_layers(assets).for_each(kinds_of(assets))


def suggested_for_the_run(asset: str, layers: Layers) -> Layer:
    """Switches it on, with the limits and carry that it has had so far, where it has none of its own."""
    had = StandingRates.objects.filter(asset=asset).first() or standing_parameters().filter(asset=asset).first()
    kept: Layer = {"lk1": had.lk1, "lk2": had.lk2} if had else {}
    if had and had.carry:
        nearest = had.carry[0]
        kept["carry_rate"] = round_to(Decimal(nearest["rate"]), 2)
        kept["carry_delta"] = max(Decimal(nearest["up"]), Decimal(nearest["down"]))
    return kept | layers.of_assets.get(asset, {}) | {"is_computed": True}
