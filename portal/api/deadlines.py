"""What has passed its deadline has ended, whether or not a worker has written that down."""

from typing import Any

from django.db.models import Case, F, QuerySet, Value, When

from portal.api.operations import Call


def with_deadline(call: Call, rows: QuerySet[Any], live: str, overdue: str) -> QuerySet[Any]:
    """Adds `state`, the status to show and filter by."""
    is_overdue = When(status=live, expires_at__lte=call.present.now, then=Value(overdue))
    stated: QuerySet[Any] = rows.annotate(state=Case(is_overdue, default=F("status")))
    return stated
