"""What a client holds of a table. The client carries it, signed, so any process can say what has changed."""

import json
import zlib
from base64 import b32decode, b32encode
from hashlib import blake2b
from typing import NamedTuple

from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from portal.bridge.fields import wrong

# It must fit in an address, beside the other headers.
MOST_LENGTH = 4000
_MOST_KNOWN = 300
_SEAL_BYTES = 10

Identity = tuple[str | int, ...]


class Held(NamedTuple):
    subject: str  # a digest of the table, its parameters and the login
    scope: str  # of all that opens it afresh: the day, the login's reach and its feed's basis
    revision: str
    at: str
    stamp: str
    events: int
    trades: int
    amendments: int
    opened_to: int | None  # the last record sent, while the opening comes in pages
    digest: str  # of all the rows that are compared, if it is known
    known: dict[Identity, str] | None  # of each of them


def digest_of(content: object) -> str:
    return blake2b(json.dumps(content, default=str).encode(), digest_size=6).hexdigest()


def as_cursor(held: Held) -> str:
    """Without the rows' digests, if they are too many."""
    if held.known is not None and len(held.known) <= _MOST_KNOWN:
        cursor = _sealed([*held[:-1], list(held.known.items())])
        if len(cursor) <= MOST_LENGTH:
            return cursor
    return _sealed([*held[:-1], None])


def read_cursor(cursor: str, subject: str) -> Held:
    try:
        data = b32decode(cursor + "=" * (-len(cursor) % 8))
    except ValueError:
        data = b""
    if constant_time_compare(data[:_SEAL_BYTES], _seal(content := data[_SEAL_BYTES:])):
        *marks, known = json.loads(zlib.decompress(content))
        held = Held._make([*marks, None if known is None else {tuple(row): digest for row, digest in known}])
        if held.subject == subject:
            return held
    raise wrong("cursor", _("this is no cursor of yours for this table and these parameters"))


def _sealed(parts: list[object]) -> str:
    content = zlib.compress(json.dumps(parts, separators=(",", ":")).encode())
    return b32encode(_seal(content) + content).decode().rstrip("=")


def _seal(content: bytes) -> bytes:
    return salted_hmac(__name__, content, algorithm="sha256").digest()[:_SEAL_BYTES]
