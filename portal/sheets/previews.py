"""What a sheet would do, or what stops it, row by row."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext

from clearing.commands import Books, Result
from clearing.commands.sheets import Sheet
from clearing.queries.market import Present
from clearing.queries.veiling import veiled
from clearing.rules.roles import Caller
from portal.sheets.finding import find_table
from portal.sheets.kinds import Kind
from portal.sheets.reading import RowProblem, read_rows


class Preview(NamedTuple):
    """The command may be sent only if there are no `problems`. It is None if no row could be read."""

    command: Sheet | None
    books: Books | None  # as it would leave them
    result: Result
    problems: list[RowProblem]
    rows: int
    unread: Sequence[str] = ()  # the headings of the columns that were passed over


def preview_file(kind: Kind, content: bytes, present: Present, caller: Caller) -> Preview:
    """Raises `FileError` for what is wrong with the file as a whole."""
    table = find_table(kind, content)
    rows, problems = read_rows(kind, table, caller)
    tried = preview(kind.command(rows=tuple(rows)), present, caller) if rows else Preview(None, None, {}, [], 0)
    problems = sorted(problems + tried.problems, key=lambda each: each.row)
    return tried._replace(problems=problems, rows=len(table.rows), unread=table.unread)


def preview(command: Sheet, present: Present, caller: Caller) -> Preview:
    books, result, refused = command.preview(present, caller)
    members = present.reference.members
    problems = [
        RowProblem(row, " ".join(veiled(caller, refusal, members).explain(gettext))) for row, refusal in refused
    ]
    return Preview(command, books, result, problems, len(command.rows))
