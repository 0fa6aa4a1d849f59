"""Trades as they stood at a cut: the register, with later amendments undone."""

import heapq
from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Collate

from clearing.models import Amendment, Trade
from clearing.queries.scope import visible
from reports.queries.cut import Cut

CHUNK = 2000

Deal = dict[str, Any]  # a trade's columns, with its instrument's `base`, `quote` and `kind`

_FIELDS: dict[str, Any] = {field.name: field for field in Trade._meta.concrete_fields}
_OF_INSTRUMENT = {name: F(f"instrument__{name}") for name in ("base", "quote", "kind", "near", "far", "is_prefunded")}
_CODES = ("account", "trade_account", "instrument")


def trades(cut: Cut, which: Q, *order: str, as_of: int | None = None) -> Iterator[Deal]:
    """Those on the report's accounts, in `order` and then by number. `which` must test only what never changes.

    Their terms are those after amendment `as_of`. By default that is the cut's last or, in a new version, the last
    before it was ordered; but no trade then moves to another account.
    """
    order = (*order, "number")
    as_of = cut.snapshot.get("corrected_to", cut.marks.amendment) if as_of is None else as_of
    which &= Q(number__lte=cut.marks.trade, member__in=cut.clearing_members)
    moved_since = Q(kind=Amendment.Kind.REASSIGNED, number__gt=cut.marks.amendment)
    later = Amendment.objects.filter(Q(number__gt=as_of) | moved_since, trade__member__in=cut.clearing_members)
    is_amended = Q(number__in=later.values("trade"))

    # One of these may have left a trading member's sight since, so its account then decides.
    amended = {deal["number"]: deal for deal in _deals(Trade.objects.filter(which, is_amended))}
    for number, changes in later.filter(trade__in=list(amended)).order_by("-number").values_list("trade", "changes"):
        amended[number] |= {name: _parsed(name, old) for name, (old, _new) in changes.items()}
    restored = sorted((each for each in amended.values() if each["account"] in cut.accounts), key=itemgetter(*order))

    unchanged = visible(Trade, cut.reader).filter(which, ~is_amended, account__in=list(cut.accounts))
    in_order = unchanged.order_by(*(Collate(name, "C") if name in _CODES else name for name in order))
    return heapq.merge(_deals(in_order).iterator(CHUNK), restored, key=itemgetter(*order))


def amendments(cut: Cut) -> QuerySet[Amendment]:
    """Those since the last report. Show one only if `trades` gives its trade."""
    return Amendment.objects.filter(cut.new("amendment"), trade__member__in=cut.clearing_members).order_by("number")


def new_or_amended(cut: Cut) -> Q:
    return cut.new("trade") | Q(number__in=set(amendments(cut).values_list("trade", flat=True)))


def taken_away(cut: Cut, *order: str) -> Iterator[Deal]:
    """Older trades that have left the report's accounts since the last one, as they stood then."""
    moved = Q(number__in=amendments(cut).filter(kind=Amendment.Kind.REASSIGNED).values("trade"))
    moved &= Q(number__lte=cut.since.trade)
    stayed = {deal["number"] for deal in trades(cut, moved)}
    return (deal for deal in trades(cut, moved, *order, as_of=cut.since.amendment) if deal["number"] not in stayed)


def _deals(rows: QuerySet[Trade]) -> QuerySet[Trade, Deal]:
    deals: QuerySet[Trade, Deal] = rows.values(*_FIELDS, **_OF_INSTRUMENT)
    return deals


def _parsed(name: str, text: str) -> Any:
    return None if not text and _FIELDS[name].null else _FIELDS[name].to_python(text)
