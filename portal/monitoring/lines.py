"""The log's two forms. A record may carry `rows`: each is one line's fields, so a batch costs one record."""

import json
import logging
import select
import socket
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from portal.monitoring.redaction import redacted, request_in_hand

HOST = socket.gethostname()

# It escapes all but ASCII, so nothing that a reader could take for the end of a line is left.
_encode = json.JSONEncoder(separators=(",", ":"), default=str).encode


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        head: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": f"{HOST}:{record.process}",
        }
        if request_id := getattr(request_in_hand.get(), "id", None):
            head["request"] = request_id
        if rows := getattr(record, "rows", None):
            opening = _encode(head | {"message": record.msg})[:-1]
            return "\n".join([f"{opening},{_encode(row)[1:]}" for row in rows])
        head["message"] = redacted(record.getMessage())
        if record.exc_info:
            head["traceback"] = redacted(self.formatException(record.exc_info))
        return _encode(head)


class PlainLines(logging.Formatter):
    """Only a record's first line starts at the margin."""

    def format(self, record: logging.LogRecord) -> str:
        opening = f"{self.formatTime(record)} {record.levelname} {record.name}:"
        if rows := getattr(record, "rows", None):
            return "\n".join([f"{opening} {record.msg} {_encode(row)}" for row in rows])
        text = record.getMessage()
        if record.exc_info:
            text += "\n" + self.formatException(record.exc_info)
        return f"{opening} " + "\n    ".join(map(_printable, redacted(text).splitlines()))


class WholeLines(logging.StreamHandler):  # type: ignore[type-arg]
    """A market's processes share one pipe, which mixes up writes that are longer than PIPE_BUF."""

    def emit(self, record: logging.LogRecord) -> None:
        try:
            for piece in _pieces(self.format(record) + "\n"):
                self.stream.write(piece)
                self.stream.flush()
        except Exception:
            self.handleError(record)


def _pieces(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.rfind("\n", start, start + select.PIPE_BUF) + 1 or text.index("\n", start) + 1
        yield text[start:end]
        start = end


def _printable(line: str) -> str:
    return line if line.isprintable() else "".join(each if each.isprintable() else repr(each)[1:-1] for each in line)
