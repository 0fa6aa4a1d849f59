"""A long table as pages of monospaced lines, which WeasyPrint lays out many times faster than cells."""

import textwrap
from collections.abc import Iterator
from itertools import groupby, zip_longest
from typing import NamedTuple
from unicodedata import east_asian_width

from django.utils.translation import gettext as _

from reports.renderers.typesetting import SetGroup, SetTable, Texts, printable
from reports.rules.documents import Content

LINES_ON_A_PAGE = 42
PAGE_WIDTH_POINTS = 756
LARGEST_TYPE_POINTS = 7.5
CHARACTER_WIDTH_EMS = 0.61
GAP = 2
TEXT_WIDTH = 32


class Run(NamedTuple):
    """Lines of one style."""

    style: str
    lines: list[str]


class Listing:
    def __init__(self, table: SetTable) -> None:
        self.source = table.source
        columns = table.source.columns
        # Users' text goes last: there no script, however wide or whichever way it runs, can shift a figure.
        self._order = sorted(range(len(columns)), key=lambda index: columns[index].content is Content.TEXT)
        self._widths = [
            TEXT_WIDTH if column.content is Content.TEXT else width
            for column, width in zip(columns, table.widths, strict=True)
        ]
        needed = sum(self._widths) + GAP * (len(columns) - 1)
        self._width = max(needed, int(PAGE_WIDTH_POINTS / CHARACTER_WIDTH_EMS / LARGEST_TYPE_POINTS))
        self._gap = " " * (GAP + min((self._width - needed) // len(columns), 3 * GAP))
        self.type_points = f"{PAGE_WIDTH_POINTS / CHARACTER_WIDTH_EMS / self._width:.2f}"
        [self.titles] = self._lines(tuple(column.title for column in columns))
        self.pages = [_runs(page) for page in self._paginate(table.groups)]

    def _paginate(self, groups: list[SetGroup]) -> Iterator[list[tuple[str, str]]]:
        """A row stays whole, and every page opens with the heading of its first row."""
        page: list[tuple[str, str]] = []
        for group in groups:
            rows = [("row", row) for row in group.rows] + ([("total", group.total)] if group.total else [])
            for index, (style, row) in enumerate(rows):
                lines = [(style, line) for line in self._lines(row)]
                heading = [] if index else self._heading(group)
                if page and len(page) + len(heading) + len(lines) > LINES_ON_A_PAGE:
                    yield page
                    page, heading = [], self._heading(group, is_continued=index > 0)
                page += heading + lines
        yield page

    def _heading(self, group: SetGroup, *, is_continued: bool = False) -> list[tuple[str, str]]:
        source = group.source
        words = source.heading, source.mark.upper(), _("(continued)") if is_continued else "", source.detail
        text = printable("  ".join(filter(None, words)))
        return [("heading", line) for line in _wrap(text, self._width)]

    def _lines(self, row: Texts) -> list[str]:
        cells = []
        for index in self._order:
            width, content = self._widths[index], self.source.columns[index].content
            pieces = _wrap(row[index], width) if content is Content.TEXT else [row[index]]
            cells.append([each.rjust(width) if content is Content.FIGURE else each for each in pieces])
        widths = [self._widths[index] for index in self._order]
        return [self._gap.join(map(str.ljust, line, widths)).rstrip() for line in zip_longest(*cells, fillvalue="")]


def _wrap(text: str, width: int) -> list[str]:
    if not text.isascii() and any(east_asian_width(each) in "WF" for each in text):
        width //= 2
    return [text] if len(text) <= width else textwrap.wrap(text, width)


def _runs(page: list[tuple[str, str]]) -> list[Run]:
    return [Run(style, [line for _style, line in run]) for style, run in groupby(page, lambda each: each[0])]
