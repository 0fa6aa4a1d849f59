"""The one view behind every route: let the caller in, find what the path names, and run the operation."""

from collections.abc import Callable, Sequence
from typing import Any

from django.http import Http404, HttpResponseBase
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from clearing.models.base import Register
from clearing.queries.scope import visible
from clearing.rules.refusals import Code
from clearing.rules.roles import Caller
from portal.api.access import caller_of, token_of
from portal.api.errors import TurnedAway
from portal.api.operations import Call, Operation
from portal.api.reading import read_path, read_query
from portal.intake.refusals import count_request
from portal.signing_in.scopes import limited_to

# What a path's parameter names, or None if the caller has no such thing.
Finder = Callable[[Caller, Any], object]


class JsonView(APIView):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> tuple[JSONRenderer, str]:
        """There is nothing to choose from, and a client that asks for a PDF still gets its errors."""
        return JSONRenderer(), JSONRenderer.media_type


class Endpoint(JsonView):
    tag: str
    operations: dict[str, Operation]
    find: Finder

    def serve(self, request: Request, **given: str | int) -> HttpResponseBase:
        operation = self.operations["post" if request.method == "POST" else "get"]
        caller, named, subject = caller_of(request), read_path(given), None
        count_request(caller.login)
        # Another member's row is answered exactly as one that does not exist.
        if named and (subject := self.find(caller, *named.values())) is None:
            raise Http404
        with limited_to(token_of(request).powers):
            return operation.run(Call(request, caller, named, subject, read_query(request, operation.query)))


class Unknown(JsonView):
    schema = None

    def initial(self, request: Request, *arguments: Any, **more: Any) -> None:
        remedy = _("See /api/v1/docs/. Every address ends with a slash.")
        raise TurnedAway(Code.NOT_FOUND, _("The API has no such address."), remedy)


class Routes:
    """One heading of the schema. A route's name is `api-` and the name that is given here."""

    def __init__(self, tag: str) -> None:
        self._tag = tag
        self.patterns: list[URLPattern] = []

    def add(self, address: str, name: str, *operations: Operation) -> None:
        self._add(address, name, operations, _nothing)

    def under(self, address: str, name: str, find: Finder) -> Callable[[str, Operation], None]:
        """For an address with a parameter. What is returned adds one word to both the address and the name."""

        def add(word: str, operation: Operation) -> None:
            self._add(f"{address}{word}/" if word else address, f"{name}-{word}" if word else name, [operation], find)

        return add

    def _add(self, address: str, name: str, operations: Sequence[Operation], find: Finder) -> None:
        by_method = {operation.method: operation for operation in operations}
        attributes = {"tag": self._tag, "operations": by_method, "find": staticmethod(find)}
        view: Any = type("Endpoint", (Endpoint,), attributes | dict.fromkeys(by_method, Endpoint.serve))
        pattern = path(address, never_cache(view.as_view()), name=f"api-{name}")
        for operation in operations:
            operation.mount(pattern.pattern.converters.keys())
        self.patterns.append(pattern)


def among(register: type[Register], field: str = "pk") -> Finder:
    return lambda caller, key: visible(register, caller).filter(**{field: key}).first()


def _nothing(caller: Caller, key: Any) -> None:
    """A parameter that has no finder fails closed."""
