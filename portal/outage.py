"""What a request is told when the database is away, wherever it found that out."""

import sys
from http import HTTPStatus

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.views import defaults

from portal.api.errors import error_of
from portal.api.shapes import render
from portal.languages.choosing import API

RETRY_SECONDS = 2
RELOAD_SECONDS = 5


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's `handler500`. Unlike a middleware, it also sees what the other middleware raise."""
    error = sys.exception()
    if not isinstance(error, OperationalError | InterfaceError):
        return defaults.server_error(request)
    status, headers = HTTPStatus.SERVICE_UNAVAILABLE, {"Retry-After": str(RETRY_SECONDS), "Cache-Control": "no-store"}
    # A login's own choice of language may be out of reach too.
    with translation.override(getattr(request, "LANGUAGE_CODE", "") or translation.get_language_from_request(request)):
        if request.path_info.startswith(API):
            return JsonResponse(render(error_of(error)), status=status, headers=headers)
        if is_reading := request.method == "GET":
            headers["Refresh"] = str(RELOAD_SECONDS)
        return HttpResponse(render_to_string("503.html", {"is_reading": is_reading}), status=status, headers=headers)
