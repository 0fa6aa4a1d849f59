"""Orders and offers as they stood at a cut."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import F, Q, QuerySet

from clearing.commands import Books
from clearing.models import Asset, Order
from clearing.queries.scope import visible
from reports.queries.cut import Cut
from reports.queries.trades import CHUNK

IN_SECURITIES = Q(instrument__base__kind__in=Asset.SECURITIES)

_COLUMNS = [field.name for field in Order._meta.concrete_fields]
_OF_INSTRUMENT = {
    name: F(f"instrument__{name}") for name in ("base", "quote", "kind", "lot", "near", "far", "is_prefunded")
}


def new_orders(cut: Cut, which: Q) -> QuerySet[Order]:
    return visible(Order, cut.reader).filter(cut.new("order"), which, account__in=cut.report.accounts)


def still_open(books: Books, cut: Cut, which: Q) -> dict[str, tuple[str, int]]:
    """For a report to capture. Every other has ended, and will not change."""
    standing = new_orders(cut, which).filter(status=Order.Status.OPEN)
    return {str(each): (each.status_at(books.now), each.filled) for each in standing}


def as_they_stood(cut: Cut, which: Q, captured: Mapping[str, Sequence[Any]], *order: str) -> Iterator[dict[str, Any]]:
    for row in new_orders(cut, which).order_by(*order, "number").values(*_COLUMNS, **_OF_INSTRUMENT).iterator(CHUNK):
        if was := captured.get(str(row["number"])):
            row |= {"status": was[0], "filled": was[1], "reason": "", "ended_at": None}
        yield row | {key: Decimal(row[key]) for key in ("lots", "filled")} | {"order": row["number"]}
