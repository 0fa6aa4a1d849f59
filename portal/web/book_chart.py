"""One day on an order book, minute by minute: the price, the weighted average so far, and the volume."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.timezone import localtime
from django.utils.translation import gettext

from clearing.rules.figures import format_figure, places_of
from exchange.models import Bar
from exchange.rules.prices import MINUTE
from reports.rules.scales import round_levels

WIDTH, HEIGHT = 640, 200
_LEFT, _RIGHT, _TOP, _PRICES_END, _BOTTOM = 62, 622, 8, 142, 178
_GAPS_IN_MINUTES = (5, 15, 30, 60, 120, 180)


def day_chart(bars: Sequence[Bar], now: datetime) -> SafeString:
    """`bars` are of one day, oldest first. It spans at least half an hour."""
    first = bars[0].minute
    last = now if localtime(now).date() == bars[0].date else bars[-1].minute + MINUTE
    span = max(last - first, 30 * MINUTE)
    levels = round_levels(min(each.low for each in bars), max(each.high for each in bars))

    def x(moment: datetime) -> str:
        return f"{_LEFT + (_RIGHT - _LEFT) * ((moment - first) / span):.1f}"

    def y(price: Decimal) -> str:
        return f"{_TOP + (_PRICES_END - _TOP) * (levels[-1] - price) / (levels[-1] - levels[0]):.1f}"

    def line(prices: Sequence[Decimal]) -> str:
        steps = (f"H{x(each.minute)}V{y(price)}" for each, price in zip(bars, prices, strict=True))
        return f"M{_LEFT} {y(prices[0])}{''.join(steps)}H{x(max(last, bars[-1].minute + MINUTE / 2))}"

    most, places, ticks = max(each.lots for each in bars), max(map(places_of, levels)), _ticks(first, span)
    texts = [(str(_LEFT - 8), f"{float(y(level)) + 4}", "end", format_figure(level, places)) for level in levels]
    texts += [(x(each), str(HEIGHT - 5), "middle", f"{localtime(each):%H:%M}") for each in ticks]
    return format_html(
        '<figure class="chart day-chart"><svg viewBox="0 0 {} {}" role="img" aria-label="{}">'
        '<path class="grid" d="{}"/><path class="volume" d="{}"/><path class="line second" d="{}"/>'
        '<path class="line first" d="{}"/><g class="ticks">{}</g></svg><ul>{}</ul></figure>',
        *(WIDTH, HEIGHT, gettext("The day's prices and volume")),
        "".join(f"M{_LEFT} {y(level)}H{_RIGHT}" for level in levels) + f"M{_LEFT} {_BOTTOM}H{_RIGHT}",
        "".join(f"M{x(each.minute)} {_BOTTOM}v{-1 - 27 * each.lots / most:.1f}" for each in bars),
        line([each.day_turnover / each.day_lots for each in bars]),
        line([each.close for each in bars]),
        format_html_join("", '<text x="{}" y="{}" text-anchor="{}">{}</text>', texts),
        format_html_join(
            "",
            '<li><svg viewBox="0 0 24 12" width="24" height="12" aria-hidden="true">'
            '<path class="{}" d="{}"/></svg>{}</li>',
            [
                ("line first", "M1 6H23", gettext("Price")),
                ("line second", "M1 6H23", gettext("Weighted average")),
                ("volume", "M6 12V5M12 12V1M18 12V7", gettext("Lots traded")),
            ],
        ),
    )


def _ticks(first: datetime, span: timedelta) -> list[datetime]:
    gap = next((each for each in _GAPS_IN_MINUTES if span / MINUTE / each <= 7), _GAPS_IN_MINUTES[-1])
    start = first + (-(localtime(first).hour * 60 + first.minute) % gap) * MINUTE
    return [start + place * gap * MINUTE for place in range((first + span - start) // (gap * MINUTE) + 1)]
