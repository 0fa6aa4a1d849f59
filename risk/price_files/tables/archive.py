"""A workbook's ZIP, whose every part is looked through before openpyxl is given it."""

import io
import zipfile
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.workbook import Workbook
from openpyxl.xml.constants import SHEET_MAIN_NS

from clearing.rules.wording import gettext_noop as _
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import check_row_count
from risk.price_files.tables.markup import Records, Survey

MAXIMUM_UNPACKED_MEGABYTES = 100
MAXIMUM_PARTS = 1000
MAXIMUM_TEXTS = 2_000_000
# Styles, names and the like, of which openpyxl makes large objects; and as much again in one row or one text.
MAXIMUM_OTHER_NODES = 500_000


def _check_text_count(count: int) -> None:
    if count > MAXIMUM_TEXTS:
        message = _("The workbook has more than {limit} different texts. Split it into smaller files.")
        raise FileError(message, limit=MAXIMUM_TEXTS)


_ROWS = Records(SHEET_MAIN_NS, "row", check_row_count)
_TEXTS = Records(SHEET_MAIN_NS, "si", _check_text_count)


def open_workbook(content: bytes) -> Workbook:
    """Read-only, with the values of its formulas."""
    # Opening a ZIP makes an object of every part that it lists.
    if content.count(b"PK\x01\x02") > MAXIMUM_PARTS:
        raise _too_many_parts()
    archive = _Archive(content)
    reader = _Reader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    reader.archive = archive
    try:
        reader.read()
    except ValueError as error:  # it wraps ours in its own
        raise error.__cause__ if isinstance(error.__cause__, FileError) else error from None
    return reader.wb


class _Reader(ExcelReader):
    archive: "_Archive"

    def read_strings(self) -> None:
        self.archive.records = _TEXTS
        super().read_strings()
        self.archive.records = _ROWS

    def read_chartsheet(self, sheet: Any, rel: Any) -> None:
        """It holds no table, and its pictures would be opened."""
        self.wb.create_chartsheet(sheet.name)


class _Archive(zipfile.ZipFile):
    """openpyxl keeps whole a part that it `read`s, and goes record by record through one that it `open`s."""

    records = _ROWS

    def __init__(self, content: bytes) -> None:
        super().__init__(io.BytesIO(content))
        self._survey, self._surveyed = Survey(MAXIMUM_OTHER_NODES), set[tuple[str, Records]]()
        self._uses = self._bytes_used = 0
        _check_unpacked(sum(part.file_size for part in self.infolist()))
        # Only these two methods unpack piece by piece, so that a false size shows as a wrong checksum.
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in self.infolist()):
            raise zipfile.BadZipFile

    def read(self, name: Any, pwd: bytes | None = None) -> bytes:
        self._use(name)
        with super().open(name) as part:
            self._survey.look_through(part.read)
            part.seek(0)
            return part.read(self.getinfo(name).file_size)

    def open(self, name: Any, *arguments: Any, **more: Any) -> IO[bytes]:
        self._use(name)
        if (name, self.records) not in self._surveyed:
            self._surveyed.add((name, self.records))
            with super().open(name) as part:
                self._survey.look_through(part.read, records=self.records)
        return super().open(name)

    def _use(self, name: str) -> None:
        """A sheet is opened twice. Any number of sheets could be one and the same part."""
        self._uses += 1
        self._bytes_used += self.getinfo(name).file_size
        _check_unpacked(self._bytes_used // 2)
        if self._uses > 3 * MAXIMUM_PARTS:
            raise _too_many_parts()


def _check_unpacked(size: int) -> None:
    if size > MAXIMUM_UNPACKED_MEGABYTES * 2**20:
        message = _("The workbook unpacks to more than {limit} MB. Split it into smaller files.")
        raise FileError(message, limit=MAXIMUM_UNPACKED_MEGABYTES)


def _too_many_parts() -> FileError:
    return FileError(_("The workbook has more than {limit} parts. Save only the sheet needed."), limit=MAXIMUM_PARTS)
