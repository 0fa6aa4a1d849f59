"""/healthz: 200 only when every part works."""

from collections.abc import Callable

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from redis import RedisError

from clearing.models import Market
from portal.messaging import redis_client
from portal.tasks.tick import has_pulse


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    parts = {
        "database": _works(Market.objects.exists),
        "redis": _works(redis_client().ping),
        "worker_and_beat": _works(has_pulse),
    }
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)


def _works(probe: Callable[[], object]) -> bool:
    try:
        return bool(probe())
    except (DatabaseError, RedisError):
        return False
