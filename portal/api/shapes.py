"""Serializers for answers, derived from what the code already declares: registers' fields and tuples' types."""

from collections.abc import Iterable, Sequence
from dataclasses import is_dataclass
from datetime import date, datetime, time
from decimal import Decimal
from enum import StrEnum
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from django.db.models import Model
from rest_framework import serializers

from clearing.models.base import ExactField

Shape = type[serializers.Serializer[Any]]
Field = serializers.Field[Any, Any, Any, Any]

_SCALARS: dict[Any, Any] = {
    str: serializers.CharField,
    int: serializers.IntegerField,
    bool: serializers.BooleanField,
    date: serializers.DateField,
    time: serializers.TimeField,
    datetime: serializers.DateTimeField,
    Decimal: partial(serializers.DecimalField, None, None),  # every digit, as a string
    Any: serializers.JSONField,
}


class _RegisterSerializer(serializers.ModelSerializer[Any]):
    def build_standard_field(self, field_name: str, model_field: Any) -> tuple[Any, dict[str, Any]]:
        if isinstance(model_field, ExactField):
            return _SCALARS[Decimal], {"allow_null": model_field.null}
        return super().build_standard_field(field_name, model_field)

    def get_fields(self) -> dict[str, Field]:
        """An answer has every field, whatever a form may leave out."""
        fields = super().get_fields()
        for field in fields.values():
            field.required, field.label = True, None
        return fields

    def get_uniqueness_extra_kwargs(self, *arguments: Any, **more: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}


def register_shape(name: str, model: type[Model], fields: Iterable[str], **declared: Field) -> Shape:
    """Only the fields that are named leave the house. A link is given as its code or number."""
    meta = type("Meta", (), {"model": model, "fields": list(dict.fromkeys([*fields, *declared]))})
    return type(name, (_RegisterSerializer,), {"Meta": meta, "__doc__": "", **declared})


@cache
def shape_of(record: type) -> Shape:
    """For a named tuple or a dataclass. An answer that may lack a field is written out as a serializer."""
    if issubclass(record, serializers.Serializer):
        return record
    fields = {name: field_of(hint) for name, hint in get_type_hints(record).items()}
    about = record.__doc__ or ""
    if about.startswith(f"{record.__name__}("):  # Python's own, which only repeats the fields
        about = ""
    return type(record.__name__, (serializers.Serializer,), {"__doc__": about, **fields})


def field_of(hint: Any, **options: Any) -> Field:
    origin, parts = get_origin(hint), get_args(hint)
    if NoneType in parts:
        [part] = set(parts) - {NoneType}
        return field_of(part, allow_null=True, **options)
    if origin in (list, tuple, Sequence):
        return serializers.ListField(child=field_of(parts[0]), **options)
    if origin is dict:
        return serializers.DictField(child=field_of(parts[1]), **options)
    if origin is UnionType or (hint not in _SCALARS and issubclass(hint, StrEnum)):
        return serializers.ChoiceField([each.value for choices in parts or [hint] for each in choices], **options)
    is_record = is_dataclass(hint) or hasattr(hint, "_fields")
    field: Field = (shape_of(hint) if is_record else _SCALARS[hint])(**options)
    return field


def render(record: object) -> Any:
    kind: type = type(record)
    return shape_of(kind)(record).data
