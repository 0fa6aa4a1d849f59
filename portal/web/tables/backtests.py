"""Backtests, their verdicts, their breaches and their days."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from portal.web.tables.columns import Code, Day, Figure, Moment, Status, Text, link_to
from portal.web.tables.filters import Filters, choice
from portal.web.tables.listing import Table
from reports.renderers.backtest_words import changes_of, scope_of
from risk.models import Backtest, BacktestResult, BacktestWork
from risk.models.backtests import BASES, GRADES, SIDES
from risk.rules.backtest import Grade
from risk.rules.backtest_days import Basis

RATES, MOVES = pgettext_lazy("backtest", "Rates"), pgettext_lazy("backtest", "Moves")
_TONES: dict[str, str] = {Grade.SHORT: "bad", Grade.DOUBTFUL: "warn", Grade.COVERED: "good"}
_TO_RESULT = link_to("backtest-result", "result_id")


def grade_badge(grade: str) -> SafeString:
    return format_html('<span class="badge {}">{}</span>', _TONES.get(grade, ""), GRADES[grade])


class Word(Status):
    """A label that needs no badge."""

    def render(self, record: Any, bound_column: Any) -> SafeString:
        return escape(self.value(record, bound_column))


class Verdict(Status):
    def __init__(self) -> None:
        super().__init__(_("Verdict"), GRADES)

    def render(self, record: Any, bound_column: Any) -> SafeString:
        return grade_badge(record.grade)


class Backtests(Table):
    searched = ("number", "name", "assets", "requested_by")
    in_files_only = ("requested_by",)

    number = Code(_("Number"), route="backtest")
    at = Moment(_("Time"), time_only=True)
    requested_by = Code(pgettext_lazy("backtest", "Asked for by"))
    name = Text(_("Name"), linkify=link_to("backtest", "number"))
    scope = Text(_("Assets"), "number", orderable=False)
    date_from = Day(_("From"))
    date_to = Day(_("To"))
    parameters = Text(_("Proposed parameters"), orderable=False)
    status = Status(_("Status"), dict(BacktestWork.Status.choices), "work__status")

    def render_scope(self, record: Backtest) -> str:
        return scope_of(record)

    def render_parameters(self, record: Backtest) -> str:
        return changes_of(record)


class AccountVerdictFilters(Filters):
    basis = choice(RATES, "basis", BASES)
    grade = choice(_("Verdict"), "grade", GRADES)


class AssetVerdictFilters(AccountVerdictFilters):
    side = choice(MOVES, "side", SIDES)


class _Verdicts(Table):
    searched = ("code", "name")

    basis = Word(RATES, BASES)
    days = Figure(_("Days"), places=0)
    breaches = Figure(_("Breaches"), places=0, linkify=_TO_RESULT)
    coverage = Figure(_("Coverage, %"))
    kupiec = Figure(_("Kupiec's p"), places=4)
    mean_rate = Figure(_("Mean rate, %"))
    largest_jump = Figure(_("Largest jump"))
    grade = Verdict()


class AssetVerdicts(_Verdicts):
    filters = AssetVerdictFilters

    code = Code(_("Asset"), linkify=_TO_RESULT)
    side = Word(MOVES, SIDES)

    class Meta(Table.Meta):
        sequence = ("code", "side", "...")


class AccountVerdicts(_Verdicts):
    filters = AccountVerdictFilters

    code = Code(_("Account"), linkify=_TO_RESULT)
    name = Text(_("Name"))

    class Meta(Table.Meta):
        sequence = ("code", "name", "...")


class BreachFilters(Filters):
    basis = choice(RATES, "basis", BASES)


class AssetBreaches(Table):
    searched = ("code",)
    filters = BreachFilters

    date = Day(_("Date"))
    code = Code(_("Asset"), linkify=_TO_RESULT)
    basis = Word(RATES, BASES)
    cover = Figure(_("Rate, %"), rounded=True)
    move = Figure(_("Move, %"), signed=True, rounded=True)
    excess = Figure(_("Not covered, points"), rounded=True)


class AccountBreaches(AssetBreaches):
    code = Code(_("Account"), linkify=_TO_RESULT)
    cover = Figure(_("Charged, RUB"))
    move = Figure(_("Gain or loss, RUB"), signed=True)
    excess = Figure(_("Not covered, RUB"))

    class Meta(Table.Meta):
        sequence = ("date", "code", "basis", "...")


class DayRow(NamedTuple):
    date: date
    basis: Basis
    value: Decimal
    down: Decimal
    up: Decimal | None
    move: Decimal


def day_rows(result: BacktestResult) -> list[DayRow]:
    """Newest first."""
    rows = (DayRow(day.date, basis, *day[1:]) for basis, days in result.tried.items() for day in days)
    return sorted(rows, key=lambda row: row.date, reverse=True)


class AssetDays(Table):
    date = Day(_("Date"))
    basis = Word(RATES, BASES)
    value = Figure(_("Price, RUB"))
    down = Figure(_("Rate for a fall, %"))
    up = Figure(_("Rate for a rise, %"))
    move = Figure(_("Move, %"), signed=True, rounded=True)


class AccountDays(Table):
    date = Day(_("Date"))
    basis = Word(RATES, BASES)
    value = Figure(_("Long and short positions, RUB"))
    down = Figure(_("Charged, RUB"))
    move = Figure(_("Gain or loss, RUB"), signed=True)
