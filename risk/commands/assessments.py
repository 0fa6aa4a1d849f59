"""Keeping an evening's assessments, so that the next evening starts from them."""

from collections.abc import Iterable
from datetime import date

from clearing.commands import Books
from risk.models import KeptAssessment
from risk.rules.assessment import Assessment


def keep(books: Books, day: date, assessments: Iterable[Assessment]) -> None:
    KeptAssessment.objects.bulk_create(
        [
            KeptAssessment(
                date=day, asset_id=each.asset, journal=books.journal, **each.model_dump(mode="json", exclude={"asset"})
            )
            for each in assessments
        ],
        update_conflicts=True,
        unique_fields=["date", "asset"],
        update_fields=["proposed", "hold", "workings", "state", "journal"],
    )
