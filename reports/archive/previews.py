"""What a report's page shows of it: the summary and the first records, as plain text for a template to escape."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from reports.renderers.body import SEPARATOR, Body
from reports.renderers.typesetting import text_of
from reports.rules.documents import Content, Document, Table

MOST_ROWS = 50

Json = dict[str, Any]

_STYLES = {Content.CODE: "", Content.FIGURE: "figure", Content.TEXT: "words"}


def preview_of(document: Document, most_rows: int = MOST_ROWS) -> Json:
    # With one entry more than is shown, a group that was cut short never gets as far as its total.
    body = Body(replace(document, entries=lambda: islice(document.entries(), most_rows + 1))).table()
    return {
        "facts": [[text_of(label), text_of(value)] for label, value in document.facts],
        "messages": [[tone, text_of(title), text_of(text)] for tone, title, text in document.messages],
        "tables": [_shown(each, most_rows) for each in (*(table for table in document.summary if table.groups), body)],
        "nothing": text_of(document.nothing),
    }


def _shown(table: Table, most_rows: int) -> Json:
    rows = list(islice(_rows(table), most_rows + 1))
    return {
        "title": text_of(table.title),
        "note": text_of(table.note),
        "columns": [[text_of(each.title), _STYLES[each.content]] for each in table.columns],
        "rows": rows[:most_rows],
        "is_cut": len(rows) > most_rows,
    }


def _rows(table: Table) -> Iterator[Json]:
    styles = [_STYLES[each.content] for each in table.columns]
    for group in table.groups:
        if heading := SEPARATOR.join(text_of(each) for each in (group.heading, group.detail) if each):
            yield {"heading": heading, "mark": text_of(group.mark)}
        for row in filter(None, (*group.rows, group.total)):
            yield {"cells": list(zip(map(text_of, row), styles, strict=True)), "is_total": row is group.total}
