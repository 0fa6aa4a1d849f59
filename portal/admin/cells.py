"""How a register's fields are shown, in its list and on a row's page. None of them costs a query."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import formats
from django.utils.html import format_html, format_html_join
from django.utils.timezone import localtime
from django.utils.translation import gettext
from django_stubs_ext import StrOrPromise

from clearing.models import Fund, JournalEntry
from clearing.models.sessions import PARTS
from clearing.rules.figures import format_figure
from portal.admin.access import url_of
from portal.admin.forms.carry import COLUMNS

NOTHING = "—"
# The least number of decimals, so that a column's points line up. No digit is ever rounded away.
PLACES = (
    dict.fromkeys(("price", "band_low", "band_high"), 4)
    | dict.fromkeys(("amount", "value", "far_value", "fee", "fee_min", "missing", "credit_limit", "deal_cap"), 2)
    | dict.fromkeys(("held", *PARTS), 2)
)
LOTS = {"lots", "filled", "min_lots"}
BADGED = {"status", "outcome", "side"}
# Colour only repeats what the word says.
TONES = (
    dict.fromkeys(("admitted", "buy", "credited", "done", "granted", "settled", "standing", "traded"), "good")
    | dict.fromkeys(("blocked", "denied", "failed", "refused", "sell", "suspended", "closing"), "bad")
    | dict.fromkeys(("announced", "applicant", "due", "open", "running", "waiting"), "busy")
)


@dataclass(eq=False)
class Cell:
    """A column, as Django's list takes it. Its `__name__` becomes its class in the style sheet."""

    short_description: StrOrPromise
    show: Callable[[Any], object]
    admin_order_field: str | None = None
    __name__: str = "text"

    def __call__(self, row: Any) -> object:
        shown = self.show(row)
        return NOTHING if shown is None or shown == "" else shown


def cell_of(model: type[models.Model], name: str, *, is_linked: bool = True) -> Cell:
    field = model._meta.get_field(name)
    assert isinstance(field, models.Field)

    def show(row: models.Model) -> object:
        value = getattr(row, field.attname)
        if value is not None and is_linked and (target := JournalEntry if name == "journal" else field.related_model):
            assert isinstance(target, type)
            return link(url_of(target, "change", value), code(value) if target is Fund else value)
        return _shown(field, value)

    kind = "figure" if isinstance(field, models.DecimalField) or name in LOTS else "text"
    return Cell(field.verbose_name, show, field.attname, "words" if name in ("name", "reference") else kind)


def number_in(register: type[models.Model], name: str, label: StrOrPromise) -> Cell:
    """For a field that holds the number of another register's row, and is no foreign key."""

    def show(row: models.Model) -> str | None:
        number = getattr(row, name)
        return link(url_of(register, "change", number), number) if number else None

    return Cell(label, show, name)


def link(url: str, label: object) -> str:
    return format_html('<a href="{}">{}</a>', url, label)


def code(text: str) -> str:
    """What programs read, which no language changes."""
    return format_html("<code>{}</code>", text)


def badge(label: object, value: str = "") -> str:
    return format_html('<span class="badge {}">{}</span>', TONES.get(value, ""), label)


def badges(values: list[str], labels: Mapping[str, object]) -> str:
    return format_html_join(" ", "{}", ([badge(labels.get(value, value), value)] for value in values))


def _shown(field: "models.Field[Any, Any]", value: Any) -> object:
    if isinstance(field, ArrayField):
        return badges(value, dict(field.base_field.flatchoices))
    if isinstance(field, models.JSONField):
        if field.name == "carry":
            return _curve(value)
        return format_html("<pre>{}</pre>", json.dumps(value, indent=2, ensure_ascii=False)) if value else None
    if field.choices:
        label = dict(field.flatchoices).get(value, value)
        return badge(label, value) if field.name in BADGED else label
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    if isinstance(value, Decimal) or field.name in LOTS:
        return format_figure(Decimal(value), PLACES.get(field.name))
    if isinstance(value, datetime | date | time):
        return formats.localize(localtime(value) if isinstance(value, datetime) else value)
    return value


def _curve(terms: list[dict[str, Any]]) -> str | None:
    if not terms:
        return None
    headings = format_html_join("", '<th scope="col">{}</th>', ([label] for label in COLUMNS.values()))
    row = "<tr>" + "<td>{}</td>" * len(COLUMNS) + "</tr>"
    rows = format_html_join("", row, ([format_figure(Decimal(term[key])) for key in COLUMNS] for term in terms))
    return format_html('<table class="curve"><tr>{}</tr>{}</table>', headings, rows)
