"""Times and logs each request. A line has the route's pattern, and nothing that the visitor typed."""

import logging
from collections.abc import Callable
from secrets import token_hex
from time import perf_counter

from django.http import HttpRequest, HttpResponseBase
from django.utils.functional import empty

from portal.monitoring.log_settings import ACTIVITY
from portal.monitoring.redaction import request_in_hand
from portal.monitoring.serving import begin_serving
from portal.monitoring.timings import DOORS, REQUEST_SECONDS
from portal.signing_in.visitors import address_of

logger = logging.getLogger(f"{ACTIVITY}.requests")

METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")


class Numbered(HttpRequest):
    id: str  # on every line that is logged while it is answered


class RequestLogMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self._get_response = get_response
        begin_serving()

    def __call__(self, request: Numbered) -> HttpResponseBase:
        started, request.id = perf_counter(), token_hex(8)
        previous = request_in_hand.set(request)
        try:
            response = self._get_response(request)
            _note(request, response.status_code, perf_counter() - started)
            return response
        finally:
            request_in_hand.reset(previous)


def _note(request: HttpRequest, status: int, seconds: float) -> None:
    folder = request.path_info[1:].partition("/")[0]
    REQUEST_SECONDS.labels(folder if folder in DOORS else "pages", f"{status // 100}xx").observe(seconds)
    if folder != "static" and logger.isEnabledFor(logging.INFO):
        row = {
            "method": request.method if request.method in METHODS else "other",
            "route": f"/{request.resolver_match.route}" if request.resolver_match else None,
            "status": status,
            "caller": _login_of(request),
            "address": address_of(request),
            "ms": round(seconds * 1000, 1),
        }
        logger.info("request", extra={"rows": [row]})


def _login_of(request: HttpRequest) -> str | None:
    """Only if it is known by now: the log asks the database nothing."""
    user = getattr(request, "user", None)
    return None if getattr(user, "_wrapped", None) is empty else getattr(user, "username", "") or None
