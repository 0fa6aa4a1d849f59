"""The static parameters that hold for each asset."""

from collections.abc import Collection

from django.db.models import QuerySet

from clearing.models import Asset
from clearing.rules.money import RUB
from risk.models import StaticVersion
from risk.rules.static_parameters import StaticParameters, resolve


def standing_versions() -> QuerySet[StaticVersion]:
    newest = StaticVersion.objects.order_by("kind", "asset_id", "-journal").distinct("kind", "asset_id")
    return StaticVersion.objects.filter(pk__in=newest.values("pk"))


def static_parameters(assets: Collection[str] | None = None) -> dict[str, StaticParameters]:
    """Of these assets, or of all but the rouble. Those with nothing of their own share their kind's."""
    set_for = {(each.kind, each.asset_id): each.values for each in standing_versions()}
    of_kinds = {kind: resolve(kind, set_for.get((kind, None), {})) for kind in Asset.Kind.values}
    listed = Asset.objects.exclude(code=RUB)
    return {
        code: resolve(kind, set_for.get((kind, None), {}), set_for["", code])
        if ("", code) in set_for
        else of_kinds[kind]
        for code, kind in (listed if assets is None else listed.filter(code__in=assets)).values_list("code", "kind")
    }
