"""Who may open a page. What it then shows comes through the scoping gate."""

from collections.abc import Callable
from contextlib import nullcontext
from enum import Flag, auto
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods
from django_htmx.middleware import HtmxDetails

from clearing.models import Login
from clearing.models.base import Register
from clearing.queries.market import Present, one_view, present
from clearing.queries.scope import visible
from clearing.rules.roles import Caller, Power
from portal.live.snapshot import positions

Row = TypeVar("Row", bound=Register)
View = Callable[..., HttpResponseBase]

READ = ("GET", "HEAD")
FORM = (*READ, "POST")
ACTION = ("POST",)


class Audience(Flag):
    HOUSE = auto()
    CLEARING_MEMBERS = auto()
    TRADING_MEMBERS = auto()
    PROVIDERS = auto()
    SUPPLIERS = auto()  # the logins that answer auctions

    FIRMS = CLEARING_MEMBERS | TRADING_MEMBERS
    MEMBERS = FIRMS | PROVIDERS
    BOTH = MEMBERS | HOUSE
    DEALING = CLEARING_MEMBERS | HOUSE

    @classmethod
    def of(cls, caller: Caller, present: Present) -> "Audience":
        if caller.is_house:
            return cls.HOUSE
        if not caller.roles or (member := present.reference.members.get(caller.member or "")) is None:
            return cls(0)
        kind = (
            cls.PROVIDERS if member.is_provider else cls.CLEARING_MEMBERS if member.is_clearing else cls.TRADING_MEMBERS
        )
        return kind | cls.SUPPLIERS if caller.answers_auctions else kind


class Visit(HttpRequest):
    """A request that `page` has let in."""

    user: Login
    htmx: HtmxDetails
    caller: Caller
    present: Present
    positions: dict[str, int]  # the last events that the page reflects


def page(
    audience: Audience = Audience.BOTH, power: Power | None = None, methods: tuple[str, ...] = READ
) -> Callable[[View], View]:
    """A page that is only read sees the books at one moment."""

    def guard(view: View) -> View:
        @never_cache
        @require_http_methods(list(methods))
        @wraps(view)
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            visit = cast(Visit, request)
            visit.caller = caller = visit.user.caller
            with one_view() if request.method in READ else nullcontext():
                visit.positions, visit.present = positions(caller), present()
                if not audience & Audience.of(caller, visit.present) or (power and not caller.may(power)):
                    raise PermissionDenied
                return view(visit, **arguments)

        return guarded

    return guard


def own_or_404(visit: Visit, model: type[Row], key: str | int) -> Row:
    """Another member's row is answered exactly as one that does not exist."""
    return get_object_or_404(visible(model, visit.caller), pk=key)
