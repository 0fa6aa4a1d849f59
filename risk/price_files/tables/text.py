"""From bytes to text, whatever encoding the last program chose."""

import codecs
import re

from clearing.rules.wording import gettext_noop
from risk.price_files.tables.errors import FileError

# UTF-32 goes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"
_BINARY = re.compile("[\x01-\x08\x0e-\x19]")
_INVISIBLE = re.compile("[\x00\x1a\u200b\u200e\u200f\ufeff]")


def check_size(content: bytes, megabytes: int) -> None:
    if len(content) > megabytes * 2**20:
        message = gettext_noop("The file is larger than {limit} MB. Split it into smaller files.")
        raise FileError(message, limit=megabytes)


def decode(content: bytes) -> str:
    """The file's text, with "\\n" for line ends. A declared encoding is ignored: editors leave it stale."""
    if content.startswith(_OLD_OR_LOCKED_WORKBOOK):
        raise FileError(
            gettext_noop("This is an old (XLS) or password-protected workbook. Save it as plain XLSX or CSV.")
        )
    text = content.decode(_encoding(content), errors="replace")
    if _BINARY.search(text):
        raise FileError(gettext_noop("The file is neither text nor a workbook. Save it as CSV or XLSX."))
    text = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise FileError(gettext_noop("The file is empty. Download or export it again."))
    return text


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 every digit and separator has a zero byte, always on the same side.
    start = content[:1000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "windows-1251"
    return "utf-8"
