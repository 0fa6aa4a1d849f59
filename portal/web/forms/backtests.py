"""Asking for a backtest."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Max, Min
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from pydantic import ValidationError

from clearing.commands.path.terms import problems
from clearing.models import Asset
from clearing.models.base import NAME_LENGTH
from clearing.rules.money import as_text
from portal.form_fields import FigureField
from portal.web.forms.base import CommandForm
from reports.renderers.backtest_words import settings_of
from risk.commands.backtests import RequestBacktest
from risk.models import Backtest, MarketPrice
from risk.models.static_wording import WORDING
from risk.queries.backtest_assets import KINDS, chosen_assets
from risk.queries.static_parameters import static_parameters
from risk.rules.backtest_parameters import OF_ALL, OF_BONDS, TRIED, bearing_on
from risk.rules.static_parameters import StaticParameters

_DATE = forms.DateInput({"type": "date"}, "%Y-%m-%d")


class BacktestForm(CommandForm):
    command = RequestBacktest

    name = forms.CharField(
        label=_("Name"), required=False, max_length=NAME_LENGTH, help_text=_("To find it by later, if you like.")
    )
    kind = forms.TypedChoiceField(
        label=_("Kind of asset"),
        required=False,
        empty_value=None,
        choices=[("", _("All")), *((kind.value, kind.label) for kind in KINDS)],
    )
    assets = forms.CharField(
        label=_("Or only these assets"), required=False, help_text=_("Their codes, with commas between.")
    )
    date_from = forms.DateField(label=_("From"), widget=_DATE)
    date_to = forms.DateField(label=_("To"), widget=_DATE)
    positions = forms.ChoiceField(
        label=_("Accounts' positions"),
        choices=Backtest.Positions,
        help_text=_("Today's positions can be tried on crises that came before the house's own trades."),
    )
    accounts = forms.CharField(
        label=_("Accounts"), required=False, help_text=_("Codes of any level. With none, every level-1 account.")
    )

    def prepare(self) -> None:
        priced = MarketPrice.objects.aggregate(date_from=Min("date"), date_to=Max("date"))
        self.has_prices = bool(priced["date_from"])
        self.initial = {**priced, **self.initial}
        kinds = dict(chosen_assets(None, (), date.min, date.max).values_list("code", "kind"))
        currents = (bearing_on(kinds[code], each) for code, each in static_parameters(kinds).items())
        standing = {each.name: each.current for each in settings_of({}, currents)}
        for name in (*OF_ALL, *(OF_BONDS if Asset.Kind.BOND in kinds.values() else ())):
            self.fields[name] = _parameter_field(name, standing.get(name, ""))

    @property
    def scope_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in TRIED]

    @property
    def parameter_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in TRIED]

    def clean_assets(self) -> list[str]:
        listed = self.visit.present.published.decimals
        return [code if code in listed else code.upper() for code in _codes(self.cleaned_data["assets"])]

    def clean_accounts(self) -> list[str]:
        return _codes(self.cleaned_data["accounts"])

    def clean(self) -> None:
        try:
            StaticParameters.model_validate(self._parameters())
        except ValidationError as error:
            for name, problem in problems(error):
                if name:  # the rest depend on each asset's own, and the command answers them
                    self.add_error(name, f"{problem[0].upper()}{problem[1:]}.")

    def terms(self) -> dict[str, Any]:
        return super().terms() | {"parameters": self._parameters()}

    def _parameters(self) -> dict[str, str]:
        given = {name: value for name in TRIED if (value := self.cleaned_data.get(name)) not in (None, "")}
        return {name: as_text(value) if isinstance(value, Decimal) else value for name, value in given.items()}


def as_initial(backtest: Backtest) -> dict[str, Any]:
    """To run it again, with changes."""
    same = {name: getattr(backtest, name) for name in ("name", "kind", "date_from", "date_to", "positions")}
    given = {name: text if text.isalpha() else Decimal(text) for name, text in backtest.parameters.items()}
    return same | given | {"assets": ", ".join(backtest.assets), "accounts": ", ".join(backtest.accounts)}


def _parameter_field(name: str, current: str) -> forms.Field:
    options: dict[str, Any] = {"label": f"{WORDING[name].label} ({name})", "required": False}
    kind = StaticParameters.model_fields[name].annotation
    if kind is bool:
        choices = [("", gettext("As it stands")), ("true", gettext("Yes")), ("false", gettext("No"))]
        return forms.ChoiceField(choices=choices, **options)
    field = FigureField(whole=kind is int, **options)
    field.widget.attrs["placeholder"] = current
    return field


def _codes(text: str) -> list[str]:
    return text.replace(",", " ").replace(";", " ").split()
