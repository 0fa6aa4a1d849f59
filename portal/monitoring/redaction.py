"""Takes secrets out of text that we did not word, such as an exception's. Our own lines are given none."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from contextvars import ContextVar
from urllib.parse import unquote

from django.conf import settings
from django.http import HttpRequest, parse_cookie

HIDDEN = "[hidden]"
# To hide anything shorter would let a visitor blot out a traceback, letter by letter.
SHORTEST_SECRET = 6

request_in_hand: ContextVar[HttpRequest | None] = ContextVar("request_in_hand", default=None)

_TOKEN = re.compile(r"nvt_[\w-]{20,}")
# What follows the first group goes.
_SHAPES = [
    re.compile(r"(://[^\s:/@]*:)\S{1,256}(?=@)"),  # a password in an address
    re.compile(r"(\?)[\w.%-]{1,64}=[^\s'\"]*"),  # a query string
    re.compile(r"(/#)[\w-]+"),  # a one-use link's key
    re.compile(r"(Failing row contains |\bLINE \d+: ).*"),  # PostgreSQL quotes rows and statements
]
_SECRET_NAME = re.compile(r"password|secret|token|code$|key$", re.IGNORECASE)
_PASSWORD_IN_ADDRESS = re.compile(r"://[^:/]*:(.+)@|[?&]password=([^&]+)")


def without_tokens(text: str) -> str:
    """For what a caller chose, such as a command's key."""
    return _TOKEN.sub(HIDDEN, text) if "nvt_" in text else text


def redacted(text: str) -> str:
    for secret in sorted({*_of_the_installation(), *_of_the_request()}, key=len, reverse=True):
        if len(secret) >= SHORTEST_SECRET:
            text = text.replace(secret, HIDDEN).replace(repr(secret)[1:-1], HIDDEN)
    for shape in _SHAPES:
        text = shape.sub(rf"\1{HIDDEN}", text)
    return without_tokens(text)


def _of_the_installation() -> Iterator[str]:
    yield settings.SECRET_KEY
    for name in ("NOVATE_SIGNING_KEY", "NOVATE_OPERATOR_PASSWORD", "NOVATE_METRICS_TOKEN", "PGPASSWORD"):
        yield os.environ.get(name, "").strip()
    with suppress(OSError):  # it is made when the first report is signed
        yield (settings.MEDIA_ROOT.parent / "signing_key").read_text().strip()
    for name in ("DATABASE_URL", "REDIS_URL", "NOVATE_MAIL_URL", "NOVATE_FETCH_PROXY"):
        for found in _PASSWORD_IN_ADDRESS.finditer(os.environ.get(name, "")):
            yield from (password := found[1] or found[2], unquote(password))
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        options = json.loads(os.environ["NOVATE_STORAGE"])["OPTIONS"]
        yield from (str(value) for name, value in options.items() if _SECRET_NAME.search(name))


def _of_the_request() -> Iterator[str]:
    if (request := request_in_hand.get()) is None:
        return
    yield request.META.get("HTTP_AUTHORIZATION", "").rpartition(" ")[2]
    yield from parse_cookie(request.META.get("HTTP_COOKIE", "")).values()
    # Only a form that has been read already: to read it now could fail, or wait for the visitor.
    if form := getattr(request, "_post", None):
        yield from (value for name, value in form.items() if _SECRET_NAME.search(name))
