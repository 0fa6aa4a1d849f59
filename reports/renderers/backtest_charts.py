"""An asset's or an account's days in a backtest, drawn."""

from django.utils.safestring import SafeString
from django.utils.translation import gettext

from reports.renderers.charts import Ink, Line, Marks, time_chart
from risk.models import BacktestBreach, BacktestResult
from risk.models.backtests import BASES
from risk.rules.backtest_days import Basis

_INKS: dict[Basis, Ink] = {Basis.CURRENT: "first", Basis.GIVEN: "second", Basis.PUBLISHED: "third"}


def cover_chart(result: BacktestResult, breaches: list[BacktestBreach], *, width: int = 960) -> SafeString:
    """Each move, between the covers of a rise and of a fall. A breach is where it breaks out."""
    if result.is_account:
        name = gettext("Account {code}: two-day gains and losses against the market risk charged, in RUB")
        moves = gettext("Two-day gain or loss, RUB")
    else:
        name, moves = gettext("{code}: two-day moves against the rates, in per cent"), gettext("Two-day move")
    lines = [Line(moves, [(day.date, day.move) for day in result.tried[Basis.CURRENT]], ink="faint")]
    marks = []
    for basis in Basis:
        days, label = result.tried.get(basis, []), str(BASES[basis])
        lines += [
            Line(label, [(day.date, -day.down) for day in days], is_stepped=True, ink=_INKS[basis]),
            Line(label, [(day.date, day.up) for day in days if day.up is not None], is_stepped=True, ink=_INKS[basis]),
        ]
        points = [(each.date, each.move) for each in breaches if each.basis == basis]
        marks.append(Marks(gettext("Breach: {rates}").format(rates=label.lower()), points))
    unit = "" if result.is_account else "%"
    return time_chart(name.format(code=result.code), lines, marks=marks, unit=unit, width=width, height=width * 5 // 16)


def value_chart(result: BacktestResult) -> SafeString:
    label = gettext("Long and short positions, RUB") if result.is_account else gettext("Price, RUB")
    points = [(day.date, day.value) for day in result.tried[Basis.CURRENT]]
    return time_chart(f"{result.code}: {label}", [Line(label, points)], height=180)
