"""The one table of an uploaded CSV or XLSX file."""

from clearing.rules.wording import gettext_noop as _
from risk.price_files.tables.delimited import read_delimited
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Layout, Table
from risk.price_files.tables.text import check_size, decode
from risk.price_files.tables.workbook import is_workbook, read_workbook


def only_table(content: bytes, layout: Layout, *, megabytes: int, most_rows: int) -> Table | None:
    """None if no row is the layout's header. Any other fault of the file as a whole is a `FileError`."""
    check_size(content, megabytes)
    if is_workbook(content):
        tables = read_workbook(content, [layout])
    else:
        tables = [table] if (table := read_delimited(decode(content), [layout])) else []
    if not tables:
        return None
    filled = [table for table in tables if table.rows]
    if not filled:
        raise FileError(_("There are no rows under the headings. Fill them in."))
    if len(filled) > 1:
        raise FileError(_("Several sheets have rows. Put them on one, or hide the others."))
    if len(filled[0].rows) > most_rows:
        raise FileError(_("The file has more than {limit} rows. Split it into smaller files."), limit=most_rows)
    return filled[0]
