"""What a route does for one method: read something, or send one command."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from inspect import cleandoc
from typing import Any, ClassVar, get_type_hints

from django.http import HttpResponseBase
from django.utils.translation import gettext as _
from pydantic import Field, create_model
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.commands import Command, submit
from clearing.commands.path.terms import CodeOf, Terms
from clearing.queries.market import Present, one_view, present
from clearing.rules.roles import POWERS, Caller, Power
from portal.api.errors import Error, Problem, malformed
from portal.api.reading import checking, read_body, read_key
from portal.api.shapes import Shape, shape_of

REPEAT_HEADER = "Idempotent-Replayed"


@dataclass
class Call:
    """A request that has been let in."""

    request: Request
    caller: Caller
    path: dict[str, str | int]
    subject: Any  # the row that the path names, found through the scoping gate
    query: Any

    @cached_property
    def present(self) -> Present:
        return present()


class Operation(ABC):
    method: ClassVar[str] = "get"
    media_type: str = "application/json"

    name: str  # its id in the schema
    about: str = ""
    query: type[Terms] = Terms
    body: type[Terms] = Terms
    answer: Shape | None = None

    def mount(self, parameters: Collection[str]) -> None:  # noqa: B027
        """It is told the names of its path's parameters."""

    @abstractmethod
    def run(self, call: Call) -> HttpResponseBase: ...


class Read(Operation):
    """A function of the books at one moment. It lends its name, its docstring and its return type to the schema.

    One that returns a register's row needs the `answer` that names its fields.
    """

    answer: Shape

    def __init__(
        self, read: Callable[[Call], object], query: type[Terms] = Terms, *, answer: Shape | None = None
    ) -> None:
        self._read, self.query = read, query
        self.name, self.about = read.__name__, cleandoc(read.__doc__ or "")
        self.answer = answer or shape_of(get_type_hints(read)["return"])

    def run(self, call: Call) -> Response:
        with one_view():
            return Response(self.answer(self._read(call)).data)


class Action(Operation):
    """One command. Its body is the command's terms, `without` any that are not for callers to give.

    The path's parameter fills the term of the same name, or else the one that `named` gives.
    """

    method = "post"

    def __init__(
        self,
        name: str,
        command: type[Command],
        result: type | None = None,
        *,
        named: str = "",
        without: Collection[str] = (),
    ) -> None:
        self.name, self.command, self._named, self._without = name, command, named, without
        self.about = f"{cleandoc(command.__doc__ or '')}\n\n{roles_with(command.power)}".strip()
        self.answer = shape_of(result) if result else None

    def mount(self, parameters: Collection[str]) -> None:
        self.body = terms_of(self.command, {*self._without, *(self._named or each for each in parameters)})

    def run(self, call: Call) -> Response:
        key, terms = read_key(call.request), self.terms(call)
        with checking("body"):
            command = self.command.model_validate(terms)
        answer = submit(command, call.caller.login, key)
        response = Error.of(answer.refusal).response() if answer.refusal else Response(answer.result)
        return marked(response, is_repeat=answer.is_repeat)

    def terms(self, call: Call) -> dict[str, Any]:
        named = {self._named or name: value for name, value in call.path.items()}
        return dict(read_body(call.request, self.body, self.most_bytes(call))) | named

    def most_bytes(self, call: Call) -> int | None:
        """None for the usual limit."""
        return None


class MembersAction(Action):
    """A command that names a `member`, which a member's own login need not give."""

    def mount(self, parameters: Collection[str]) -> None:
        super().mount(parameters)
        member = (CodeOf, Field("", description="The caller's own, unless the house names one."))
        self.body = create_model(self.body.__name__, __base__=self.body, member=member)

    def terms(self, call: Call) -> dict[str, Any]:
        terms = super().terms(call)
        if not (member := terms["member"] or call.caller.member):
            raise malformed(Problem("member", _("the house must name one")))
        return terms | {"member": member}


def terms_of(command: type[Command], without: Collection[str] = ()) -> type[Terms]:
    fields: dict[str, Any] = {
        name: (field.annotation, field) for name, field in command.model_fields.items() if name not in without
    }
    return create_model(f"{command.__name__}Terms", __base__=Terms, **fields)


def roles_with(power: Power) -> str:
    return "Roles: " + ", ".join(f"`{role}`" for role, powers in POWERS.items() if power in powers) + "."


def marked(response: Response, *, is_repeat: bool) -> Response:
    if is_repeat:
        response[REPEAT_HEADER] = "true"
    return response
