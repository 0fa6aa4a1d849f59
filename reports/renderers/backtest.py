"""A backtest as A4 pages, from its stored results."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from clearing.models import Market
from clearing.rules.calendars import business_date
from clearing.rules.money import round_to
from reports.renderers import backtest_words as words
from reports.renderers.backtest_charts import cover_chart
from reports.renderers.pdf import shown
from reports.renderers.typesetting import SetTable, printable, text_of
from reports.rules.documents import Column, Content, Figure, Group, Row, Table
from risk.models import Backtest, BacktestResult
from risk.models.backtests import BASES, GRADES, SIDES
from risk.queries.backtests import Summary, breaches_of, summaries, verdicts_of, worst_first

# A page holds the rest: paper is for the worst.
MOST_RESULTS, MOST_BREACHES = 40, 60
MOST_CHARTS = {False: 12, True: 6}  # of assets, and of accounts
CHART_WIDTH = 760


def print_backtest(backtest: Backtest, market: Market) -> bytes:
    # Only workers print, so the web server needs neither WeasyPrint's libraries nor the time to load them.
    from reports.renderers.press import own_press

    assets, accounts = (summaries(backtest, is_account=each) for each in (False, True))
    heading = {
        "title": _("Backtest of market risk rates"),
        "number": backtest.number,
        "member": words.scope_of(backtest),
        "date": business_date(backtest.at),
        "at": backtest.at,
        "is_simulated": market.is_simulated,
    }
    facts = [
        (_("Assets"), words.scope_of(backtest)),
        (_("Proposed parameters"), words.changes_of(backtest)),
        (_("Accounts' positions"), backtest.get_positions_display() if accounts else ""),
        (pgettext("backtest", "Asked for by"), backtest.requested_by),
    ]
    context = {
        "heading": heading,
        "house": printable(market.house_name),
        "name": printable(backtest.name),
        "period": words.period_of(backtest),
        "cut": text_of(backtest.at),
        "first_page": 1,
        "facts": [(label, value) for label, value in facts if value],
        "messages": words.findings(backtest, assets),
        "parts": [_part(backtest, each, is_account=each is accounts) for each in (assets, accounts) if each],
        "closing": _set([_settings(backtest)]),
        "method": words.method(),
    }
    return own_press().print(render_to_string("reports/backtest.html", context))


def _part(backtest: Backtest, sums: Sequence[Summary], *, is_account: bool) -> dict[str, object]:
    results = worst_first(backtest, is_account=is_account)
    charted = results.prefetch_related("breaches")[: MOST_CHARTS[is_account]]
    tables = [_summary(sums, is_account), _verdicts(backtest, sums[0].tried, is_account)]
    return {
        "before": _set(tables),
        "charts": [(_title(each), cover_chart(each, list(each.breaches.all()), width=CHART_WIDTH)) for each in charted],
        "after": _set([_breaches(backtest, sum(each.breaches for each in sums), is_account)]),
    }


def _summary(sums: Sequence[Summary], is_account: bool) -> Table:
    titles = (pgettext("backtest", "Tried"), _("Under 99.5%"), _("Breaches"), _("Least coverage, %"))
    rows: list[Row] = [
        (
            str(BASES[each.basis]),
            *(Figure(Decimal(count), 0) for count in (each.tried, each.short, each.breaches)),
            *(Figure(value, 2) for value in (each.least_coverage, each.mean_rate, each.largest_jump)),
            str(GRADES[each.grade]),
        )
        for each in sums
    ]
    title = _("Accounts, side by side") if is_account else _("Assets, side by side")
    return Table(
        title, "", [Column(pgettext("backtest", "Rates")), *_figures(*titles), *_last_columns()], [Group(rows)]
    )


def _verdicts(backtest: Backtest, count: int, is_account: bool) -> Table:
    results = worst_first(backtest, is_account=is_account)[:MOST_RESULTS]
    groups = []
    for result, verdicts in groupby(verdicts_of(results), lambda each: (each.code, each.name)):  # type: ignore[attr-defined]
        rows = [
            (
                *(() if is_account else (str(SIDES[each.side]),)),
                *(str(BASES[each.basis]), Figure(Decimal(each.days), 0), each.breaches),
                *(Figure(each.coverage, 2), Figure(each.kupiec, 4)),
                *(Figure(each.mean_rate, 2), Figure(each.largest_jump, 2), str(GRADES[each.grade])),
            )
            for each in verdicts
        ]
        groups.append(Group(rows, *result))
    columns = [
        *([] if is_account else [Column(pgettext("backtest", "Moves"))]),
        Column(pgettext("backtest", "Rates")),
        *_figures(_("Days"), _("Breaches"), _("Coverage, %"), _("Kupiec's p")),
        *_last_columns(),
    ]
    note = _("The {shown} with the least coverage, of {count}. The backtest's page has them all.")
    note = note.format(shown=MOST_RESULTS, count=count) if count > MOST_RESULTS else ""
    return Table(_("By account") if is_account else _("By asset and side"), note, columns, groups)


def _breaches(backtest: Backtest, count: int, is_account: bool) -> Table:
    found = breaches_of(backtest.results.filter(is_account=is_account)).order_by("-excess", "pk")[:MOST_BREACHES]
    rows = [
        (
            *(each.code, each.date, str(BASES[each.basis])),  # type: ignore[attr-defined]
            Figure(round_to(each.cover, 2), 2),
            Figure(round_to(each.move, 2), 2, is_signed=True),
            Figure(round_to(each.excess, 2), 2),
        )
        for each in sorted(found, key=lambda each: (each.code, each.date, each.pk))  # type: ignore[attr-defined]
    ]
    if is_account:
        title, subject = _("Accounts' breaches"), _("Account")
        figures = _figures(_("Charged, RUB"), _("Gain or loss, RUB"), _("Not covered, RUB"))
    else:
        title, subject = _("Assets' breaches"), _("Asset")
        figures = _figures(_("Rate, %"), _("Move, %"), _("Not covered, points"))
    note = _("The {shown} largest, of {count}. The backtest's page has them all.")
    note = note.format(shown=MOST_BREACHES, count=count) if count > MOST_BREACHES else ""
    columns = [Column(subject), Column(_("Date")), Column(pgettext("backtest", "Rates")), *figures]
    return Table(title, note, columns, [Group(rows)] if rows else [])


def _settings(backtest: Backtest) -> Table:
    currents = backtest.results.filter(is_account=False).values_list("parameters", flat=True)
    rows = words.settings_of(backtest.parameters, currents)
    width = 4 if backtest.parameters else 3
    columns = [Column(_("Parameter")), Column(_("Meaning"), Content.TEXT), *_figures(*map(str, BASES.values()))]
    return Table(_("Static parameters"), "", columns[:width], [Group([row[:width] for row in rows])] if rows else [])


def _title(result: BacktestResult) -> str:
    return printable(" · ".join(filter(None, (result.code, result.name))))


def _figures(*titles: str) -> list[Column]:
    return [Column(title, Content.FIGURE) for title in titles]


def _last_columns() -> list[Column]:
    return [*_figures(_("Mean rate, %"), _("Largest jump")), Column(_("Verdict"), is_stressed=True)]


def _set(tables: Sequence[Table]) -> object:
    return shown([SetTable(table) for table in tables if table.groups])
