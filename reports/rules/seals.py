"""The hash that chains a day's journal to the day before. Its form never changes, or old seals would break."""

import hashlib
import json
from collections.abc import Iterable
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

SEALED = ("number", "at", "caller", "key", "command", "version", "terms", "numbers", "outcome", "answer", "concerns")


class Digest(NamedTuple):
    entries: int
    sha256: str


def digest_of(day: date, previous: str, entries: Iterable[Iterable[Any]]) -> Digest:
    """Each entry is the values of `SEALED`. They come in order of number, and each is hashed as a line of JSON."""
    digest, count = hashlib.sha256(f"novate journal {day} {previous}\n".encode()), 0
    for entry in entries:
        digest.update(json.dumps(list(entry), sort_keys=True, separators=(",", ":"), default=_moment).encode() + b"\n")
        count += 1
    return Digest(count, digest.hexdigest())


def _moment(value: datetime) -> str:
    return value.astimezone(UTC).isoformat(timespec="microseconds")
