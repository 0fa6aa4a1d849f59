"""Keeps the demo alive at any hour. Beat sends this only in the demo."""

from random import Random

from celery import shared_task
from django.conf import settings

from clearing.queries.market import present
from clearing.rules.calendars import DAY
from portal.demo import bank, clock
from portal.demo.cast import SIMULATED
from portal.demo.dealers import Dealers
from portal.demo.guard import is_demo
from portal.demo.prices import publish_morning_rates
from portal.messaging import redis_client
from portal.timetable import next_slot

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


def _take_turn() -> None:
    now = present()
    if not is_demo(now.market) or now.market.frozen_at or next_slot(now).at <= now.now:
        return
    if not now.takes_offers:
        clock.jump(clock.morning_after(now))
        return
    publish_morning_rates(now)
    Dealers(present(), Random()).act()
    bank.announce_dues(now, SIMULATED, now.now + 30 * DAY)
    bank.credit_arrived(now)
