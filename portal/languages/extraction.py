"""Finds the strings that are marked for translation. It needs Babel, and none of gettext's programs."""

import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract
from django.utils.translation import templatize

SOURCES = ("clearing", "otc", "exchange", "risk", "reports", "portal", "templates")
TEMPLATES = (".html", ".txt")
# Which of each function's arguments are text, and which a context.
MARKS: dict[str, tuple[int | tuple[int, str], ...] | None] = {
    **dict.fromkeys(["_", "gettext", "gettext_lazy", "gettext_noop"]),
    **dict.fromkeys(["ngettext", "ngettext_lazy"], (1, 2)),
    **dict.fromkeys(["pgettext", "pgettext_lazy", "pgettext_noop"], ((1, "c"), 2)),
    **dict.fromkeys(["npgettext", "npgettext_lazy"], ((1, "c"), 2, 3)),
}


def marked_strings(root: Path) -> Catalog:
    """Each with the files that use it, and no line numbers, which every edit would change."""
    found = Catalog()
    for path in _sources(root):
        source = path.read_text(encoding="utf-8")
        if path.suffix in TEMPLATES:  # Django turns it into calls among filler, which Python's lexer takes unindented
            source = "\n".join(line.strip() for line in templatize(source).splitlines())
        for line, text, _comments, context in extract("python", io.BytesIO(source.encode()), MARKS):
            found.add(text, locations=[(path.relative_to(root).as_posix(), line)], context=context)
    return found


def _sources(root: Path) -> Iterator[Path]:
    for folder in SOURCES:
        for path in sorted((root / folder).rglob("*")):
            if path.suffix in (".py", *TEMPLATES) and "migrations" not in path.relative_to(root).parts:
                yield path
