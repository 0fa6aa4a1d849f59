"""Setting static parameters (RM 3.4). They apply from the next run; what is published stands until then."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any, Self, get_args

from django.utils.translation import gettext
from pydantic import (
    AfterValidator,
    Field,
    SerializerFunctionWrapHandler,
    ValidationError,
    create_model,
    field_validator,
    model_serializer,
    model_validator,
)
from pydantic.fields import FieldInfo

from clearing.commands import Books, Command, Result
from clearing.commands.lookups import bad_terms, check_asset
from clearing.commands.path.terms import CodeOf, Figure, Name, Terms
from clearing.models import Asset
from clearing.rules.money import RUB, as_text
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from risk.models import StaticVersion
from risk.queries.static_parameters import Layer, Layers, kinds_of, load_layers
from risk.rules.static_parameters import StaticParameters

MOST_ASSETS = 10_000


class _Given(Terms):
    @field_validator("*", mode="before")
    @classmethod
    def _null_clears(cls, value: Any) -> Any:
        """In a scenario every value is text."""
        return None if value == "null" else value

    @model_serializer(mode="wrap")
    def _only_what_is_given(self, serialize: SerializerFunctionWrapHandler) -> Any:
        return {name: value for name, value in serialize(self).items() if name in self.model_fields_set}


def _shortest(figure: Decimal) -> Decimal:
    """So that 4.50 is no change from 4.5."""
    return Decimal(as_text(figure.normalize()))


def _term(field: FieldInfo) -> Any:
    exactly = (*get_args(Figure)[1:], AfterValidator(_shortest)) if field.annotation is Decimal else ()
    return Annotated[field.annotation, *field.metadata, *exactly, Field()] | None, None


StaticValues: Any = create_model(
    "StaticValues",
    __base__=_Given,
    __doc__="Only what changes. Null clears a value, which is then inherited.",
    **{name: _term(field) for name, field in StaticParameters.model_fields.items()},
)


class SetStaticParameters(Command):
    """Changes some values for one asset, or for a kind. The rest stay as they are."""

    power = Power.SET_RISK
    is_market_wide = True

    kind: Asset.Kind | None = None
    asset: CodeOf | None = None
    values: StaticValues
    reason: Name = ""

    @model_validator(mode="after")
    def _has_one_subject(self) -> Self:
        if (self.kind is None) == (self.asset is None):
            raise ValueError(gettext("give either a kind or an asset"))
        return self

    def apply(self, books: Books) -> Result:
        given = self.values.model_dump(mode="json")
        if self.kind is None:
            return _store(books, plan_for_assets(books, {self.asset or "": given}), self.reason)
        layers = load_layers()
        version = next_version(layers, given, self.kind)
        # An asset's own values must still fit what it inherits.
        for asset, kind in kinds_of(layers.of_assets).items():
            if kind == self.kind:
                _check(layers, kind, asset)
        return _store(books, [version] if version else [], self.reason)


class SetStaticParametersTogether(Command):
    """Changes some values for each of many assets: all of them, or none."""

    power = Power.SET_RISK
    is_market_wide = True

    assets: Annotated[dict[CodeOf, StaticValues], Field(min_length=1, max_length=MOST_ASSETS)]
    reason: Name = ""

    def apply(self, books: Books) -> Result:
        given = {asset: values.model_dump(mode="json") for asset, values in sorted(self.assets.items())}
        return _store(books, plan_for_assets(books, given), self.reason)


def plan_for_assets(books: Books, given: Mapping[str, Layer]) -> list[StaticVersion]:
    for asset in given:
        check_asset(books, asset)
    if RUB in given:
        message = _("The rouble is the measure of the others, and has none.")
        raise bad_terms("House rules 4", message, _("Choose another asset."))
    layers, kinds = load_layers(given), kinds_of(given)
    return [
        version for asset, values in given.items() if (version := next_version(layers, values, kinds[asset], asset))
    ]


def next_version(layers: Layers, given: Layer, kind: str, asset: str = "") -> StaticVersion | None:
    """Puts the values in the layers, and checks them there. None if nothing changes."""
    among = layers.of_assets if asset else layers.of_kinds
    was = among.get(asset or kind, {})
    changed = {name for name, value in given.items() if was.get(name) != value}
    if not changed:
        return None
    before = layers.holding(kind, asset).model_dump(mode="json", include=changed)
    values = among[asset or kind] = {name: value for name, value in (was | given).items() if value is not None}
    _check(layers, kind, asset)
    return StaticVersion(kind="" if asset else kind, asset_id=asset or None, values=values, before=before)


def _check(layers: Layers, kind: str, asset: str) -> None:
    try:
        layers.holding(kind, asset)
    except ValidationError as error:
        raise _misfit(asset, error.errors()[0]["msg"].removeprefix("Value error, ")) from None


def _misfit(asset: str, why: str) -> Refusal:
    if not asset:
        return bad_terms("RM 3.4", _("These static parameters do not fit together."), why)
    message = _("The static parameters of {asset}, with those that it inherits, would not fit together.")
    return bad_terms("RM 3.4", message, why, asset=asset)


def _store(books: Books, versions: list[StaticVersion], reason: str) -> Result:
    for each in versions:
        each.journal, each.at, each.login, each.reason = books.journal, books.now, books.caller.login, reason
    StaticVersion.objects.bulk_create(versions)
    return {"changed": len(versions)}
