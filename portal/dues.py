"""What to pay by when (CR 19.1): each pool is due at the session that the timetable has for it."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from itertools import dropwhile
from typing import NamedTuple

from clearing.models import Session
from clearing.queries.market import Present
from clearing.rules.accounts import Account
from clearing.rules.calendars import MOSCOW
from clearing.rules.money import ZERO, accumulate
from clearing.rules.portfolio import Pool
from portal.timetable import Slot, next_slot, slots_after


class Due(NamedTuple):
    """One asset at one settlement. `missing` must be paid in by then, on top of what earlier ones lack."""

    at: datetime
    account: str
    asset: str
    net: Decimal
    held: Decimal  # before this settlement
    missing: Decimal


class Schedule:
    def __init__(self, present: Present) -> None:
        self._present = present
        self._next = next_slot(present)
        last = Session.objects.first()
        self._is_netted = bool(last and not last.settles)

    def settles_at(self, pool: Pool) -> datetime:
        slots = self._slots_from(max(self._next.at, datetime.combine(pool.date, time.min, MOSCOW)))
        if self._is_netted and pool > self._present.market.last_closed_pool:
            # The settlement that is waiting takes only what its netting reported.
            slots = dropwhile(lambda slot: slot == self._next and slot.kind == Session.Kind.SETTLEMENT, slots)
        return next(slot.at for slot in slots if slot.kind != Session.Kind.NETTING)

    def dues(self, account: Account) -> list[Due]:
        nets: dict[tuple[datetime, str], Decimal] = {}
        for slot, amount in account.portfolio.balances.items():
            if slot.pool:
                accumulate(nets, (self.settles_at(slot.pool), slot.asset), amount)
        held, found = account.portfolio.holdings(), []
        for (at, asset), net in sorted(nets.items()):
            before = held.get(asset, ZERO)
            missing = max(-(before + net), ZERO)
            found.append(Due(at, account.code, asset, net, before, missing))
            held[asset] = before + net + missing
        return found

    def _slots_from(self, moment: datetime) -> Iterator[Slot]:
        return slots_after(self._present.published, moment - timedelta(seconds=1))
