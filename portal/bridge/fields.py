"""The fields that a table or a transaction is given, and the values that a row carries."""

import re
from datetime import date, datetime, time
from decimal import Decimal
from typing import Annotated, Any, ClassVar, Literal

from django.utils.translation import gettext as _
from pydantic import BeforeValidator, Field, model_validator

from clearing.commands.path.terms import Terms
from clearing.rules.calendars import MOSCOW
from clearing.rules.instruments import Side
from clearing.rules.money import as_text
from portal.api.errors import Problem, TurnedAway, malformed

Row = dict[str, Any]

BUYSELL = {Side.BUY.value: "B", Side.SELL.value: "S"}
SIDES = {letter: Side(side) for side, letter in BUYSELL.items()}


def _from_digits(value: Any) -> Any:
    return int(value) if isinstance(value, str) and re.fullmatch(r" *[0-9]{1,21} *", value) else value


Whole = Annotated[int, Field(ge=0, lt=10**18), BeforeValidator(_from_digits)]
BuySell = Literal["B", "S"]
YesNo = Literal["Y", "N"]


class Fields(Terms):
    """A field that is null, empty or all spaces is not given."""

    # The interface's other fields, which may only be blank.
    unhonoured: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        known = {*cls.model_fields, *cls.unhonoured}
        filled = {name: value for name, value in given.items() if not (name in known and _is_blank(value))}
        if refused := [name for name in cls.unhonoured if name in filled]:
            raise malformed(*(Problem(name, _("this field is not supported: leave it blank")) for name in refused))
        return filled


def wrong(field: str, message: str) -> TurnedAway:
    return malformed(Problem(field, message))


def yes_no(holds: object) -> str:
    return "Y" if holds else "N"


def as_json(value: Any) -> Any:
    """A moment is given as its time of day, in Moscow."""
    match value:
        case Decimal():
            return as_text(value + 0)  # never −0
        case datetime():
            return f"{value.astimezone(MOSCOW):%H:%M:%S}"
        case date() | time():
            return value.isoformat()
    return value


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip(" "))
