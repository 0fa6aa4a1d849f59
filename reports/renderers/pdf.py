"""A document as A4 pages.

WeasyPrint keeps about 200 kB for each row of a table. So only short tables are set as tables; a long one
becomes a listing, which is printed a few pages at a time, and the parts are joined.
"""

import gc
from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import groupby
from typing import Any, NamedTuple

from django.template.loader import render_to_string
from pypdf import PdfReader, PdfWriter

from reports.renderers.listing import Listing
from reports.renderers.typesetting import SetTable, printable, text_of
from reports.rules.documents import Column, Content, Document

LONGEST_TABLE = 200  # rows
PAGES_AT_ONCE = 25
# A table with more columns lies across the page. Widths are in characters.
UPRIGHT_COLUMNS, UPRIGHT_WIDTH, ACROSS_WIDTH = 7, 112, 180
GAP, LEAST_TEXT_WIDTH = 2, 14


class Part(NamedTuple):
    """What is printed in one go. Only a listing knows its pages before it is laid out."""

    template: str
    context: dict[str, Any]
    pages: int | None = None


def render(document: Document) -> bytes:
    # Only workers print, so the web server needs neither WeasyPrint's libraries nor the time to load them.
    from reports.renderers.press import Press

    press, parts = Press(), list(_parts(document))
    if len(parts) == 1:
        return press.print(_html(document, parts[0]))
    counts = [part.pages or press.count_pages(_html(document, part)) for part in parts]
    joined, first_page = PdfWriter(), 1
    for part, count in zip(parts, counts, strict=True):
        printed = PdfReader(BytesIO(press.print(_html(document, part, first_page, sum(counts)))))
        joined.append(printed)
        joined.add_metadata(printed.metadata or {})
        first_page += count
        gc.collect()  # a laid-out part is one great cycle
    file = BytesIO()
    joined.write(file)
    return file.getvalue()


def _parts(document: Document) -> Iterator[Part]:
    tables = [SetTable(table) for table in document.tables if table.groups]
    runs = [(fits, list(run)) for fits, run in groupby(tables, _fits)]
    opening = runs.pop(0)[1] if runs and runs[0][0] else []
    facts = [(label, text_of(value)) for label, value in document.facts]
    yield Part("reports/opening.html", {"facts": facts, "messages": document.messages, "tables": _shown(opening)})
    for fits, run in runs:
        if fits:
            yield Part("reports/tables.html", {"tables": _shown(run)})
            continue
        for listing in map(Listing, run):
            for start in range(0, len(listing.pages), PAGES_AT_ONCE):
                pages = listing.pages[start : start + PAGES_AT_ONCE]
                context = {"listing": listing, "pages": pages, "is_continued": start > 0}
                yield Part("reports/listing.html", context, len(pages))


def _lies_across(table: SetTable) -> bool:
    return len(table.source.columns) > UPRIGHT_COLUMNS or table.least_width(GAP, LEAST_TEXT_WIDTH) > UPRIGHT_WIDTH


def _fits(table: SetTable) -> bool:
    """A listing's type shrinks to fit, so it takes what is too wide as well."""
    return table.length <= LONGEST_TABLE and table.least_width(GAP, LEAST_TEXT_WIDTH) <= ACROSS_WIDTH


def _shown(tables: Sequence[SetTable]) -> list[dict[str, Any]]:
    def cells(columns: Sequence[Column], row: Sequence[str]) -> list[tuple[str, str]]:
        styles = (f"{column.content} stressed" if column.is_stressed else column.content for column in columns)
        return list(zip(styles, row, strict=True))

    return [
        {
            "source": table.source,
            "lies_across": _lies_across(table),
            "is_all_figures": all(column.content is Content.FIGURE for column in table.source.columns[1:]),
            "groups": [
                {
                    "source": group.source,
                    "detail": printable(group.source.detail),
                    "rows": [cells(table.source.columns, row) for row in group.rows],
                    "total": group.total and cells(table.source.columns, group.total),
                }
                for group in table.groups
            ],
        }
        for table in tables
    ]


def _html(document: Document, part: Part, first_page: int = 1, page_count: int | None = None) -> str:
    heading = document.heading
    frame = {
        "heading": heading,
        "house": printable(heading.house),
        "member_name": printable(heading.member_name),
        "cut": text_of(heading.at),
        "first_page": first_page,
        "page_count": page_count,
    }
    return render_to_string(part.template, frame | part.context)
