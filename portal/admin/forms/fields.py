"""Fields that several forms have. What a term may hold is for its command to say; these say it in plain words."""

from typing import Any

from django import forms
from django.db.models import Model, Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.models import Asset
from clearing.models.base import CODE_LENGTH, NAME_LENGTH
from clearing.rules.money import RUB
from portal.web.long_select import LongSelect

_ASSET, _CODE, _NAME = _("Asset"), _("Code"), _("Name")


class RowField(forms.ModelChoiceField[Any]):
    """Chooses a row by its code and name, and gives its code."""

    def __init__(self, rows: QuerySet[Any], label: StrOrPromise, **options: Any) -> None:
        empty = _("Choose…") if options.get("required", True) else _("None")
        super().__init__(rows, label=label, empty_label=empty, **options)

    def label_from_instance(self, obj: Model) -> str:
        name = getattr(obj, "name", "")
        return f"{obj.pk} · {name}" if name and name != obj.pk else obj.pk

    def clean(self, value: Any) -> Any:
        row = super().clean(value)
        return row.pk if row else ""


def asset_field(label: StrOrPromise = _ASSET, *, with_rouble: bool = True, with_securities: bool = False) -> RowField:
    is_security = Q(kind__in=Asset.SECURITIES)
    rows = Asset.objects.filter(Q() if with_rouble else ~Q(code=RUB), Q() if with_securities else ~is_security)
    return RowField(rows.alias(last=is_security).order_by("last", "code").only("name"), label, widget=LongSelect)


def text_field(label: StrOrPromise, invalid: StrOrPromise, **options: Any) -> forms.CharField:
    """`invalid` is shown if the command finds the text malformed."""
    return forms.CharField(label=label, error_messages={"invalid": invalid}, **options)


def code_field(help_text: StrOrPromise, label: StrOrPromise = _CODE, *, required: bool = True) -> forms.CharField:
    return forms.CharField(label=label, max_length=CODE_LENGTH, help_text=help_text, required=required)


def member_code_field(help_text: StrOrPromise) -> forms.CharField:
    return text_field(_CODE, _("Use up to 16 Latin letters, digits and _"), help_text=help_text)


def name_field(label: StrOrPromise = _NAME, *, required: bool = False, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=NAME_LENGTH, required=required, **options)


def tax_number_field(help_text: StrOrPromise) -> forms.CharField:
    invalid = _("Use digits and capital Latin letters only.")
    return text_field(_("Tax number"), invalid, required=False, max_length=CODE_LENGTH, help_text=help_text)


def switch(label: StrOrPromise, help_text: StrOrPromise = "", *, initial: bool = False) -> forms.BooleanField:
    return forms.BooleanField(label=label, help_text=help_text, required=False, initial=initial)


def day_field(label: StrOrPromise, **options: Any) -> forms.DateField:
    return forms.DateField(label=label, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"), **options)
