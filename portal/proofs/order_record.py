"""All that the house has on one order, for a dispute about it (TR 1.22.3.12)."""

import json
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Q

from clearing.models import Amendment, Event, JournalEntry, Order, Stream, Trade
from clearing.queries import changes
from clearing.rules.calendars import MOSCOW, business_date
from reports.models import JournalSeal


class OrderState(NamedTuple):
    at: datetime
    status: str
    filled: int
    price: Decimal
    reason: str


class Record(NamedTuple):
    """It has the other side's commands too, so it is the house's alone."""

    order: Order
    states: list[OrderState]
    trades: list[Trade]
    amendments: list[Amendment]
    commands: list[JournalEntry]
    seals: list[JournalSeal]
    unsealed: list[date]


def record_of(order: Order) -> Record:
    trades = list(order.trades.order_by("number"))
    amendments = list(Amendment.objects.filter(trade__in=trades).order_by("number"))
    entries = _entries(order, trades, amendments)
    days = sorted({business_date(each.at) for each in entries})
    seals = list(JournalSeal.objects.filter(date__in=days))
    unsealed = sorted(set(days) - {each.date for each in seals})
    return Record(order, list(_states(order)), trades, amendments, entries, seals, unsealed)


def as_lines(record: Record) -> Iterator[str]:
    """Every value is JSON, so nothing that a member typed can pass for a line of ours."""
    yield from _section("The order, as it stands", [changes.offer(record.order)])
    yield from _section("As its member was told of it", (each._asdict() for each in record.states))
    yield from _section("Its trades", map(changes.trade, record.trades))
    yield from _section("Their amendments", _values(record.amendments, "at trade_id kind changes reason"))
    yield from _section("The commands", _values(record.commands, "number at caller key command terms outcome answer"))
    awaited = ({"date": day, "sha256": "not sealed yet"} for day in record.unsealed)
    seals = _values(record.seals, "date entries sha256 fingerprint signature")
    yield from _section("The seals of their days", [*seals, *awaited])


def _entries(order: Order, trades: list[Trade], amendments: list[Amendment]) -> list[JournalEntry]:
    """Those that made it, its trades or their amendments, and those that named it while it could trade."""
    ways = ("terms__offer", "terms__order", "answer__offer", "answer__order")
    named = [(way, order.number) for way in ways]
    listed = [(f"answer__{term}__contains", [order.number]) for term in ("offers", "orders")]
    made: dict[str, Iterable[Order | Trade | Amendment]] = {"order": [order], "trade": trades, "amendment": amendments}
    drawn = [Q((f"numbers__{name}__contains", [row.pk]), at=row.at) for name, rows in made.items() for row in rows]
    during = Q(at__range=(order.at, max(order.expires_at, order.ended_at or order.at)))
    found = Q(*drawn, during & Q(*named, *listed, _connector=Q.OR), _connector=Q.OR)
    return list(JournalEntry.objects.filter(found).order_by("number"))


def _states(order: Order) -> Iterator[OrderState]:
    """They show what the house did to it without naming it, as when new parameters cancelled it."""
    told = Event.objects.filter(stream=Stream.of_member(order.member_id), at__gte=order.at)
    for event in told.filter(changes__contains=[changes.mention("offer", order.number)]).order_by("number"):
        for each in event.changes:
            if (each["kind"], each.get("id")) == ("offer", order.number):
                yield OrderState(event.at, each["status"], each["filled"], Decimal(each["price"]), each["reason"])


def _values(rows: Iterable[object], names: str) -> Iterator[dict[str, Any]]:
    return ({name.removesuffix("_id"): getattr(row, name) for name in names.split()} for row in rows)


def _section(title: str, rows: Iterable[Any]) -> Iterator[str]:
    yield title
    lines = [f"  {name}: {_json(value)}" if name else "" for row in rows for name, value in (*row.items(), ("", ""))]
    yield from lines or ["  none", ""]


def _json(value: object) -> str:
    """Letters stay readable. Unicode's own line breaks, and marks that turn text around, are escaped."""
    text = json.dumps(value, default=_text, ensure_ascii=False)
    return "".join(each if each.isprintable() else json.dumps(each)[1:-1] for each in text)


def _text(value: object) -> str:
    return value.astimezone(MOSCOW).isoformat() if isinstance(value, datetime) else str(value)
