"""Several sets of one asset's risk parameters, line by line."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext

from clearing.rules.figures import format_figure
from clearing.rules.parameters import RiskParameters


class Line(NamedTuple):
    label: str
    cells: list[str]
    is_changed: bool  # between the last column and the one before it


class Sheet(NamedTuple):
    headings: list[str]
    lines: list[Line]


def side_by_side(columns: Sequence[tuple[str, RiskParameters | None]]) -> Sheet:
    """A column with no parameters is left out."""
    given = {heading: dict(_figures(each)) for heading, each in columns if each}
    lines = []
    for key in sorted({key for figures in given.values() for key in figures}):
        cells = [figures.get(key, "") for figures in given.values()]
        lines.append(Line(key[-1], cells, len(set(cells[-2:])) > 1))
    return Sheet(list(given), lines)


def _figures(parameters: RiskParameters) -> Iterator[tuple[tuple[int, int, str], str]]:
    """Each under its place and its label."""
    low, high = parameters.band
    yield (0, 0, gettext("Price, RUB")), format_figure(parameters.price, 2)
    for level in parameters.levels:
        rates = _span(-level.rate_down, level.rate_up, 0) if any(parameters.widened) else format_figure(level.rate_up)
        yield (1, level.level, f"S{level.level}, %"), rates
    yield (2, 0, gettext("Level-1 range, RUB")), _span(*parameters.ranges[0])
    yield (3, 0, gettext("Price band, RUB")), _span(low, high)
    yield (4, 1, gettext("LK1, units")), format_figure(parameters.limits[0])
    yield (4, 2, gettext("LK2, units")), format_figure(parameters.limits[1])
    for days, rate, up, down in parameters.curve:
        estimates = f"+{format_figure(up)} / {format_figure(-down)}"
        label = gettext("Carry, {days} d, %").format(days=days)
        yield (5, days, label), f"{format_figure(rate, 2)} ({estimates})"
    if parameters.repo_discount is not None:
        yield (6, 0, gettext("REPO discount, %")), format_figure(parameters.repo_discount)
    for days, low, high in parameters.repo_band:
        yield (7, days, gettext("REPO rate band, {days} d, %").format(days=days)), _span(low, high)
    if parameters.rollover_rate is not None:
        yield (8, 0, gettext("Rollover rate, %")), format_figure(parameters.rollover_rate)


def _span(low: Decimal, high: Decimal, places: int = 2) -> str:
    return f"{format_figure(low, places)} … {format_figure(high, places)}"
