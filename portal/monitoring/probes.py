"""The addresses that machines ask: /healthz, /readyz, /readyz/trading and /metrics."""

from collections.abc import Callable
from functools import partial

from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.utils.cache import add_never_cache_headers

from portal.monitoring.alarms import ALARMS
from portal.monitoring.metrics import metrics
from portal.monitoring.readings import DATABASE, REDIS, WORK, Source, read

# Each part, with the alarm that fails it. Anyone may ask, so none tells of members' business.
TRADING = {"database": "DatabaseDown", "migrations": "MigrationsUnapplied"}
PROCESSES = {
    "database": "DatabaseDown",
    "redis": "RedisDown",
    "worker": "WorkerDown",
    "beat": "BeatDown",
    "tick": "TickStalled",
}
CLEARING = {
    "locks": "CommandsBlocked",
    "timetable": "SessionOverdue",
    "session_progress": "SessionStuck",
    "session_steps": "SessionFailed",
}


def _report(parts: dict[str, str], sources: list[Source], request: HttpRequest) -> JsonResponse:
    """A part is null if another's failure hides it."""
    found = read(*sources)
    raised = {part: ALARMS[alarm].is_raised(found) for part, alarm in parts.items()}
    works = {part: None if is_raised is None else not is_raised for part, is_raised in raised.items()}
    return JsonResponse(works, status=200 if all(works.values()) else 503)


PROBES: dict[str, Callable[[HttpRequest], HttpResponseBase]] = {
    # The launcher waits on this one, and a failed session must not keep the portal from opening.
    "/healthz": partial(_report, PROCESSES, [DATABASE, REDIS]),
    "/readyz": partial(_report, TRADING | PROCESSES | CLEARING, [DATABASE, REDIS, WORK]),
    "/readyz/trading": partial(_report, TRADING, [DATABASE]),
    "/metrics": metrics,
}


class ProbeMiddleware:
    """It stands first: a balancer asks by address and over plain HTTP, and a cookie would need the database."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if (probe := PROBES.get(request.path_info)) is None:
            return self._get_response(request)
        response = probe(request)
        add_never_cache_headers(response)
        return response
