"""Finding disclosures."""

from datetime import date

from django.db.models import QuerySet

from clearing.models import Market
from clearing.rules.calendars import business_date
from reports.models import Disclosure
from reports.rules.quarters import Quarter, quarters_between


def quarters_so_far(market: Market, today: date) -> list[Quarter]:
    return quarters_between(business_date(market.opened_at) if market.opened_at else today, today)


def published() -> QuerySet[Disclosure]:
    """Anyone's, so it passes no gate. The latest quarter first."""
    return Disclosure.objects.filter(published_at__isnull=False, work=None).order_by("-quarter", "-number")
