"""A carry curve, typed as a small table of key terms (house rules 4)."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.form_fields import FigureField

COLUMNS = {"days": _("Days"), "rate": _("Rate, %"), "up": _("Up, %"), "down": _("Down, %")}
SPARE_ROWS = 3

Rows = list[dict[str, Any]]


class CarryWidget(forms.Widget):
    """Each column's cells share a name, such as `carry_days`."""

    use_fieldset = True

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Rows:
        columns = [data.getlist(f"{name}_{column}") for column in COLUMNS]
        rows = [dict(zip(COLUMNS, cells, strict=True)) for cells in zip(*columns, strict=False)]
        return [row for row in rows if any(cell.strip() for cell in row.values())]

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        terms = [*(value if isinstance(value, list) else []), *[{}] * SPARE_ROWS]
        rows = [[(f"{name}_{key}", label, term.get(key, "")) for key, label in COLUMNS.items()] for term in terms]
        return render_to_string("admin/carry.html", {"headings": COLUMNS.values(), "rows": rows})


class CarryField(forms.Field):
    widget = CarryWidget

    def to_python(self, value: Any) -> Rows:
        return [self._read(number, row) for number, row in enumerate(value, 1)]

    def _read(self, number: int, row: Mapping[str, str]) -> dict[str, Any]:
        term: dict[str, Any] = {}
        for key, label in COLUMNS.items():
            try:
                term[key] = FigureField(whole=key == "days").clean(row[key])
            except forms.ValidationError as error:
                message = gettext("Row {number}, {column}: {problem}")
                raise forms.ValidationError(
                    message.format(number=number, column=label, problem=error.messages[0])
                ) from None
        return term
