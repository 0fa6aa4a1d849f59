"""Chooses what to kill and when, sees how the market bears it, and waits for it to mend itself."""

import time
from collections.abc import Iterator
from datetime import timedelta
from itertools import count
from random import Random
from typing import NamedTuple

import urllib3
from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.db.models.functions import Now
from redis import RedisError

from clearing.models import Stream
from clearing.queries.market import present
from clearing.queries.sessions import running_session
from clearing.queries.timetable import next_slot, slots_from
from portal.faults.history import History, Loss
from portal.faults.parts import Host, Part
from portal.faults.program import TIMEOUT_SECONDS, Program
from portal.messaging import redis_client
from portal.monitoring.pulses import pulse_ages
from reports.models import Rendering

# Of the commands that must be answered while only parts that trading does not need are down.
COMMANDS_IN_OUTAGE = 5
# With more reports waiting than this the clock is not moved, or the run would end long after its last kill.
MOST_BACKLOG = 2


class Outage(NamedTuple):
    parts: list[Part]
    in_session: bool
    in_report: bool
    commands: int  # answered meanwhile
    seconds: float  # from when the launcher could act until all was well


def plan(kills: int, dice: Random) -> Iterator[list[Part]]:
    """Each round kills every part once: one at a time in every third round, and otherwise in two groups."""
    for number in count():
        parts = dice.sample(list(Part), len(Part))[: max(kills - number * len(Part), 0)]
        if not parts:
            return
        cut = dice.randint(2, 3)
        yield from filter(None, (parts[:cut], parts[cut:])) if number % 3 else ([part] for part in parts)


class Killer:
    def __init__(self, host: Host, operator: Program, dice: Random) -> None:
        self._host, self._operator, self._dice = host, operator, dice
        self._history: History = operator.history

    def strike(self, parts: list[Part]) -> Outage:
        self._aim()
        self._history.hurry.set()  # so that some commands are cut off, before their commit or after it
        time.sleep(self._dice.uniform(0.02, 0.15))
        in_hand = Rendering.objects.filter(is_queued=False, left_until__gt=Now())
        in_session, in_report = running_session() is not None, in_hand.exists()
        with self._host.without(parts):
            self._history.hurry.clear()
            before = len(self._history.commands)
            self._bear(parts, before)
            commands = len(self._history.commands) - before
        started = time.monotonic()
        self.wait_until_well(f"after killing {', '.join(parts)}")
        return Outage(parts, in_session, in_report, commands, time.monotonic() - started)

    def wait_until_well(self, when: str) -> None:
        """Every part answers, beat has sent a tick since and a worker has ended one, and sockets hear Redis."""
        started, wait_for = time.monotonic(), self._history.wait_for
        wait_for(_servers_answer, f"the servers {when}")
        wait_for(lambda: max(pulse_ages().values()) < time.monotonic() - started, f"a tick {when}")
        wait_for(lambda: self._host.address.health_problem() is None, f"the web server {when}")
        if self._history.commands:  # until then no socket need be open
            wait_for(_is_listened_to, f"the web server to listen to Redis {when}")

    def _aim(self) -> None:
        """Brings on the next session, and returns in the middle of it, or else of its reports."""
        now = present()
        if Rendering.objects.count() > MOST_BACKLOG or running_session() or next_slot(now).at <= now.now:
            time.sleep(self._dice.uniform(0.2, 1))
            return
        slots = slots_from(now.published, now.now + timedelta(minutes=10))
        to = next(slot.at for slot in slots if now.published.timetable.takes_offers(slot.at))
        self._operator.send("set_clock", {"to": to.isoformat()})
        deadline = time.monotonic() + 2 * settings.TICK_SECONDS
        while not running_session() and time.monotonic() < deadline:
            time.sleep(0.02)

    def _bear(self, parts: list[Part], before: int) -> None:
        history, has_doors = self._history, Part.WEB not in parts
        if has_doors and Part.POSTGRES not in parts:
            what = f"trading to go on without {', '.join(parts)}"
            history.wait_for(lambda: len(history.commands) >= before + COMMANDS_IN_OUTAGE, what)
            return
        time.sleep(self._dice.uniform(0.2, 1))
        if has_doors:
            history.wait_for(self._page_says_so, "a page to say that the database is away")

    def _page_says_so(self) -> bool:
        """A busy connection outlives the postmaster for a moment."""
        page = urllib3.request("GET", f"{self._host.address.url}sign-in/", retries=False, timeout=TIMEOUT_SECONDS)
        if page.status not in (200, 503):
            raise Loss(f"Without the database, a page was answered with a bare {page.status}.")
        return page.status == 503


def _servers_answer() -> bool:
    connection.close()
    try:
        connection.ensure_connection()
        return bool(redis_client().ping())
    except (DatabaseError, RedisError):
        return False


def _is_listened_to() -> bool:
    return bool(redis_client().pubsub_channels(f"{settings.REDIS_PREFIX}__group__{Stream.MARKET}"))
