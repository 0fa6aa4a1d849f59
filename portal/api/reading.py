"""Reading a request strictly. What is unknown, repeated or of the wrong type is malformed, never guessed at."""

import json
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, NoReturn, TypeVar
from uuid import uuid4

from django.utils.translation import gettext as _
from pydantic import TypeAdapter, ValidationError
from rest_framework.request import Request

from clearing.commands.path.terms import MOST_DIGITS, Name, Number, Terms, problems
from clearing.rules.figures import format_figure
from portal.api.errors import DoorCode, Problem, TurnedAway, malformed
from portal.intake import caps
from portal.intake.refusals import too_large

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
    most_bytes = most_bytes or caps.MOST_BODY_BYTES
    body = bytes_of(request, most_bytes)
    if body and request.content_type.partition(";")[0].strip().lower() != "application/json":
        raise TurnedAway(DoorCode.NOT_JSON, _("The body must be JSON."), _("Send Content-Type: application/json."))
    text = json.dumps(read_json(body or "{}", "body", most_bytes // caps.BYTES_A_JSON_VALUE))
    with checking("body"):
        return terms.model_validate_json(text, strict=True)


def bytes_of(request: Request, most: int) -> bytes:
    body: bytes = request.stream.read(most + 1) if request.stream else b""
    if len(body) > most:
        raise too_large(most)
    return body


def read_json(data: str | bytes, whole: str, most_values: int = sys.maxsize) -> object:
    try:
        # Unlike pydantic's, Python's reader knows byte order marks and UTF-16, and can report a repeated name.
        text = data if isinstance(data, str) else data.decode(json.detect_encoding(data))
        if len(text) > most_values and _count_values(text) > most_values:
            message = _("The body has more than {most} values.").format(most=format_figure(most_values))
            raise TurnedAway(DoorCode.TOO_LARGE, message, _("Send it in smaller batches."))
        given = json.loads(text, object_pairs_hook=_without_repeats, parse_constant=partial(_no_number, whole))
        _check_depth(given)
        json.dumps(given, ensure_ascii=False).encode()  # it fails on half a surrogate pair
    except (json.JSONDecodeError, UnicodeError) as error:
        problem = _("this is not JSON in UTF-8 ({error})").format(error=error)
    except ValueError:  # Python reads no integer of thousands of digits
        problem = _("a figure has at most {most} digits on each side of the point").format(most=MOST_DIGITS)
    except RecursionError:
        problem = _("JSON may be nested {most} deep").format(most=caps.DEEPEST_JSON)
    else:
        return given
    raise malformed(Problem(whole, problem))


def _count_values(text: str) -> int:
    """Before any is made. A comma or a bracket within a string counts too."""
    return sum(map(text.count, ",[{"))


def _check_depth(given: object) -> None:
    level = [given]
    for _depth in range(caps.DEEPEST_JSON + 1):
        if not (nests := [each for each in level if isinstance(each, (dict, list))]):
            return
        level = [inner for each in nests for inner in (each.values() if isinstance(each, dict) else each)]
    raise RecursionError


def _no_number(whole: str, word: str) -> NoReturn:
    raise malformed(Problem(whole, _("JSON has no {word}").format(word=word)))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for name, value in pairs:
        if name in found:
            raise malformed(Problem(name.encode(errors="replace").decode(), _("give this only once")))
        found[name] = value
    return found
