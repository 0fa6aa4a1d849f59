"""Rebuilds a scratch database from the journal, and sets every register beside the real one's (TR 1.22.3.12)."""

import json
from collections.abc import Generator, Iterator
from datetime import datetime
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.apps import apps
from django.db import connection
from django.db.models import Model

from clearing import reactions
from clearing.commands.path.replay import ReplayError, replay
from clearing.models import Event, JournalEntry, Stream
from clearing.models.base import Register
from clearing.queries.market import one_view
from portal.scratch import scratch_database

# No command decides these: they are row ids, or depend on real time, or are credentials.
INCIDENTAL = frozenset({"id", "revision", "clock_offset", "last_login", "password"})


def registers() -> list[type[Model]]:
    """Events are left out: a batch makes one where its replay makes many."""
    models = (each for each in apps.get_models() if issubclass(each, Register) and not each._meta.proxy)
    return [each for each in models if each not in (Event, Stream)]


def difference_in_replay() -> str | None:
    """None if the journal gives the same registers. It reads one snapshot, so the market may go on trading."""
    with TemporaryDirectory(prefix="novate-replay-") as name:
        folder = Path(name)
        with one_view():
            for model in registers():
                with (folder / model._meta.label).open("w") as file:
                    file.writelines(_lines_of(model))
        with scratch_database(), reactions.offline():
            with connection.cursor() as cursor:
                cursor.execute("SET synchronous_commit = off")  # this copy is thrown away
            try:
                replay(_journal(folder / JournalEntry._meta.label))
            except ReplayError as error:
                return str(error)
            with one_view():
                return next((found for model in registers() if (found := _difference(model, folder))), None)


def _lines_of(model: type[Model]) -> Generator[str]:
    """Sorted by all that they hold, beginning with the key."""
    fields = sorted(
        (each for each in model._meta.concrete_fields if each.name not in INCIDENTAL),
        key=lambda each: not each.primary_key,
    )
    names = [each.attname for each in fields]
    for row in model._default_manager.order_by(*names).values(*names).iterator():
        yield json.dumps(row, sort_keys=True, default=_text) + "\n"


def _text(value: Any) -> str:
    if isinstance(value, Decimal):
        return format(value.normalize() + 0, "f")
    return bytes(value).hex() if isinstance(value, bytes | memoryview) else str(value)


def _journal(path: Path) -> Iterator[JournalEntry]:
    with path.open() as file:
        for line in file:
            row = json.loads(line)
            yield JournalEntry(**row | {"at": datetime.fromisoformat(row["at"])})


def _difference(model: type[Model], folder: Path) -> str | None:
    with (folder / model._meta.label).open() as file:
        lines = _lines_of(model)
        try:
            differing = next(
                ((kept, new) for kept, new in zip_longest(file, lines, fillvalue="{}") if kept != new), None
            )
        finally:
            lines.close()
    if differing is None:
        return None
    kept, new = map(json.loads, differing)
    if kept and new:
        key = model._meta.pk.attname
        kept, new = ({name: row[name] for name in row if kept[name] != new[name] or name == key} for row in (kept, new))
    return f"The register {model._meta.label} has {kept or 'no more rows'}, where its replay has {new or 'no more'}."
