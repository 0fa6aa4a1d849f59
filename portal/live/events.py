"""Stored events, cut to what their reader may know."""

import json
from collections.abc import Iterable

from clearing.commands.path.outbox import StoredEvent
from clearing.models import Event, Stream
from clearing.queries.changes import Change
from clearing.queries.scope import may_follow
from clearing.rules.roles import Caller
from otc.queries.auctions import cut_request
from otc.queries.providers import sees_depth
from portal.live.reach import within_reach

# The market-wide commands that members are told of. Any other, and any new one, is the house's business.
PUBLIC_VERBS = frozenset(
    {
        *("open_market", "configure_market", "set_clock", "expire_orders", "begin_session", "finish_session"),
        *("add_asset", "rename_asset", "set_calendar", "load_calendar", "add_instrument", "change_instrument"),
        *("publish_risk", "import_prices", "add_spread_group", "change_spread_group", "remove_spread_group"),
        *("record_split", "remove_split", "record_dividend", "remove_dividend", "remove_price"),
        *("suspend_market", "resume_market", "set_instrument_hours", "set_auction_limits"),
        *("finish_run", "approve_proposals", "approve_override"),
        *("publish_risk_together", "widen", "widen_automatically"),
        *("set_board", "remove_board", "halt_trading", "resume_trading", "apply_corporate_action"),
    }
)


def needs_the_gate(stream: str, caller: Caller) -> bool:
    """A login that is limited to some accounts reads its member's events from the database, never as broadcast."""
    return caller.is_limited and stream == Stream.of_member(caller.member or "")


def cut(event: StoredEvent, caller: Caller) -> StoredEvent:
    """A hidden event keeps its number, so that its reader sees no gap."""
    match event.stream:
        case Stream.AUCTIONS:
            shown = [request for change in event.changes if (request := cut_request(change, caller))]
        case Stream.DEPTH:
            shown = [change for change in event.changes if sees_depth(caller, change["id"])]
        case Stream.MARKET if not caller.is_house:
            shown = [change for change in event.changes if _is_public(change)]
        case _ if needs_the_gate(event.stream, caller):
            shown = []  # only `events_after` may ask the database
        case _:
            return event
    return StoredEvent(event.stream, event.number, shown)


def as_message(event: StoredEvent) -> str:
    return json.dumps({"type": "event", **event._asdict()})


class Broadcast:
    """An event on its way to many sockets. It is cut for each, but encoded once for all who may know the same."""

    def __init__(self, event: StoredEvent) -> None:
        self.event = event
        self._latest: tuple[StoredEvent | None, str] = None, ""

    def message_for(self, caller: Caller) -> str:
        if (shown := cut(self.event, caller)) != self._latest[0]:
            self._latest = shown, as_message(shown)
        return self._latest[1]


def events_after(caller: Caller, stream: str, number: int, most: int) -> list[StoredEvent]:
    if not may_follow(caller, stream):
        return []
    rows = Event.objects.filter(stream=stream, number__gt=number).order_by("number")[:most]
    events = [StoredEvent(*row) for row in rows.values_list("stream", "number", "changes")]
    return within_reach(events, caller) if needs_the_gate(stream, caller) else [cut(each, caller) for each in events]


def last_numbers(names: Iterable[str]) -> dict[str, int]:
    """A stream that has had no event stands at 0."""
    numbers = dict.fromkeys(names, 0)
    return numbers | dict(Stream.objects.filter(name__in=numbers).values_list("name", "last"))


def _is_public(change: Change) -> bool:
    return change["kind"] == "indication" or (change["kind"] == "market" and change["id"] in PUBLIC_VERBS)
