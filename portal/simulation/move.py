"""The notation of the tables in `moves`, and how a row of them becomes a command's terms."""

from collections.abc import Callable
from enum import Enum
from typing import Any, Literal, get_args, get_origin

from django.apps import apps
from django.db.models import CharField, DateField

from portal.simulation.draw import Draw

Maker = Callable[[Draw], Any]
_WORDS = ("reason", "name", "remark", "finding", "beneficiary", "subject_en", "text_en", "subject_ru", "text_ru")
_NEWEST = 6


class Move:
    """How one command is sent. A term that is not given is made from its name or its type, or left out if it may be.

    A given term is a constant; `"{account}T"`, with values of the `Draw`; a list to choose from, in which None leaves
    it out; a `Maker`; or a tuple or dictionary of these. One that has a `Draw`'s name settles that for the rest.
    """

    def __init__(
        self,
        weight: int = 1,
        /,
        *,
        by: str = "",
        then: str = "",
        undo: str | dict[str, Any] = "",
        **terms: Any,
    ) -> None:
        self.weight = weight  # how many times it is in the deck
        self.by = by  # the party that sends it, if its power does not tell
        self.then = then.split()  # what is likely to follow if it succeeds; `a|b` is one of the two
        self.undo = undo  # lest the market stay shut: a command, or this one with other terms, that is sure to follow
        self.terms = terms

    def make(self, draw: Draw, fields: dict[str, Any]) -> dict[str, Any]:
        made = {}
        for name, given in self.terms.items():
            draw.term = name
            made[name] = value = make(given, draw)
            if value is not None and hasattr(Draw, name):
                draw.settle(**{name: value})
        for name, field in fields.items():
            if name not in made:
                is_wanted = field.is_required() or (draw.chance.random() < 0.2 and not hasattr(Draw, name))
                made[name] = _usual(draw, name, field.annotation) if is_wanted else None
        return {name: value for name, value in made.items() if name in fields and value is not None}


def make(given: Any, draw: Draw) -> Any:
    match given:
        case list():
            return make(draw.chance.choice(given), draw)
        case tuple():
            return [make(each, draw) for each in given]
        case dict():
            return {name: value for name, each in given.items() if (value := make(each, draw)) is not None}
        case str():
            return given.format_map(_Values(draw))
    return given(draw) if callable(given) else given


class _Values:
    def __init__(self, draw: Draw) -> None:
        self._draw = draw

    def __getitem__(self, name: str) -> Any:
        """`{Member}` is the member in lower case, as its logins begin."""
        return getattr(self._draw, name) if name.islower() else getattr(self._draw, name.lower()).lower()


def _usual(draw: Draw, name: str, kind: Any) -> Any:
    if kind is bool:
        return draw.chance.random() < 0.5
    if hasattr(Draw, name):
        return getattr(draw, name)
    if isinstance(kind, type) and issubclass(kind, Enum):
        return draw.chance.choice(list(kind)).value
    if get_origin(kind) is Literal:
        return draw.chance.choice(get_args(kind))
    return f"Text {draw.fresh}" if name in _WORDS else None


def figure(low: float, high: float, places: int = 2) -> Maker:
    return lambda draw: draw.figure(low, high, places)


def day(earliest: int, latest: int) -> Maker:
    """So many days from today."""
    return lambda draw: draw.day(earliest, latest)


def row(label: str, take: str = "pk", /, **live: Any) -> Maker:
    """One of a register's newest rows, which the command is then about: mostly a live one, and sometimes any."""

    def pick(draw: Draw) -> Any:
        rows = apps.get_model(label).objects.order_by("-pk")
        if take == "pk" and isinstance(made := draw.known.get(draw.term), int):
            rows = rows.filter(pk=made)
        elif draw.chance.random() < 0.9 or isinstance(getattr(rows.first(), take, 0), str):
            rows = rows.filter(**make(live, draw))
        found = [each for each in rows[: 3 * _NEWEST] if draw.script.can_name(draw.term, getattr(each, take))]
        if not found:
            return _unknown(draw, rows.model._meta.pk if take == "pk" else rows.model._meta.get_field(take))
        chosen = draw.chance.choice(found[:_NEWEST])
        draw.found = chosen
        about = {name: vars(chosen).get(f"{name}_id") for name in ("member", "account", "trade_account", "asset")}
        about |= {"instrument": vars(chosen).get("instrument_id")}
        if about["member"] or about["account"]:
            for name in ("member", "account", "trade_account"):
                vars(draw).pop(name, None)
        draw.settle(**{name: code for name, code in about.items() if code})
        return getattr(chosen, take)

    return pick


def _unknown(draw: Draw, field: Any) -> Any:
    """With no row to be about, it is sent all the same."""
    field = field.target_field if field.is_relation else field
    return draw.today if isinstance(field, DateField) else "none" if isinstance(field, CharField) else 10**6


def its(name: str, otherwise: Any = None) -> Maker:
    """A field of the row that was picked."""
    return lambda draw: getattr(draw.found, name) if draw.found else make(otherwise, draw)


def known(name: str, otherwise: Any = None) -> Maker:
    """A term or a result of the command that led to this one."""
    return lambda draw: draw.known[name] if name in draw.known else make(otherwise, draw)
