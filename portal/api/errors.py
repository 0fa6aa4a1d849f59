"""One shape for whatever goes wrong: a refusal, a request that cannot be read, or a fault."""

import logging
from collections.abc import Sequence
from decimal import Decimal
from enum import StrEnum, auto
from http import HTTPStatus
from typing import Any, NamedTuple

from django.core.exceptions import SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.response import Response

from clearing.rules.refusals import Code, Refusal
from portal.api.shapes import render

logger = logging.getLogger(__name__)


class DoorCode(StrEnum):
    """The request reached no command, or its command did not commit."""

    MALFORMED = auto()
    NO_TOKEN = auto()
    WRONG_METHOD = auto()
    NOT_READY = auto()
    TOO_LARGE = auto()
    NOT_JSON = auto()
    TOO_FAST = auto()
    FAULT = auto()
    UNAVAILABLE = auto()


# Any other refusal is 422.
STATUSES: dict[Code | DoorCode, HTTPStatus] = {
    DoorCode.MALFORMED: HTTPStatus.BAD_REQUEST,
    DoorCode.NO_TOKEN: HTTPStatus.UNAUTHORIZED,
    Code.NOT_ADMITTED: HTTPStatus.FORBIDDEN,
    Code.NOT_FOUND: HTTPStatus.NOT_FOUND,
    DoorCode.WRONG_METHOD: HTTPStatus.METHOD_NOT_ALLOWED,
    Code.NOT_OPEN: HTTPStatus.CONFLICT,
    Code.ALREADY_EXISTS: HTTPStatus.CONFLICT,
    Code.IN_USE: HTTPStatus.CONFLICT,
    Code.SESSION_RUNNING: HTTPStatus.CONFLICT,
    DoorCode.NOT_READY: HTTPStatus.CONFLICT,
    DoorCode.TOO_LARGE: HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    DoorCode.NOT_JSON: HTTPStatus.UNSUPPORTED_MEDIA_TYPE,
    DoorCode.TOO_FAST: HTTPStatus.TOO_MANY_REQUESTS,
    DoorCode.FAULT: HTTPStatus.INTERNAL_SERVER_ERROR,
    DoorCode.UNAVAILABLE: HTTPStatus.SERVICE_UNAVAILABLE,
}
_HEADERS: dict[Code | DoorCode, dict[str, str]] = {
    DoorCode.NO_TOKEN: {"WWW-Authenticate": "Bearer"},
    DoorCode.TOO_FAST: {"Retry-After": "1"},
    DoorCode.UNAVAILABLE: {"Retry-After": "2"},
}


class Problem(NamedTuple):
    """What is wrong with one part of the request."""

    field: str
    message: str


class Error(NamedTuple):
    """Act on `code`; `message` and `remedy` are for people. `account` is the one that failed a check."""

    code: Code | DoorCode
    message: str
    remedy: str
    clause: str | None = None
    account: str | None = None
    figures: dict[str, Decimal] = {}
    problems: Sequence[Problem] = ()

    @classmethod
    def of(cls, refusal: Refusal) -> "Error":
        return cls(refusal.code, *refusal.explain(_), refusal.clause, refusal.account, refusal.figures)

    def response(self) -> Response:
        headers = _HEADERS.get(self.code)
        return Response(render(self), STATUSES.get(self.code, HTTPStatus.UNPROCESSABLE_ENTITY), headers=headers)


class TurnedAway(Exception):
    def __init__(self, code: Code | DoorCode, message: str, remedy: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message)
        self.error = Error(code, message, remedy, problems=problems)


def malformed(*problems: Problem) -> TurnedAway:
    message = _("The request is malformed at {field}: {message}").format(**problems[0]._asdict())
    return TurnedAway(DoorCode.MALFORMED, message, _("Mend it and send it again: its key is not used up."), problems)


def answer_exception(exception: Exception, context: dict[str, Any]) -> Response:
    return error_of(exception).response()


def error_of(exception: Exception) -> Error:
    again = _("Send it again later, with the same key.")
    match exception:
        case TurnedAway():
            return exception.error
        case Refusal():
            return Error.of(exception)
        case exceptions.NotAuthenticated():
            message = _("The token is missing, unknown, expired or revoked.")
            return Error(DoorCode.NO_TOKEN, message, _("Send a token in force, as Authorization: Bearer TOKEN."))
        case exceptions.PermissionDenied():
            return Error(Code.NOT_ADMITTED, _("This login has no role."), _("Ask your administrator for one."))
        case Http404():
            return Error(Code.NOT_FOUND, _("You have nothing at this address."), _("Check its code or number."))
        case exceptions.MethodNotAllowed():
            return Error(DoorCode.WRONG_METHOD, str(exception), _("Use a method that the Allow header lists."))
        case SuspiciousOperation():
            return malformed(Problem("request", str(exception))).error
        case OperationalError() | InterfaceError():
            logger.warning("The API could not reach the database: %s", exception)
            return Error(DoorCode.UNAVAILABLE, _("The books cannot be reached just now."), again)
    logger.error("An API request failed", exc_info=exception)
    return Error(DoorCode.FAULT, _("Something went wrong on our side, and has been logged."), again)
