"""A document as a workbook: what it comes to on the first sheet, and its records on the next."""

from collections.abc import Sequence
from datetime import UTC, time
from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from django.utils.translation import gettext as _
from xlsxwriter import Workbook

from reports.renderers.attributes import flat_names, plain
from reports.renderers.particulars import messages_of, period_of, role_of
from reports.renderers.sheets import Look, Sheet, look
from reports.renderers.spreadsheets import SPREADSHEET_ROWS
from reports.rules.documents import Cell, Content, Document, Fact, Field, Figure, Table, Tone, Type, Value

INK, GREY, PALE = "#161c28", "#5a6477", "#f4f5f7"
TONES = {Tone.PLAIN: GREY, Tone.GOOD: "#0a6e4b", Tone.WARNING: "#825200", Tone.BAD: "#b52430"}
BOLD, QUIET = look(bold=True), look(font_color=GREY)
LEFT, RIGHT = look(align="left"), look(align="right")
TITLE, SECTION = look(bold=True, font_size=18), look(bold=True, font_size=13)
HEAD = look(bold=True, font_color="#ffffff", bg_color=INK)
NAME = look(font_color=GREY, bg_color=PALE, font_size=9, bottom=1)
TOTAL = look(bold=True, top=1)


def write(document: Document, file: BinaryIO) -> None:
    heading = document.heading
    # XlsxWriter spools each sheet to a file, which it would leave behind after a fault.
    with TemporaryDirectory() as spool:
        book = Workbook(file, {"constant_memory": True, "tmpdir": spool, "use_zip64": True})
        created = heading.at.astimezone(UTC)
        book.set_properties({"title": f"{heading.title} {heading.number}", "author": heading.house, "created": created})
        front = Sheet(book, _("Summary"))
        _write_heading(front, document)
        for table in document.summary:
            if table.groups:
                _write_table(front, table)
        has_entries = _write_records(book, document)
        _write_root(front, document, has_entries)
        front.cells.hide_gridlines(2)
        front.fit_columns()
        book.close()


def _write_heading(sheet: Sheet, document: Document) -> None:
    heading = document.heading
    sheet.add_line(heading.house, BOLD + QUIET)
    sheet.add_line(heading.title, TITLE)
    if heading.is_simulated:
        sheet.add_line(_("Simulated market: no real money"), look(font_color=TONES[Tone.WARNING]))
    sheet.row += 1
    addressee = [Fact(role_of(heading), heading.member), Fact(_("Name"), heading.member_name)]
    particulars = [
        *(addressee if heading.member else [Fact(role_of(heading), heading.member_name)]),
        Fact(_("Period"), period_of(heading)) if heading.date_from else Fact(_("Date"), heading.date),
        Fact(_("Report code"), heading.code),
        Fact(_("Report number"), heading.number),
        Fact(_("Version"), heading.version),
        Fact(_("Journal number"), heading.journal),
        Fact(_("As of, Moscow time"), heading.at),
    ]
    for label, value in (*particulars, *document.facts):
        sheet.add_row([(label, QUIET), (value, LEFT)])
    for message in messages_of(document):
        sheet.row += 1
        sheet.add_line(message.title, BOLD + look(font_color=TONES[message.tone]))
        sheet.add_line(message.text)


def _write_section(sheet: Sheet, title: str, note: str) -> None:
    sheet.row += 1
    sheet.add_line(title, SECTION)
    if note:
        sheet.add_line(note, QUIET)


def _write_table(sheet: Sheet, table: Table) -> None:
    _write_section(sheet, table.title, table.note)
    sides = [RIGHT if column.content is Content.FIGURE else LEFT for column in table.columns]
    looks = [side + (BOLD if column.is_stressed else ()) for side, column in zip(sides, table.columns, strict=True)]
    sheet.add_row((column.title, HEAD + side) for side, column in zip(sides, table.columns, strict=True))
    for group in table.groups:
        if heading := " · ".join(filter(None, (group.heading, group.mark, group.detail))):
            sheet.add_line(heading, BOLD + look(indent=group.depth))
        for row in group.rows:
            sheet.add_row(zip(row, looks, strict=True))
        if group.total:
            sheet.add_row(zip(group.total, [TOTAL + side for side in sides], strict=True))


def _write_root(sheet: Sheet, document: Document, has_entries: bool) -> None:
    _write_section(sheet, document.title, document.note)
    for field in document.layout.root:
        if (value := document.root.get(field.key)) is not None:
            sheet.add_row([(_(field.title), QUIET), (_cell(field, value), LEFT)])
    sheet.add_line(_("The records begin on the next sheet.") if has_entries else document.nothing, BOLD)


def _write_records(book: Any, document: Document) -> bool:
    """Returns whether there were any."""
    columns = flat_names(document)[len(document.layout.root) :]
    looks = [(field, _side(field)) for _name, field in columns]
    sheets, has_entries = [_records_sheet(book, _("Records"), columns)], False
    for entry in document.entries():
        if sheets[-1].row == SPREADSHEET_ROWS:
            sheets.append(_records_sheet(book, _("Records {number}").format(number=len(sheets) + 1), columns))
        sheets[-1].add_row((_cell(field, entry.get(field.key)), side) for field, side in looks)
        has_entries = True
    for sheet in sheets:
        sheet.cells.autofilter(1, 0, sheet.row - 1, len(columns) - 1)
        sheet.fit_columns()
    return has_entries


def _records_sheet(book: Any, name: str, columns: Sequence[tuple[str, Field]]) -> Sheet:
    """Its first row is for people; its second has the names that CSV and XML use."""
    sheet = Sheet(book, name)
    sheet.add_row((_(field.title), HEAD + _side(field)) for _name, field in columns)
    sheet.add_row((name, NAME) for name, _field in columns)
    sheet.cells.freeze_panes(sheet.row, 0)
    sheet.cells.repeat_rows(0)
    sheet.cells.set_landscape()
    return sheet


def _side(field: Field) -> Look:
    return RIGHT if field.type is Type.FIGURE else LEFT


def _cell(field: Field, value: Value) -> Cell | time:
    if isinstance(value, Decimal | int) and field.type is Type.FIGURE:
        return Figure(Decimal(value), field.places, field.is_signed)
    if isinstance(value, Decimal) or field.type in (Type.CODE, Type.TEXT, Type.FLAG):
        return plain(field, value)
    return value
