"""An asset's or an account's days in a backtest, drawn."""

from datetime import timedelta
from itertools import pairwise

from django.utils.safestring import SafeString
from django.utils.translation import gettext

from reports.renderers.charts import Ink, Line, Marks, time_chart
from risk.models import BacktestBreach, BacktestResult
from risk.models.backtests import BASES
from risk.rules.backtest_days import Basis

LONGEST_GAP = timedelta(days=45)
_INKS: dict[Basis, Ink] = {Basis.CURRENT: "first", Basis.PROPOSED: "second", Basis.PUBLISHED: "third"}


def cover_chart(result: BacktestResult, breaches: list[BacktestBreach], *, width: int = 960) -> SafeString:
    """Each move, between the covers of a rise and of a fall. A breach is where it breaks out."""
    if result.is_account:
        name = gettext("Account {code}: two-day gains and losses against the market risk charged, in RUB")
        moves = gettext("Two-day gain or loss, RUB")
    else:
        name, moves = gettext("{code}: two-day moves against the rates, in per cent"), gettext("Two-day move")
    lines = _broken(Line(moves, [(day.date, day.move) for day in result.tried[Basis.CURRENT]], ink="faint"))
    marks = []
    for basis in Basis:
        days, label = result.tried.get(basis, []), str(BASES[basis])
        falls, rises = [(day.date, -day.down) for day in days], [(day.date, day.up) for day in days if day.up]
        for edge in (falls, rises):
            lines += _broken(Line(label, edge, is_stepped=True, ink=_INKS[basis]))
        points = [(each.date, each.move) for each in breaches if each.basis == basis]
        marks.append(Marks(gettext("Breach: {rates}").format(rates=label.lower()), points))
    unit = "" if result.is_account else "%"
    return time_chart(name.format(code=result.code), lines, marks=marks, unit=unit, width=width, height=width * 5 // 16)


def value_chart(result: BacktestResult) -> SafeString:
    label = gettext("Long and short positions, RUB") if result.is_account else gettext("Price, RUB")
    points = [(day.date, day.value) for day in result.tried[Basis.CURRENT]]
    return time_chart(f"{result.code}: {label}", _broken(Line(label, points)), height=180)


def _broken(line: Line) -> list[Line]:
    """Nothing is drawn across a long closure, or while an account had no position."""
    points = line.points
    breaks = [place for place in range(1, len(points)) if points[place][0] - points[place - 1][0] > LONGEST_GAP]
    return [line._replace(points=points[start:end]) for start, end in pairwise([0, *breaks, len(points)])]
