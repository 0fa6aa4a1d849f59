"""The ladder of maturing deals as bars: cash in above the line, cash out below it, and the running net."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil

from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from clearing.rules.figures import format_figure, places_of
from clearing.rules.money import ZERO
from portal.maturities import Maturity
from reports.rules.scales import round_levels

WIDTH, HEIGHT = 960, 180
MOST_DAYS, MOST_LABELS = 60, 12
_LEFT, _RIGHT, _TOP, _BOTTOM = 104, 950, 8, 156
_WIDEST_BAR = 36


def maturity_chart(rungs: Sequence[Maturity]) -> SafeString:
    """The nearest days on which anything matures, evenly spaced."""
    rungs = rungs[:MOST_DAYS]
    figures = [ZERO, *(figure for each in rungs for figure in (each.cash_in, each.cash_out, each.running))]
    levels, step = round_levels(min(figures), max(figures)), (_RIGHT - _LEFT) / len(rungs)
    placed = [(_LEFT + step * (place + 0.5), each) for place, each in enumerate(rungs)]
    width, places = min(step * 0.6, _WIDEST_BAR), max(map(places_of, levels))

    def y(amount: Decimal) -> str:
        return f"{_TOP + (_BOTTOM - _TOP) * (levels[-1] - amount) / (levels[-1] - levels[0]):.1f}"

    def bars(name: str) -> str:
        return "".join(
            f"M{x - width / 2:.1f} {y(ZERO)}V{y(getattr(each, name))}h{width:.1f}V{y(ZERO)}z" for x, each in placed
        )

    texts = [(str(_LEFT - 8), f"{float(y(level)) + 4}", "end", format_figure(level, places)) for level in levels]
    texts += [
        (f"{x:.1f}", str(HEIGHT - 5), "middle", date_format(each.date, "MONTH_DAY_FORMAT"))
        for x, each in placed[:: ceil(len(placed) / MOST_LABELS)]
    ]
    return format_html(
        '<figure class="chart maturity-chart"><svg viewBox="0 0 {} {}" role="img" aria-label="{}">'
        '<path class="grid" d="{}"/><path class="in" d="{}"/><path class="out" d="{}"/><path class="zero" d="{}"/>'
        '<path class="line first" d="{}"/><g class="ticks">{}</g></svg><ul>{}</ul></figure>',
        *(WIDTH, HEIGHT, gettext("Cash that matures, by day")),
        "".join(f"M{_LEFT} {y(level)}H{_RIGHT}" for level in levels),
        *(bars("cash_in"), bars("cash_out"), f"M{_LEFT} {y(ZERO)}H{_RIGHT}"),
        f"M{_LEFT} {y(ZERO)}" + "".join(f"H{x:.1f}V{y(each.running)}" for x, each in placed) + f"H{_RIGHT}",
        format_html_join("", '<text x="{}" y="{}" text-anchor="{}">{}</text>', texts),
        format_html_join(
            "",
            '<li><svg viewBox="0 0 24 12" width="24" height="12" aria-hidden="true">'
            '<path class="{}" d="{}"/></svg>{}</li>',
            [
                ("in", "M7 0h10v12H7z", gettext("Cash in")),
                ("out", "M7 0h10v12H7z", gettext("Cash out")),
                ("line first", "M1 6H23", gettext("Running net")),
            ],
        ),
    )
