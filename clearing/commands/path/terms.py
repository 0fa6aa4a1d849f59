"""The types of a command's terms. What does not fit them is malformed: it gets no answer and uses no key."""

import re
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any

from django.utils.translation import gettext
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    ValidationError,
    WithJsonSchema,
)

from clearing.commands.path.problems import in_words
from clearing.models.base import CODE_LENGTH, NAME_LENGTH
from clearing.models.orders import REFERENCE_LENGTH
from clearing.rules.money import as_text

MOST_DIGITS = 18  # on each side of the point
_MOST_WORDED = 50_000  # each problem that is put in words takes a kilobyte
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Terms(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)


def _exact(value: Any) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, Decimal | int | str):
        raise ValueError(gettext('give a figure as a string, such as "80.10"'))
    try:
        figure = Decimal(value)
    except InvalidOperation:
        raise ValueError(gettext('this is not a figure such as "80.10"')) from None
    exponent = figure.as_tuple().exponent
    if not isinstance(exponent, int) or exponent < -MOST_DIGITS or figure.adjusted() >= MOST_DIGITS:
        raise ValueError(
            gettext("a figure has at most {most} digits on each side of the point").format(most=MOST_DIGITS)
        )
    return Decimal(as_text(figure))


def _one_line(text: str) -> str:
    if _CONTROL.search(text):
        raise ValueError(gettext("this must be one line of text, with no control characters"))
    return text


def _code(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]*", text):
        raise ValueError(gettext("a code is made of Latin letters, digits, and after the first of them . _ -"))
    return text


Figure = Annotated[
    Decimal,
    BeforeValidator(_exact),
    PlainSerializer(as_text, when_used="json"),
    WithJsonSchema({"type": "string", "format": "decimal"}),
]
Number = Annotated[int, Field(gt=0, lt=2**63)]
Day = Annotated[date, Field(ge=date(1990, 1, 1), le=date(2199, 12, 31))]
Name = Annotated[str, StringConstraints(max_length=NAME_LENGTH), AfterValidator(_one_line)]
FullName = Annotated[str, StringConstraints(min_length=1, max_length=NAME_LENGTH), AfterValidator(_one_line)]
OwnReference = Annotated[str, StringConstraints(max_length=REFERENCE_LENGTH), AfterValidator(_one_line)]
# Names something that should exist; whether it does is for the command to answer.
CodeOf = Annotated[str, StringConstraints(max_length=CODE_LENGTH), AfterValidator(_one_line)]
NewCode = Annotated[str, StringConstraints(max_length=CODE_LENGTH), AfterValidator(_code)]
TaxNumber = Annotated[str, StringConstraints(max_length=CODE_LENGTH, pattern=r"^[A-Z0-9]*$")]


def problems(error: ValidationError) -> list[tuple[str, str]]:
    """Each malformed term's path, and what is wrong with it."""
    if error.error_count() > _MOST_WORDED:
        return [("", gettext("more than {most} terms are missing or wrong").format(most=_MOST_WORDED))]
    return [(".".join(map(str, each["loc"])), in_words(each)) for each in error.errors()]
