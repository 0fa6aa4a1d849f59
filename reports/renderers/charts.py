"""A chart of values by date, as SVG for a page or a PDF.

A PDF's stylesheet does not reach inside an SVG, and the Content Security Policy forbids inline styles. So each shape
carries its printed look as attributes, and a class by which `static/css/charts.css` gives it the theme's colours.
"""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from clearing.rules.figures import format_date, format_figure, format_month, places_of
from reports.rules.scales import Point, round_dates, round_levels, thinned

Ink = Literal["first", "second", "third", "fourth", "faint"]

_TOP, _RIGHT, _BOTTOM, _CHARACTER_WIDTH, _DATE_WIDTH = 10, 34, 24, 7, 90
# A colour, a width and dashes: no two lines differ by colour alone.
_INKS: dict[Ink, tuple[str, str, str]] = {
    "first": ("#1d55c7", "1.3", "none"),
    "second": ("#b45309", "1.2", "6 3"),
    "third": ("#0a6e4b", "1.6", "1.5 2.5"),
    "fourth": ("#7c3aad", "1.2", "8 3 1.5 3"),
    "faint": ("#868fa0", "0.7", "none"),
}
_SHAPES = ("m0 -4.5l4.5 4.5l-4.5 4.5l-4.5 -4.5z", "m0 -4.5l4.5 8h-9z", "m-3.5 -3.5h7v7h-7z")
_MARK_COLOURS = ("#b52430", "#b45309", "#0a6e4b")
_DATE_LABELS: dict[str, Callable[[date], str]] = {"day": format_date, "month": format_month, "year": "{:%Y}".format}


class Line(NamedTuple):
    """Oldest first. A step line holds each value until the next. Lines with one label share an ink and a key."""

    label: str
    points: Sequence[Point]
    is_stepped: bool = False
    ink: Ink | None = None  # the next in turn, unless given


class Band(NamedTuple):
    label: str
    points: Sequence[tuple[date, Decimal, Decimal]]  # with the low and the high
    is_stepped: bool = False


class Marks(NamedTuple):
    label: str
    points: Sequence[Point]


def time_chart(
    name: str,
    lines: Sequence[Line],
    *,
    bands: Sequence[Band] = (),
    marks: Sequence[Marks] = (),
    unit: str = "",
    width: int = 960,
    height: int = 260,
) -> SafeString:
    """`name` is read out in its place. It scales to its box, and its text is at its best near `width` pixels."""
    edges = [[(day, edge) for day, *both in band.points for edge in both] for band in bands]
    series = [*(each.points for each in lines), *(each.points for each in marks), *edges]
    if not any(series):
        return format_html('<p class="empty">{}</p>', gettext("There is nothing to draw yet."))
    plot = _Plot([point for points in series for point in points], unit, width, height)
    inks = _inks(lines)
    shapes = [
        plot.axes(),
        *(_band(plot.outline(band)) for band in bands if band.points),
        *(_line(plot.path(line), inks[line.label]) for line in lines if line.points),
        # The first marks lie on top.
        *(plot.mark(point, each.label, place) for place, each in [*enumerate(marks)][::-1] for point in each.points),
    ]
    keys = [
        *((_line("M1 6H23", ink), label) for label, ink in inks.items()),
        *((_band("M1 1H23V11H1z"), band.label) for band in bands if band.points),
        *((_mark("12 6", place), each.label) for place, each in enumerate(marks) if each.points),
    ]
    key = '<li><svg viewBox="0 0 24 12" width="24" height="12" aria-hidden="true">{}</svg>{}</li>'
    return format_html(
        '<figure class="chart"><svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg><ul>{}</ul></figure>',
        *(width, height, name, _joined(shapes), format_html_join("", key, keys)),
    )


