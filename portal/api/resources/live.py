"""What the websocket follows, for a program that starts up, or would rather poll."""

from typing import NamedTuple

from django.http import Http404
from pydantic import Field

from clearing.commands.path.outbox import StoredEvent
from clearing.commands.path.terms import Name, Terms
from clearing.queries.scope import may_follow
from portal.api.operations import Call, Read
from portal.api.paging import Limit
from portal.api.routes import Routes
from portal.live.events import events_after, last_numbers
from portal.live.snapshot import Snapshot, snapshot


class Events(NamedTuple):
    """`last` is the number of the stream's newest event."""

    events: list[StoredEvent]
    last: int


class EventsQuery(Terms):
    stream: Name = Field(description="One of the `streams` of `me/`, or `book.` and an instrument.")
    after: int = Field(0, ge=0, lt=2**63, description="The number of the last event that the caller has.")
    limit: Limit = 100


def get_snapshot(call: Call) -> Snapshot:
    """All that is open, today's trades, limits and the providers' depth, as of the events numbered in `positions`.

    Each entry has a `kind` and an `id`, under which a later event's change replaces it. The house gets only positions.
    """
    return snapshot(call.caller)


def list_events(call: Call) -> Events:
    """A stream's events, numbered from 1 with no gaps."""
    asked: EventsQuery = call.query
    if not may_follow(call.caller, asked.stream):
        raise Http404
    events = events_after(call.caller, asked.stream, asked.after, asked.limit)
    return Events(events, last_numbers([asked.stream])[asked.stream])


routes = Routes("Events")
routes.add("snapshot/", "snapshot", Read(get_snapshot))
routes.add("events/", "events", Read(list_events, EventsQuery))
