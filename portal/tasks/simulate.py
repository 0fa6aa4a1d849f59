"""Keeps the demo alive at any hour. Beat sends this only in the demo."""

from collections.abc import Sequence
from random import Random

from celery import shared_task
from django.conf import settings

from clearing.commands.path.outbox import StoredEvent, Work, events_committed
from clearing.models import Stream
from clearing.queries.market import present
from clearing.queries.timetable import next_slot
from clearing.rules.calendars import DAY
from portal.demo import bank, books, clock, repo
from portal.demo.cast import PROVIDERS, SIMULATED
from portal.demo.closes import import_closes
from portal.demo.dealers import Dealers
from portal.demo.funds import meet_calls
from portal.demo.guard import is_demo
from portal.demo.prices import enter_fixings, publish_morning_rates
from portal.demo.suppliers import Suppliers
from portal.messaging import redis_client, wake_workers

ANSWER_TASK = "portal.answer_auctions"
TURN_SECONDS = 30


@shared_task(name="portal.simulate")
def simulate() -> None:
    # Turns that overlapped would only double the offers, so a lock in Redis is enough.
    turn = f"{settings.REDIS_PREFIX}.simulation"
    if redis_client().set(turn, 1, nx=True, ex=TURN_SECONDS):
        try:
            _take_turn()
        finally:
            redis_client().delete(turn)


@shared_task(name=ANSWER_TASK)
def answer_auctions() -> None:
    if is_demo((now := present()).market):
        Suppliers(now, Random()).answer()


def hurry_suppliers(events: Sequence[StoredEvent]) -> None:
    """A new auction is answered at once, and does not wait for the next turn."""
    requests = (change for event in events if event.stream == Stream.AUCTIONS for change in event.changes)
    if settings.DEMO and any(each["status"] == "open" and not each["best_bid"] for each in requests):
        wake_workers([Work(ANSWER_TASK, ())])


events_committed.register(hurry_suppliers)


def _take_turn() -> None:
    now = present()
    if not is_demo(now.market) or now.market.frozen_at or next_slot(now).at <= now.now:
        return
    if not now.takes_offers:
        clock.jump(clock.morning_after(now))
        return
    publish_morning_rates(now)
    enter_fixings(now)
    import_closes(now, now.now)
    if not now.market.suspension:
        Suppliers(present(), Random()).act()
        Dealers(present(), Random()).act()
        books.Makers(present(), Random()).act()
        repo.match_reports()
    books.reconcile(now)
    bank.announce_dues(now, (*SIMULATED, *PROVIDERS), now.now + 30 * DAY)
    bank.credit_arrived(now)
    meet_calls(now)
