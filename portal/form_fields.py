"""Form fields that the portal's pages and the admin share."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.rules.figures import FigureError, parse_figure, plain_figure


class FigureField(forms.Field):
    """Takes `1 000,50` as well as `1,000.50`, and asks about a figure that could be read both ways."""

    def __init__(self, *, whole: bool = False, **kwargs: Any) -> None:
        self.whole = whole
        super().__init__(**kwargs)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "numeric" if self.whole else "decimal", "autocomplete": "off", "class": "figure"}

    def prepare_value(self, value: Any) -> Any:
        return plain_figure(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:
        if isinstance(value, Decimal):
            return value
        if value is None or not str(value).strip():
            return None
        try:
            return parse_figure(str(value), whole=self.whole)
        except FigureError as error:
            raise ValidationError(gettext(error.message).format(**error.values), code="figure") from None


class TimeOfDayField(forms.TimeField):
    widget = forms.TimeInput({"type": "time"}, "%H:%M")


class ListField(forms.CharField):
    """Words on lines of their own, or with commas, semicolons or spaces between."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, widget=forms.Textarea({"rows": 3, "spellcheck": "false"}), **options)

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return _words(super().clean(value))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return set(_words(self.prepare_value(initial) or "")) != set(_words(data or ""))


class AddressesField(ListField):
    def __init__(self) -> None:
        help_text = _("One to a line, as 203.0.113.7 or 203.0.113.0/24. With none, it may come from anywhere.")
        super().__init__(label=_("Allowed addresses"), help_text=help_text)


def _words(text: str) -> list[str]:
    return text.replace(",", " ").replace(";", " ").split()
