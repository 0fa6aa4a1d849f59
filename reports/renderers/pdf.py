"""A document as A4 pages.

WeasyPrint keeps about 200 kB for each row of a table. So only short tables are set as tables; a long one
becomes a listing, which is printed a few pages at a time, and the parts are joined.
"""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from itertools import groupby
from typing import Any, BinaryIO, NamedTuple

from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from pypdf import PdfReader, PdfWriter

from clearing.rules.figures import format_figure
from reports.renderers.body import Body
from reports.renderers.listing import Listing
from reports.renderers.particulars import messages_of, period_of, role_of
from reports.renderers.typesetting import SetTable, printable, text_of
from reports.rules.documents import Column, Content, Document, Message, Tone

LONGEST_TABLE = 200  # rows
PAGES_AT_ONCE = 40
# A table with more columns lies across the page. Widths are in characters.
UPRIGHT_COLUMNS, UPRIGHT_WIDTH, ACROSS_WIDTH = 7, 112, 180
GAP, LEAST_TEXT_WIDTH = 2, 14


class Part(NamedTuple):
    """What is printed in one go. Only a listing knows its pages before it is laid out."""

    template: str
    context: dict[str, Any]
    pages: int | None = None


def write(document: Document, file: BinaryIO) -> None:
    # Only workers print, so the web server needs neither WeasyPrint's libraries nor the time to load them.
    from reports.renderers.press import own_press

    press, parts = own_press(), list(_parts(document))
    if len(parts) == 1:
        file.write(press.print(_html(document, parts[0])))
        return
    counts = [part.pages or press.count_pages(_html(document, part)) for part in parts]
    joined, first_page = PdfWriter(), 1
    for part, count in zip(parts, counts, strict=True):
        with _collected_once():
            html = _html(document, part, first_page, sum(counts))
            printed = PdfReader(BytesIO(press.print(html, is_compressed=False)))
            joined.append(printed)
            # WeasyPrint knows only zlib's slowest level, which takes a tenth of a listing's time.
            for page in joined.pages[first_page - 1 :]:
                page.compress_content_streams()
            joined.add_metadata(printed.metadata or {})
            joined.reset_translation(printed)  # or it would keep every part's file
        first_page += count
    joined.write(file)


@contextmanager
def _collected_once() -> Iterator[None]:
    """A laid-out part is one great cycle: the collector would search it in vain as it grows, and free it late."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        gc.collect(0)


def _parts(document: Document) -> Iterator[Part]:
    body = Body(document)
    tables = _tables(document, body)
    # One table that lies across turns every page, so that the reader never has to.
    page = {"lies_across": any(_lies_across(table) or not _fits(table) for table in tables)}
    runs = [(fits, list(run)) for fits, run in groupby(tables, _fits)]
    opening = {
        "facts": [(label, text_of(value)) for label, value in document.facts],
        "messages": [each._replace(text=printable(each.text)) for each in _messages(document, body)],
        "picture": document.picture,
        "tables": shown(runs.pop(0)[1] if runs and runs[0][0] else []),
        "nothing": None if body.length else {"title": document.title, "text": document.nothing},
    }
    yield Part("reports/opening.html", page | opening)
    for fits, run in runs:
        if fits:
            yield Part("reports/tables.html", page | {"tables": shown(run)})
            continue
        for listing in map(Listing, run):
            for start in range(0, len(listing.pages), PAGES_AT_ONCE):
                pages = listing.pages[start : start + PAGES_AT_ONCE]
                context = {"listing": listing, "pages": pages, "is_continued": start > 0}
                yield Part("reports/listing.html", page | context, len(pages))


def _tables(document: Document, body: Body) -> list[SetTable]:
    records = [SetTable(body.table())] if body.length and not body.is_too_long else []
    summary = [table for table in document.summary if table.groups]
    # One group needs no summary, unless the first page would be bare without it.
    if not summary and (body.group_count > 1 or not any(map(_fits, records))):
        summary = [body.summary()]
    return [SetTable(table) for table in summary if table.groups] + records


def _messages(document: Document, body: Body) -> list[Message]:
    messages = messages_of(document)
    if body.is_too_long:
        text = _("This report has {count} records, too many to print. Its XLSX, CSV and XML files hold them all.")
        text = text.format(count=format_figure(body.length))
        messages.append(Message(Tone.WARNING, _("The records are not listed here"), text))
    return messages


def _lies_across(table: SetTable) -> bool:
    return len(table.source.columns) > UPRIGHT_COLUMNS or table.least_width(GAP, LEAST_TEXT_WIDTH) > UPRIGHT_WIDTH


def _fits(table: SetTable) -> bool:
    """A listing's type shrinks to fit, so it takes what is too wide as well."""
    return table.length <= LONGEST_TABLE and table.least_width(GAP, LEAST_TEXT_WIDTH) <= ACROSS_WIDTH


def shown(tables: Sequence[SetTable]) -> list[dict[str, Any]]:
    def cells(columns: Sequence[Column], row: Sequence[str]) -> list[tuple[str, str]]:
        styles = (f"{column.content} stressed" if column.is_stressed else column.content for column in columns)
        return list(zip(styles, row, strict=True))

    return [
        {
            "source": table.source,
            "is_all_figures": all(column.content is Content.FIGURE for column in table.source.columns[1:]),
            "groups": [
                {
                    "source": group.source,
                    "heading": printable(group.source.heading),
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
        "role": role_of(heading),
        "period": period_of(heading),
        "cut": text_of(heading.at),
        "first_page": first_page,
        "page_count": page_count,
    }
    return render_to_string(part.template, frame | part.context)
