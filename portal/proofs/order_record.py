"""All that the house has on one order, for a dispute about it (TR 1.22.3.12)."""

import json
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Any

from django.db.models import Q

from clearing.models import Amendment, Event, JournalEntry, Order, Stream, Trade
from clearing.queries import changes
from clearing.rules.calendars import MOSCOW, business_date
from reports.models import JournalSeal


def record_of(order: Order) -> Iterator[str]:
    """Lines of text. Every value is JSON, so nothing that a member typed can pass for a line of ours."""
    trades = list(order.trades.order_by("number"))
    entries = _entries(order, trades)
    yield from _section("The order, as it stands", [changes.offer(order)])
    yield from _section("As its member was told of it", _states(order))
    yield from _section("Its trades", map(changes.trade, trades))
    amendments = Amendment.objects.filter(trade__in=trades).order_by("number")
    yield from _section("Their amendments", amendments.values("at", "trade", "kind", "changes", "reason"))
    fields = ("number", "at", "caller", "key", "command", "terms", "outcome", "answer")
    yield from _section("The commands", ({name: getattr(each, name) for name in fields} for each in entries))
    yield from _section("The seals of their days", map(_seal, sorted({business_date(each.at) for each in entries})))


def _entries(order: Order, trades: list[Trade]) -> list[JournalEntry]:
    """Those that made it or its trades, and those that named it while it could trade."""
    named = Q(*((f"terms__{term}", order.number) for term in ("offer", "order")), _connector=Q.OR)
    listed = Q(*((f"answer__{term}__contains", [order.number]) for term in ("offers", "orders")), _connector=Q.OR)
    drawn = [
        ("numbers__order__contains", [order.number]),
        *(("numbers__trade__contains", [each.number]) for each in trades),
    ]
    during = JournalEntry.objects.filter(at__range=(order.at, max(order.expires_at, order.ended_at or order.at)))
    return list(during.filter(named | listed | Q(*drawn, _connector=Q.OR)).order_by("number"))


def _states(order: Order) -> Iterator[dict[str, Any]]:
    """They show what the house did to it without naming it, as when new parameters cancelled it."""
    told = Event.objects.filter(stream=Stream.of_member(order.member_id), at__gte=order.at)
    for event in told.filter(changes__contains=[changes.mention("offer", order.number)]).order_by("number"):
        [change] = (each for each in event.changes if (each["kind"], each["id"]) == ("offer", order.number))
        yield {"at": event.at, **{name: change[name] for name in ("status", "filled", "price", "reason")}}


def _seal(day: date) -> dict[str, Any]:
    if seal := JournalSeal.objects.filter(date__gte=day).first():
        return {"date": seal.date, "sha256": seal.sha256, "key": seal.fingerprint, "signature": seal.signature}
    return {"date": day, "sha256": "not sealed yet"}


def _section(title: str, rows: Iterable[Any]) -> Iterator[str]:
    yield title
    lines = [
        f"  {name}: {json.dumps(value, default=_text, ensure_ascii=False)}" if name else ""
        for row in rows
        for name, value in (*row.items(), ("", ""))
    ]
    yield from lines or ["  none", ""]


def _text(value: object) -> str:
    return value.astimezone(MOSCOW).isoformat() if isinstance(value, datetime) else str(value)
