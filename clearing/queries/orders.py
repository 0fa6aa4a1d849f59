"""Orders as they stand at a moment: one past its deadline has expired, swept or not."""

from datetime import datetime

from django.db.models import Case, F, Q, QuerySet, Value, When

from clearing.models import Order


def open_at(now: datetime) -> Q:
    return Q(status=Order.Status.OPEN, expires_at__gt=now)


def overdue_at(now: datetime) -> Q:
    return Q(status=Order.Status.OPEN, expires_at__lte=now)


def with_state(orders: QuerySet[Order], now: datetime) -> QuerySet[Order]:
    """Adds `state`, the status to show, filter and sort by."""
    return orders.annotate(state=Case(When(overdue_at(now), then=Value(Order.Status.EXPIRED)), default=F("status")))


def under(code: str, field: str = "account") -> Q:
    """Selects the orders or trades of an account and of its descendants."""
    return Q((field, code)) | Q((f"{field}__parent", code)) | Q((f"{field}__parent__parent", code))
