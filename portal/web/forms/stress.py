"""The operator's stress scenarios, and the house's liquidity sources."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from clearing.models import Asset
from clearing.models.base import CODE_LENGTH, NAME_LENGTH
from clearing.rules.figures import plain_figure
from portal.form_fields import FigureField
from portal.web.forms import choices
from portal.web.forms.base import CommandForm
from risk.commands.stress_settings import SetLiquiditySource, SetStressScenario
from risk.models import LiquiditySource, StressScenario


class MovesField(forms.CharField):
    """An asset's code and its move on each line, as typed or as pasted from a spreadsheet."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, widget=forms.Textarea({"rows": 4, "spellcheck": "false"}), **options)

    def clean(self, value: Any) -> dict[str, Decimal]:
        moves: dict[str, Decimal] = {}
        for line in filter(None, map(str.strip, super().clean(value).splitlines())):
            code, *rest = line.replace(";", " ").replace(":", " ").split(maxsplit=1) or [""]
            if code in moves:
                raise forms.ValidationError(gettext("{code} is given twice.").format(code=code))
            if (move := FigureField().to_python("".join(rest).rstrip("% "))) is None:
                raise forms.ValidationError(gettext("Give a move after {code}, as in USD 25.").format(code=code))
            moves[code] = move
        return moves


class _Coded(CommandForm):
    code = forms.CharField(
        label=_("Code"), max_length=CODE_LENGTH, help_text=_("One that has this code already is replaced.")
    )
    name = forms.CharField(label=_("Name"), max_length=NAME_LENGTH)

    @property
    def asked(self) -> str:
        return self.visit.GET.get("code", "").replace("\0", "")


class ScenarioForm(_Coded):
    command = SetStressScenario

    def prepare(self) -> None:
        for kind in Asset.Kind:
            label = gettext("{kind}: move, %").format(kind=kind.label)
            self.fields[kind] = FigureField(label=label, required=False)
        self.fields["moves"] = MovesField(
            label=gettext("Particular assets"),
            help_text=gettext("One to a line, as USD 25 or GLD -10. Each moves so in place of its kind."),
        )
        if row := StressScenario.objects.filter(code=self.asked).first():
            moves = "\n".join(f"{code} {plain_figure(Decimal(move))}" for code, move in sorted(row.moves.items()))
            self.initial = {"code": row.code, "name": row.name, "moves": moves}
            self.initial |= {kind: Decimal(move) for kind, move in row.kind_moves.items()}

    def terms(self) -> dict[str, Any]:
        by_kind = {kind: move for kind in Asset.Kind if (move := self.cleaned_data[kind]) is not None}
        return super().terms() | {"kind_moves": by_kind}


class SourceForm(_Coded):
    command = SetLiquiditySource

    asset = forms.ChoiceField(label=_("Asset"))
    amount = FigureField(label=_("Amount"))

    def prepare(self) -> None:
        self.offer_choices("asset", choices.currencies_and_metals(self.visit))
        if row := LiquiditySource.objects.filter(code=self.asked).first():
            self.initial = {"code": row.code, "name": row.name, "asset": row.asset_id, "amount": row.amount}
