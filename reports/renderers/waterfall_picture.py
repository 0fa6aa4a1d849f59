"""A loss running down the layers of the default waterfall, as SVG for a page or a PDF.

Each layer's bar begins where the one above ends, so the loss's line crosses the layer in which it stops. As in
`charts`, a shape carries its printed look as attributes, and a class by which a page gives it the theme's colours.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext, pgettext

from clearing.rules.figures import format_figure
from clearing.rules.money import ZERO

_ROW, _BAR, _HEAD, _GAP = 29, 15, 22, 18
_LETTER, _DIGIT = 7.4, 8.2  # at the largest size that a page gives the text
_THINNEST, _SHORTEST_PLOT = 2.0, 240
_PRINTED = {
    "loss": 'fill="#b52430"',
    "borne": 'fill="#1d55c7"',
    "untouched": 'fill="#e9f0fd" stroke="#1d55c7" stroke-width="0.6"',
}
_INKS = {"strong": ("#161c28", 600), "plain": ("#161c28", 400), "quiet": ("#5a6477", 400)}


class Tread(NamedTuple):
    """One layer, in RUB. With no `held`, only what it bore is drawn."""

    label: str
    used: Decimal
    held: Decimal | None = None

    @property
    def length(self) -> Decimal:
        return max(self.used, self.held or ZERO)


class _Row(NamedTuple):
    label: str
    start: Decimal
    tread: Tread
    kind: str


def waterfall_picture(
    loss: Decimal, treads: Sequence[Tread], *, name: str, loss_label: str, first: int = 1, width: int = 960
) -> SafeString:
    """`name` is read out in its place, and `first` numbers the first layer. What none bears is a last row."""
    rows, reached = [_Row(loss_label, ZERO, Tread(loss_label, loss), "loss")], ZERO
    for number, tread in enumerate(treads, first):
        rows.append(_Row(f"{number}. {tread.label}", reached, tread, "borne"))
        reached += tread.length
    if (uncovered := loss - sum(tread.used for tread in treads)) > 0:
        label = gettext("Left uncovered")
        rows.append(_Row(label, reached, Tread(label, uncovered), "loss"))
        reached += uncovered
    plot = _Plot(rows, max(reached, loss), width)
    shapes = [plot.head(), *(plot.row(place, row) for place, row in enumerate(rows)), plot.line_at(loss)]
    spoken = "; ".join(f"{row.label}: {format_figure(row.tread.used, 2)}" for row in rows)
    return format_html(
        '<figure class="waterfall"><svg viewBox="0 0 {} {}" role="img" aria-label="{}" font-family="Inter, sans-serif"'
        ' font-size="12">{}</svg></figure>',
        *(plot.width, plot.height, f"{name}. {spoken}", _joined(shapes)),
    )


class _Plot:
    def __init__(self, rows: Sequence[_Row], span: Decimal, width: int) -> None:
        self._titles = [pgettext("layer", "Bears, RUB")]
        if any(row.tread.held is not None for row in rows):
            self._titles.append(pgettext("layer", "Out of"))
        widest = max(len(text) for text in (*self._titles, *(format_figure(row.tread.length, 2) for row in rows)))
        self._column = round(widest * _DIGIT) + _GAP
        self._left = round(max(len(row.label) for row in rows) * _LETTER) + _GAP
        figures = self._column * len(self._titles)
        self.width, self.height = max(width, self._left + _SHORTEST_PLOT + figures), _HEAD + _ROW * len(rows)
        self._right = self.width - figures
        self._scale = (self._right - self._left) / float(span) if span else 0.0

    def head(self) -> SafeString:
        return _joined([self._figure(column, 13, title, "quiet") for column, title in enumerate(self._titles)])

    def row(self, place: int, row: _Row) -> SafeString:
        top, (_label, used, held) = _HEAD + place * _ROW, row.tread
        baseline, ink = top + 19, "strong" if row.kind == "loss" else "plain" if used else "quiet"
        shapes = [
            format_html('<path class="rule" d="M0 {}H{}" stroke="#e1e4ea"/>', top, self.width),
            _text(0, baseline, "start", row.label, ink),
            self._bar(top, row.start, row.tread.length, "untouched") if row.tread.length > used else SafeString(),
            self._bar(top, row.start, used, row.kind) if used else SafeString(),
            self._figure(0, baseline, format_figure(used, 2) if used else "–", ink),
        ]
        if held is not None:
            shapes.append(self._figure(1, baseline, format_figure(held, 2), "quiet"))
        return _joined(shapes)

    def line_at(self, loss: Decimal) -> SafeString:
        if not loss:
            return SafeString()
        markup = '<path class="reach" d="M{} {}V{}" stroke="#b52430" stroke-dasharray="3 3"/>'
        return format_html(markup, self._x(loss), _HEAD + 4, self.height)

    def _bar(self, top: int, start: Decimal, length: Decimal, kind: str) -> SafeString:
        return format_html(
            '<rect class="{}" x="{}" y="{}" width="{}" height="{}" rx="2" {}/>',
            *(kind, self._x(start), top + (_ROW - _BAR) // 2, round(max(float(length) * self._scale, _THINNEST), 1)),
            *(_BAR, SafeString(_PRINTED[kind])),
        )

    def _figure(self, column: int, y: int, text: str, ink: str) -> SafeString:
        return _text(self._right + (column + 1) * self._column, y, "end", text, ink)

    def _x(self, amount: Decimal) -> float:
        return round(self._left + float(amount) * self._scale, 1)


def _text(x: int, y: int, anchor: str, text: str, ink: str) -> SafeString:
    markup = '<text class="{}" x="{}" y="{}" text-anchor="{}" fill="{}" font-weight="{}">{}</text>'
    return format_html(markup, ink, x, y, anchor, *_INKS[ink], text)


def _joined(parts: Sequence[SafeString]) -> SafeString:
    return format_html_join("", "{}", ((part,) for part in parts))
