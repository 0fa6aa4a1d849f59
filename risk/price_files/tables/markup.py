"""XML, which is looked through before a tree is made of it: a few bytes can stand for very much memory."""

import io
from collections.abc import Callable
from typing import NamedTuple, NoReturn
from xml.etree.ElementTree import Element, ParseError
from xml.parsers import expat

from defusedxml.ElementTree import fromstring

from clearing.rules.wording import gettext_noop as _
from risk.price_files.tables.errors import FileError

DEEPEST = 64
MOST_NODES = 1_000_000  # elements and attributes
MOST_NAMES = 10_000
LONGEST_TAG = 2**20  # bytes
LONGEST_NAMESPACE = 500
_PIECE = 2**16


class Records(NamedTuple):
    """The elements that a reader lets go of one by one."""

    namespace: str
    name: str
    check_count: Callable[[int], None]


def read_markup(text: str) -> Element:
    """Raises `FileError`."""
    content = text.lstrip().encode()
    try:
        Survey(MOST_NODES).look_through(io.BytesIO(content).read, "utf-8")
    except expat.ExpatError as error:
        raise _damaged(error.lineno, error.offset) from None
    try:
        return fromstring(text.lstrip())
    except ParseError as error:  # only now are prefixes looked up
        raise _damaged(*error.position) from None


def _damaged(line: int, offset: int) -> FileError:
    message = _("The XML is damaged or cut short at line {line}, column {column}. Download it again.")
    return FileError(message, line=line, column=offset + 1)


class Survey:
    """Counts what a reader would hold, over any number of documents, and holds none of it."""

    def __init__(self, most_nodes: int) -> None:
        self._most_nodes, self._nodes = most_nodes, 0

    def look_through(
        self, read: Callable[[int], bytes], encoding: str | None = None, records: Records | None = None
    ) -> None:
        """Raises `FileError`, or expat's own error."""
        self._records, self._tags = records, set[str]()
        self._depth = self._record_depth = self._in_record = self._count = fed = 0
        # Namespaces stay as they are written: each name would otherwise carry a copy of its own.
        parser = expat.ParserCreate(encoding)
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = parser.AttlistDeclHandler = _refuse_declaration
        while piece := read(_PIECE):
            parser.Parse(piece)
            fed += len(piece)
            if fed - parser.CurrentByteIndex > LONGEST_TAG or len(parser.intern) > MOST_NAMES:
                message = _("The XML has a tag of more than {bytes} bytes, or more than {names} different names.")
                raise FileError(message, bytes=LONGEST_TAG, names=MOST_NAMES)
        parser.Parse(b"", True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > DEEPEST:
            raise FileError(_("The XML is nested more than {limit} deep. Export it again."), limit=DEEPEST)
        for name in attributes:
            if name.startswith("xmlns"):
                self._declare(name, attributes[name])
        if self._records and not self._record_depth and tag in self._tags:
            self._record_depth, self._in_record = self._depth, 0
            self._count += 1
            self._records.check_count(self._count)
        if self._record_depth:
            self._in_record = held = self._in_record + 1 + len(attributes)
        else:
            self._nodes = held = self._nodes + 1 + len(attributes)
        if held > self._most_nodes:
            message = _("The XML has more than {limit} elements and attributes. Split it into smaller files.")
            raise FileError(message, limit=self._most_nodes)

    def _end(self, tag: str) -> None:
        if self._depth == self._record_depth:
            self._record_depth = 0
        self._depth -= 1

    def _declare(self, attribute: str, namespace: str) -> None:
        """A record is known by the root's prefix for it, for as long as that means nothing else."""
        if len(namespace) > LONGEST_NAMESPACE:
            raise FileError(_("The XML has a namespace of more than {limit} characters."), limit=LONGEST_NAMESPACE)
        if self._records and attribute.partition(":")[0] == "xmlns":
            tag = f"{attribute.partition(':')[2]}:{self._records.name}".removeprefix(":")
            if namespace != self._records.namespace:
                self._tags.discard(tag)
            elif self._depth == 1:
                self._tags.add(tag)


def _refuse_declaration(*declared: object) -> NoReturn:
    raise FileError(_("The XML declares entities or attributes, which such files never do. Download it again."))
