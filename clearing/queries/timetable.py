"""Which session is due next. A slot that was missed stays due, and runs in its turn."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import count
from typing import NamedTuple

from clearing.models import Session
from clearing.models.labels import lane_name
from clearing.queries.market import Present
from clearing.rules.calendars import DAY, MOSCOW, business_date
from clearing.rules.market import Publications
from clearing.rules.pools import LATE_SECURITIES, SECURITIES


class TimeSlot(NamedTuple):
    at: datetime
    asset: str  # the lane of a currency's or the securities' own session, or "" for a general one
    kind: Session.Kind

    @property
    def settles(self) -> bool:
        return self.kind in (Session.Kind.SETTLEMENT, Session.Kind.BOTH)

    @property
    def title(self) -> str:
        return " · ".join(filter(None, (str(self.kind.label), lane_name(self.asset))))


def _turn(at: datetime, asset: str) -> tuple[datetime, bool, str]:
    """Of two at one time the general session is the later, or it would take the other's pool."""
    return at, not asset, asset


def slots_on(published: Publications, day: date) -> list[TimeSlot]:
    if not published.is_settlement_day(day):
        return []
    times, kind = published.timetable, Session.Kind
    plan = [
        (times.mark_to_market_at, "", kind.MARK_TO_MARKET),
        (times.preliminary_at, "", kind.PRELIMINARY),
        (times.netting_at, "", kind.NETTING),
        (times.settlement_at, "", kind.SETTLEMENT),
        (times.day_ends_at, "", kind.BOTH),
    ]
    for asset, own in published.currency_times.items():
        if published.calendar(asset).is_open(day):
            plan += [(own.netting_at, asset, kind.NETTING), (own.settlement_at, asset, kind.SETTLEMENT)]
    if published.trades_securities:
        plan += [(times.securities_at, SECURITIES, kind.BOTH)] * (times.securities_at < times.netting_at)
        plan.append((times.netting_at, LATE_SECURITIES, kind.BOTH))
    slots = (TimeSlot(datetime.combine(day, time, MOSCOW), asset, each) for time, asset, each in plan)
    return sorted(slots, key=lambda slot: _turn(slot.at, slot.asset))


def slots_from(published: Publications, moment: datetime) -> Iterator[TimeSlot]:
    for day in (business_date(moment) + days * DAY for days in count()):
        yield from (slot for slot in slots_on(published, day) if slot.at >= moment)


def next_slot(now: Present) -> TimeSlot:
    """The first slot that has had no session. It may be in the past."""
    since = max(filter(None, (now.market.opened_at, now.market.retimed_at)), default=now.now)
    last = Session.objects.filter(slot__gt=since).order_by("-slot", "-number").first()
    if last and last.slot:
        done = _turn(last.slot, last.asset)
        return next(slot for slot in slots_from(now.published, last.slot) if _turn(slot.at, slot.asset) > done)
    return next(slot for slot in slots_from(now.published, since) if slot.at > since)


def settlement_after(published: Publications, netting: Session) -> datetime:
    """When the timetable will settle it: its currency's own session, the day's main one, or the late pool."""
    moment = netting.slot or netting.started_at
    slots = (slot for slot in slots_from(published, moment) if slot.at > moment and slot.asset in ("", netting.asset))
    return next(slot.at for slot in slots if slot.settles)
