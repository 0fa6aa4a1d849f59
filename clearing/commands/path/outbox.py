"""What a transaction has to tell screens and workers once it has committed."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from clearing import reactions
from clearing.models import Stream, sql
from clearing.queries.changes import Change


class StoredEvent(NamedTuple):
    stream: str
    number: int
    changes: list[Change]


class Work(NamedTuple):
    """A Celery task to wake. The work itself is a row, so a lost message only delays it."""

    task: str
    arguments: tuple[Any, ...]


events_committed: reactions.Reaction[[Sequence[StoredEvent]]] = reactions.Reaction()
work_committed: reactions.Reaction[[Sequence[Work]]] = reactions.Reaction()


class Outbox:
    """A stream gets one event for a transaction, in which each thing appears once, as it ended up."""

    def __init__(self) -> None:
        self._changes: dict[str, dict[tuple[str, Any], Change]] = {}
        self._work: list[Work] = []
        self.changed_books: set[str] = set()  # the instruments whose depth is to be told
        self._stored: list[StoredEvent] = []

    def tell(self, stream: str, change: Change) -> None:
        self._changes.setdefault(stream, {})[change["kind"], change["id"]] = change

    def tell_members(self, change: Change, *members: str | None) -> None:
        for member in members:
            if member:
                self.tell(Stream.of_member(member), change)

    @property
    def members_told(self) -> set[str]:
        prefix = Stream.of_member("")
        return {stream.removeprefix(prefix) for stream in self._changes if stream.startswith(prefix)}

    def wake(self, task: str, *arguments: Any) -> None:
        self._work.append(Work(task, arguments))

    def absorb(self, other: "Outbox") -> None:
        for stream, changes in other._changes.items():
            self._changes.setdefault(stream, {}).update(changes)
        self._work += other._work
        self.changed_books |= other.changed_books

    def store(self, at: datetime, *other_writes: sql.Call) -> None:
        """The last write of a transaction; the others go with it, to save a round trip."""
        news = {stream: list(changes.values()) for stream, changes in self._changes.items()}
        numbered = sql.run(*other_writes, sql.APPEND_EVENTS(sorted(news), sql.as_json(news), at))
        self._stored = [StoredEvent(stream, number, news[stream]) for stream, number in numbered]

    def publish(self) -> None:
        if self._stored and not reactions.is_offline():
            events_committed(self._stored)
        if self._work and not reactions.is_offline():
            work_committed(self._work)
