"""Turns away what is beyond a cap, before any view or the check of a form's token reads it."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import render

from portal.api.errors import TurnedAway
from portal.intake import caps, refusals
from portal.intake.rates import Rate
from portal.languages.choosing import API
from portal.signing_in.visitors import address_of


class IntakeMiddleware:
    """It refuses once the view is known: by then so are the login and its language."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self._get_response = get_response
        self._knocks = Rate(caps.KNOCKS_A_SECOND, caps.KNOCKS_AT_ONCE)

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        # A cookie can spell a NUL as \000.
        request.COOKIES = {name: value for name, value in request.COOKIES.items() if "\0" not in value}
        return self._get_response(request)

    def process_view(self, request: HttpRequest, view: Any, *arguments: Any) -> HttpResponse | None:
        is_api = request.path_info.startswith(API)
        try:
            _check_size(request, is_api=is_api)
            if not is_api:  # it has its own way to say each of these
                self._check_page(request, view)
        except TurnedAway as turned:
            answer = turned.error.response()
            if is_api:
                return JsonResponse(answer.data, status=answer.status_code)
            return render(request, "errors/turned_away.html", {"error": turned.error}, status=answer.status_code)
        return None

    def _check_page(self, request: HttpRequest, view: Any) -> None:
        if "\0" in request.path_info:  # PostgreSQL could not even look for it
            raise Http404
        if request.user.is_authenticated:
            refusals.count_request(request.user.get_username())
            return
        is_knock = request.method == "POST" and not getattr(view, "login_required", True)
        if is_knock and not self._knocks.spend(address_of(request) or ""):
            raise refusals.too_many_knocks()


def _check_size(request: HttpRequest, *, is_api: bool) -> None:
    stated = str(request.META.get("CONTENT_LENGTH", ""))
    if stated.isdecimal() and int(stated) > caps.MOST_REQUEST_BYTES:
        raise refusals.too_large(caps.MOST_REQUEST_BYTES)
    try:
        _read = request.GET if is_api else (request.GET, request.POST)
    except RequestDataTooBig:
        raise refusals.too_large(settings.DATA_UPLOAD_MAX_MEMORY_SIZE) from None
    except (TooManyFieldsSent, TooManyFilesSent):
        raise refusals.too_many_fields() from None