class _Plot:
    def __init__(self, points: Sequence[Point], unit: str, width: int, height: int) -> None:
        days, values = zip(*points, strict=True)
        self._first, self._last, self._unit = min(days), max(days), unit
        self._levels = round_levels(min(values), max(values))
        self._high, self._span = self._levels[-1], float(self._levels[-1] - self._levels[0])
        self._labels = [self._figure(level, max(map(places_of, self._levels))) for level in self._levels]
        self._left = max(_RIGHT, 14 + _CHARACTER_WIDTH * max(map(len, self._labels)))
        self._right, self._bottom = width - _RIGHT, height - _BOTTOM

    def axes(self) -> SafeString:
        ticks = round_dates(self._first, self._last, max((self._right - self._left) // _DATE_WIDTH, 2))
        write = _DATE_LABELS[ticks.unit]
        rules = [f"M{self._left} {self._y(level)}H{self._right}" for level in self._levels]
        rules += [f"M{self._x(day)} {_TOP}V{self._bottom + 4}" for day in ticks.days]
        zero = f"M{self._left} {self._y(Decimal(0))}H{self._right}" if 0 in self._levels else ""
        levels = zip(self._levels, self._labels, strict=True)
        texts = [(self._left - 8.0, round(self._y(level) + 4, 1), "end", label) for level, label in levels]
        texts += [(self._x(day), self._bottom + 18.0, "middle", write(day)) for day in ticks.days]
        return format_html(
            '<path class="grid" d="{}" fill="none" stroke="#e1e4ea"/>'
            '<path class="zero" d="{}" fill="none" stroke="#868fa0"/>'
            '<g class="ticks" fill="#5a6477" font-family="Inter, sans-serif" font-size="11">{}</g>',
            *("".join(rules), zero, format_html_join("", '<text x="{}" y="{}" text-anchor="{}">{}</text>', texts)),
        )

    def path(self, line: Line) -> str:
        places = self._places(line.points, is_stepped=line.is_stepped)
        return f"M{'L'.join(places)}" if len(places) > 1 else f"M{places[0]}m-8 0h16"

    def outline(self, band: Band) -> str:
        low = self._places([(day, low) for day, low, _high in band.points], is_stepped=band.is_stepped)
        high = self._places([(day, high) for day, _low, high in band.points], is_stepped=band.is_stepped)
        if len(band.points) == 1:
            return f"M{low[0]}m-8 0h16V{self._y(band.points[0][2])}h-16z"
        return f"M{'L'.join([*high, *reversed(low)])}z"

    def mark(self, point: Point, label: str, place: int) -> SafeString:
        day, value = point
        title = f"{label}, {format_date(day)}: {self._figure(value)}"
        return format_html("<g><title>{}</title>{}</g>", title, _mark(f"{self._x(day)} {self._y(value)}", place))

    def _places(self, points: Sequence[Point], *, is_stepped: bool) -> list[str]:
        places: list[tuple[float, float]] = []
        for day, value in thinned(points, (self._right - self._left) // 2):
            x, y = self._x(day), self._y(value)
            if len(places) > 1 and places[-1][1] == places[-2][1] and (is_stepped or y == places[-1][1]):
                places.pop()  # a level stretch needs only its ends
            if is_stepped and places and y != places[-1][1]:
                places.append((x, places[-1][1]))
            places.append((x, y))
        return [f"{x:g} {y:g}" for x, y in places]

    def _x(self, day: date) -> float:
        share = (day - self._first) / (self._last - self._first) if self._last > self._first else 0.5
        return round(self._left + share * (self._right - self._left), 1)

    def _y(self, value: Decimal) -> float:
        return round(_TOP + float(self._high - value) / self._span * (self._bottom - _TOP), 1)

    def _figure(self, value: Decimal, places: int | None = None) -> str:
        return format_figure(value, places) + self._unit


def _inks(lines: Sequence[Line]) -> dict[str, Ink]:
    inks: dict[str, Ink] = {}
    for line in lines:
        if line.points and line.label not in inks:
            unused: list[Ink] = [each for each in _INKS if each not in inks.values()]
            inks[line.label] = line.ink or (unused[0] if unused else "faint")
    return inks


def _line(path: str, ink: Ink) -> SafeString:
    return format_html(
        '<path class="line {}" d="{}" fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{}" '
        'stroke-linejoin="round"/>',
        *(ink, path, *_INKS[ink]),
    )


def _band(path: str) -> SafeString:
    return format_html('<path class="band" d="{}" fill="#1d55c7" fill-opacity="0.11"/>', path)


def _mark(at: str, place: int) -> SafeString:
    place %= len(_SHAPES)
    markup = '<path class="point point-{}" d="M{}{}" fill="{}" stroke="#ffffff" stroke-width="0.8"/>'
    return format_html(markup, place + 1, at, _SHAPES[place], _MARK_COLOURS[place])


def _joined(parts: Sequence[SafeString]) -> SafeString:
    return format_html_join("", "{}", ((part,) for part in parts))
