"""A document's body as a page shows it: a table of groups, each under the printed values of its levels."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import MAX_PREC, Context, Decimal

from django.utils.translation import gettext as _

from reports.renderers.attributes import plain
from reports.renderers.nesting import Step, steps
from reports.renderers.typesetting import text_of
from reports.rules.documents import (
    Cell,
    Column,
    Content,
    Document,
    Entry,
    Field,
    Figure,
    Group,
    Level,
    Row,
    Table,
    Type,
    Value,
)

LONGEST_BODY = 50_000  # entries
DEEPEST_INDENT = 2
CONTENTS = {Type.FIGURE: Content.FIGURE, Type.TEXT: Content.TEXT}
SEPARATOR = " · "

_EXACT = Context(prec=MAX_PREC)
_CODE = re.compile(r"\w+")


@dataclass
class Tally:
    """An innermost level's records."""

    opening: Step
    rows: list[Row]
    sums: dict[str, Decimal]
    count: int = 0


class Body:
    """Reads the entries once. Past `LONGEST_BODY` it keeps only counts and sums."""

    def __init__(self, document: Document) -> None:
        self._document, self._levels = document, document.layout.levels
        self._fields = _printed([document.layout.record])
        self._summed = [field for field in self._fields if field.is_summed]
        self._tallies: list[Tally] = []
        self.length = 0
        for step in steps(document):
            self.length += 1
            if len(self._tallies) <= LONGEST_BODY:
                self._take(step)

    @property
    def is_too_long(self) -> bool:
        return self.length > LONGEST_BODY

    @property
    def group_count(self) -> int:
        return len(self._tallies)

    def table(self) -> Table:
        # A column of words that no record has would only take room from the rest.
        shown = [
            index
            for index, field in enumerate(self._fields)
            if not index
            or (field.type is Type.FIGURE and not field.is_rare)
            or any(row[index] for tally in self._tallies for row in tally.rows)
        ]
        groups = [group for tally in self._tallies for group in self._groups(tally, shown)]
        return Table(self._document.title, self._document.note, [_column(self._fields[each]) for each in shown], groups)

    def summary(self) -> Table:
        """A row for each group, under whatever tells them apart. It has no groups if they are too many."""
        tallies = self._tallies if self.group_count <= LONGEST_BODY else []
        names = [field for field in _printed(self._levels) if field.type is not Type.FIGURE]
        telling = [field for field in names if len({tally.opening.entry.get(field.key) for tally in tallies}) > 1]
        names = telling or names
        rows = [
            (*_row(names, tally.opening.entry), Figure(Decimal(tally.count), 0), *_row(self._summed, tally.sums))
            for tally in tallies
        ]
        columns = [*map(_column, names), Column(_("Records"), Content.FIGURE), *map(_column, self._summed)]
        return Table(_("Summary"), "", columns, [Group(rows)] if rows else [])

    def _take(self, step: Step) -> None:
        if not self._tallies or not step.kept == step.depth == self._tallies[-1].opening.depth:
            self._tallies.append(Tally(step, [], {}))
        if not step.is_record:
            return
        tally = self._tallies[-1]
        tally.count += 1
        if not self.is_too_long:
            tally.rows.append(_row(self._fields, step.entry))
        for field in self._summed:
            if isinstance(value := step.entry.get(field.key), Decimal | int):
                tally.sums[field.key] = _EXACT.add(tally.sums.get(field.key, 0), value)

    def _groups(self, tally: Tally, shown: Sequence[int]) -> Iterator[Group]:
        """An outer level with figures has a heading of its own, lest they be taken for an inner level's."""
        entry, kept, depth, _is_record = tally.opening
        indent = 0
        for index, level in enumerate(self._levels[:depth][:-1]):
            if figures := _figures([level], entry):
                if index >= kept:
                    yield Group([], _names(self._levels[: index + 1], entry), figures, depth=indent)
                indent = min(indent + 1, DEEPEST_INDENT)
        rows = [tuple(row[index] for index in shown) for row in tally.rows]
        # A lone record is its own total.
        total = self._total(tally, [self._fields[index] for index in shown]) if tally.sums and len(rows) > 1 else None
        levels = self._levels[:depth]
        yield Group(rows, _names(levels, entry), _figures(levels[-1:], entry), depth=indent, total=total)

    def _total(self, tally: Tally, fields: Sequence[Field]) -> Row:
        cells = list(_row(fields, tally.sums))
        free = [index for index, field in enumerate(fields) if not field.is_summed]
        if free:
            cells[free[0]] = _("Total")
        return tuple(cells)


def _printed(levels: Iterable[Level]) -> list[Field]:
    return [field for level in levels for field in level.fields if field.is_printed]


def _column(field: Field) -> Column:
    return Column(_(field.title), CONTENTS.get(field.type, Content.CODE))


def _row(fields: Iterable[Field], entry: Entry) -> Row:
    return tuple(_cell(field, entry.get(field.key)) for field in fields)


def _cell(field: Field, value: Value) -> Cell:
    if field.type is Type.FIGURE and isinstance(value, Decimal | int):
        return Figure(Decimal(value), field.places, field.is_signed)
    if isinstance(value, date):
        return value
    text = plain(field, value)
    if text in field.labels:
        return _(str(field.labels[text]))
    if field.labels and field.type is Type.TEXT:  # a list of codes
        return _CODE.sub(lambda code: str(field.labels.get(code[0], code[0])), text)
    if field.type is Type.FLAG and text:
        return _("Yes") if value else _("No")
    return text


def _names(levels: Sequence[Level], entry: Entry) -> str:
    """A code or a name speaks for itself; a date or a number needs its title."""
    words = (
        text if field.type in (Type.CODE, Type.TEXT) else f"{_(field.title)} {text}"
        for field, text in _texts(levels, entry)
        if field.type is not Type.FIGURE
    )
    return SEPARATOR.join(words)


def _figures(levels: Sequence[Level], entry: Entry) -> str:
    texts = _texts(levels, entry)
    return SEPARATOR.join(f"{_(field.title)} {text}" for field, text in texts if field.type is Type.FIGURE)


def _texts(levels: Sequence[Level], entry: Entry) -> Iterator[tuple[Field, str]]:
    for field in _printed(levels):
        if text := text_of(_cell(field, entry.get(field.key))):
            yield field, text
