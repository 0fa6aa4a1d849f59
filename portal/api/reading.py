"""Reading a request strictly. What is unknown, repeated or of the wrong type is malformed, never guessed at."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar
from uuid import uuid4

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.utils.translation import gettext as _
from pydantic import TypeAdapter, ValidationError
from rest_framework.request import Request

from clearing.commands.path.terms import Name, Number, Terms, problems
from portal.api.errors import DoorCode, Problem, TurnedAway, malformed

Given = TypeVar("Given", bound=Terms)

KEY_HEADER = "Idempotency-Key"
# No space, and shorter than the journal allows: a batch adds a space and a number for each of its offers.
KEY_PATTERN = "^[!-~]{1,100}$"
MOST_PROBLEMS = 100

_NUMBER: TypeAdapter[int] = TypeAdapter(Number)
_CODE: TypeAdapter[str] = TypeAdapter(Name)  # a login is longer than a code


@contextmanager
def checking(whole: str) -> Iterator[None]:
    """Turns what pydantic finds into an answer. `whole` names a problem that is no one field's."""
    try:
        yield
    except ValidationError as error:
        found = problems(error)[:MOST_PROBLEMS]
        raise malformed(*(Problem(field or whole, message) for field, message in found)) from None


def read_identifier(name: str, value: str | int, *, is_number: bool) -> str | int:
    with checking(name):
        return _NUMBER.validate_python(value) if is_number else _CODE.validate_python(value)


def read_path(given: Mapping[str, str | int]) -> dict[str, str | int]:
    return {name: read_identifier(name, value, is_number=isinstance(value, int)) for name, value in given.items()}


def read_query(request: Request, terms: type[Given]) -> Given:
    """An unknown name is malformed, lest a misspelt filter select everything."""
    for name, values in request.query_params.lists():
        if len(values) > 1:
            raise malformed(Problem(name, _("give this only once")))
    with checking("query"):
        return terms.model_validate(request.query_params.dict())


def read_key(request: Request) -> str:
    return checked_key(KEY_HEADER, request.headers.get(KEY_HEADER, uuid4().hex))


def checked_key(name: str, key: str) -> str:
    if not re.fullmatch(KEY_PATTERN, key):
        raise malformed(Problem(name, _("a key is 1 to 100 visible ASCII characters, with no spaces")))
    return key


def read_body(request: Request, terms: type[Given], most_bytes: int | None = None) -> Given:
    body = _bytes_of(request, most_bytes or settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
    if body and request.content_type.partition(";")[0].strip().lower() != "application/json":
        raise TurnedAway(DoorCode.NOT_JSON, _("The body must be JSON."), _("Send Content-Type: application/json."))
    text = json.dumps(read_json(body or "{}", "body"))
    with checking("body"):
        return terms.model_validate_json(text, strict=True)


def read_json(data: str | bytes, whole: str) -> object:
    try:
        # Unlike pydantic's, Python's reader knows byte order marks and UTF-16, and can report a repeated name.
        given = json.loads(data, object_pairs_hook=_without_repeats)
        json.dumps(given, ensure_ascii=False).encode()  # it fails on half a surrogate pair
    except (ValueError, RecursionError) as error:
        raise malformed(Problem(whole, _("this is not JSON in UTF-8 ({error})").format(error=error))) from None
    return given


def _bytes_of(request: Request, most: int) -> bytes:
    is_chunked = "Transfer-Encoding" in request.headers
    if most == settings.DATA_UPLOAD_MAX_MEMORY_SIZE and not is_chunked:
        return request.body
    # Django takes a body of no stated length for an empty one, and "withdraw all" would lose its `login`.
    body: bytes = (request.META["wsgi.input"] if is_chunked else request).read(most + 1)
    if len(body) > most:
        raise RequestDataTooBig
    return body


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for name, value in pairs:
        if name in found:
            raise malformed(Problem(name.encode(errors="replace").decode(), _("give this only once")))
        found[name] = value
    return found
