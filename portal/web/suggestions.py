"""A broker has too many accounts to list on a page. Beyond a few hundred a code is typed, and the server suggests."""

from collections.abc import Sequence
from typing import Any, Literal

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

MOST_LISTED = 300
UNKNOWN_CODE = _("%(value)s cannot be chosen here. Type a part of a code or a name, and pick from the list.")

Kind = Literal["accounts", "trade-accounts", "clients", "assets"]


class SuggestedInput(forms.TextInput):
    """`always` are suggested besides what the server finds."""

    def __init__(self, kind: Kind, always: Sequence[tuple[str, str]] = ()) -> None:
        super().__init__({"autocomplete": "off", "spellcheck": "false"})
        self._kind, self._always = kind, always

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        listed = f"{attrs['id']}_suggested"
        return format_html(
            '{}<datalist id="{}" data-source="{}?of={}">{}</datalist>',
            super().render(name, value, attrs | {"list": listed}, renderer),
            listed,
            reverse("suggestions"),
            self._kind,
            format_html_join("", '<option value="{}" data-always>{}</option>', self._always),
        )


def offer_assets(field: forms.ChoiceField, codes: Sequence[str], typed: str | None, *first: tuple[str, str]) -> None:
    """With securities there may be thousands."""
    if len(codes) > MOST_LISTED:
        field.widget = SuggestedInput("assets")
        field.widget.attrs["placeholder"] = dict(first).get("", "")
        field.error_messages["invalid_choice"] = UNKNOWN_CODE
        codes = [code for code in codes if code == typed]
    field.choices = [*first, *((code, code) for code in codes)]


def typed_choice(rows: QuerySet[Any], typed: str | None) -> list[tuple[str, str]]:
    """All that a field needs to know of its choices: whether the code that was typed is one."""
    found = typed and "\0" not in typed and rows.filter(code=typed).exists()
    return [(typed, typed)] if typed and found else []
