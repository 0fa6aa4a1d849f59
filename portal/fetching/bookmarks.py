"""What each listed asset lacks. Its prices alone cannot tell: a bond may have none because no one traded it."""

from collections.abc import Collection, Mapping
from datetime import date, timedelta

from django.db.models import Max, Min, Q

from portal.fetching.sources import Source
from portal.models import Bookmark
from risk.models import MarketPrice

FIRST_HISTORY = timedelta(days=365)
SOME_HISTORY = timedelta(days=30)


def first_days(source: Source, codes: Collection[str], today: date) -> dict[str, date]:
    """With no bookmark, a history goes on from its end; and an asset with next to none gets a year's."""
    marked = dict(Bookmark.objects.filter(source=source.name).values_list("code", "resumes_on"))
    first = dict.fromkeys(codes, today - FIRST_HISTORY)
    if source.section == "prices" and (unmarked := first.keys() - marked.keys()):
        stored = MarketPrice.objects.filter(asset__in=unmarked).order_by().values_list("asset")
        ends = stored.annotate(oldest=Min("date"), newest=Max("date", filter=Q(date__lt=today)))
        first |= {asset: newest for asset, oldest, newest in ends if oldest < today - SOME_HISTORY}
    return {code: marked.get(code, day) for code, day in first.items()}


def mark(source: Source, days: Mapping[str, date]) -> None:
    Bookmark.objects.bulk_create(
        [Bookmark(source=source.name, code=code, resumes_on=day) for code, day in sorted(days.items())],
        update_conflicts=True,
        unique_fields=["source", "code"],
        update_fields=["resumes_on"],
    )
