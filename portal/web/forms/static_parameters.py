"""The static parameters of a kind or an asset; and a table of them for many assets."""

from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from pydantic import ValidationError

from clearing.commands.path.terms import problems
from clearing.models.base import NAME_LENGTH
from clearing.rules.figures import plain_figure
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Power
from portal.form_fields import FigureField
from portal.web.access import Visit
from portal.web.forms.base import CommandForm, PortalForm
from portal.web.forms.sealed import SealedForm
from risk.commands.static_parameters import (
    SetStaticParameters,
    SetStaticParametersTogether,
    StaticValues,
    next_version,
)
from risk.models.static_wording import GROUPS, WORDING, Group, shown
from risk.price_files.formats import MAXIMUM_MEGABYTES
from risk.price_files.static_parameters import StaticTable, read_static_parameters
from risk.price_files.tables.errors import FileError
from risk.queries.static_parameters import Layer, Layers, Source, kinds_of, load_layers
from risk.rules.static_parameters import StaticParameters

_SWITCH = {"": _("Inherit"), "True": _("Yes"), "False": _("No")}


class Line(NamedTuple):
    field: forms.BoundField
    holds: str
    source: Source


def _field(name: str, inherited: Any, **options: Any) -> forms.Field:
    options |= {"label": WORDING[name].label, "help_text": WORDING[name].help, "required": False}
    kind = StaticParameters.model_fields[name].annotation
    if kind is bool:
        return forms.TypedChoiceField(choices=_SWITCH, coerce="True".__eq__, empty_value=None, **options)
    field = forms.CharField(empty_value=None, **options) if kind is str else FigureField(whole=kind is int, **options)
    field.widget.attrs["placeholder"] = shown(name, inherited)
    return field


def _typed(name: str, value: Any) -> str:
    if value is None:
        return ""
    is_figure = StaticParameters.model_fields[name].annotation is Decimal
    return plain_figure(Decimal(value)) if is_figure else str(value)


class StaticForm(CommandForm):
    """An empty field inherits. Only what was edited is sent, so that a colleague's change meanwhile stands."""

    command = SetStaticParameters
    fields_of_terms = {f"values.{name}": name for name in WORDING}

    reason = forms.CharField(label=_("Reason"), required=False, max_length=NAME_LENGTH)
    seen = forms.JSONField(required=False, widget=forms.HiddenInput)  # each field as the page was drawn

    def __init__(self, visit: Visit, layers: Layers, kind: str, asset: str, suggested: Layer) -> None:
        self.layers, self.kind, self.asset, self.suggested = layers, kind, asset, suggested
        super().__init__(visit, {"asset": asset} if asset else {"kind": kind})

    def prepare(self) -> None:
        layers = self.layers
        own = layers.of_assets.get(self.asset, {}) if self.asset else layers.of_kinds.get(self.kind, {})
        inherited = (layers if self.asset else Layers({}, {})).holding(self.kind)
        self.shown_groups = [each for each in GROUPS if self.kind in each.kinds or each.parameters.keys() & own.keys()]
        self.names = [name for group in self.shown_groups for name in group.parameters]
        for name in self.names:
            self.fields[name] = _field(name, getattr(inherited, name))
            self.fields[name].disabled = not self.visit.caller.may(Power.SET_RISK)
        seen = {name: _typed(name, value) for name, value in own.items()}
        self.initial = seen | {name: _typed(name, value) for name, value in self.suggested.items()} | {"seen": seen}

    def terms(self) -> dict[str, Any]:
        seen = self.cleaned_data["seen"] if isinstance(self.cleaned_data["seen"], dict) else {}
        edited = [name for name in self.names if self.data.get(name, "").strip() != seen.get(name, "")]
        return super().terms() | {"values": {name: self.cleaned_data[name] for name in edited}}

    @property
    def groups(self) -> list[tuple[Group, list[Line]]]:
        held = self.layers.holding(self.kind, self.asset)

        def line(name: str) -> Line:
            return Line(self[name], shown(name, getattr(held, name)), self.layers.source(name, self.kind, self.asset))

        return [(group, [line(name) for name in group.parameters]) for group in self.shown_groups]


class Planned(NamedTuple):
    """What a table would do to one asset."""

    asset: str
    before: Layer
    values: Layer


class TableForm(PortalForm):
    file = forms.FileField(label=_("File"), help_text=_("CSV or XLSX, with a row for each asset."))
    reason = forms.CharField(
        label=_("Reason"), required=False, max_length=NAME_LENGTH, help_text=_("By default, the file's name.")
    )

    def clean(self) -> None:
        if self.errors:
            return
        file = self.cleaned_data["file"]
        try:
            table = read_static_parameters(file.read(MAXIMUM_MEGABYTES * 2**20 + 1))
            self._plan(table)
            reason = self.cleaned_data["reason"] or "".join(filter(str.isprintable, file.name))[-NAME_LENGTH:]
            changed = {each.asset: each.values for each in self.planned}
            self.command = SetStaticParametersTogether(assets=changed, reason=reason) if changed else None
        except FileError as error:
            self.add_error("file", gettext(error.message).format(**error.values))
        except ValidationError as error:
            self.add_error(None, ": ".join(problems(error)[0]))

    def _plan(self, table: StaticTable) -> None:
        kinds, layers = kinds_of(table.assets), load_layers(table.assets)
        self.unread, self.left_out = table.unread, sorted(table.assets.keys() - kinds.keys())
        self.planned: list[Planned] = []
        for asset in sorted(kinds):
            row, given = table.assets[asset]
            try:
                values = StaticValues.model_validate(given).model_dump(mode="json")
                version = next_version(layers, values, kinds[asset], asset)
            except ValidationError as error:
                raise _in_row(row, asset, ": ".join(problems(error)[0]) + ".") from None
            except Refusal as refusal:
                raise _in_row(row, asset, refusal.explain(gettext)[1]) from None
            if version:
                self.planned.append(Planned(asset, version.before, {name: values[name] for name in version.before}))
        self.unchanged = len(kinds) - len(self.planned)

    @property
    def may_hold_fractions(self) -> bool:
        """A workbook keeps a cell that shows 17% as 0.17."""
        least = [Decimal(each.values["s1_min"]) for each in self.planned if "s1_min" in each.values]
        return 0 < max(least, default=0) <= 1


def _in_row(row: int, asset: str, problem: str) -> forms.ValidationError:
    message = gettext("Row {row}, {asset}. {problem}").format(row=row, asset=asset, problem=problem)
    return forms.ValidationError({"file": message})


class ConfirmTableForm(SealedForm):
    command = SetStaticParametersTogether
