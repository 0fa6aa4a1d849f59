"""The funding ladder (CR 19.1, 19.4, 19.5): each pool is due at the session that the timetable has for it."""

from collections.abc import Iterable
from datetime import date, datetime, time
from decimal import Decimal
from typing import NamedTuple

from clearing.models import Debt, Session, SettlementAccount, T0Position
from clearing.queries.market import Present
from clearing.queries.pools import netted_so_far, waiting_nettings
from clearing.queries.timetable import next_slot, slots_from
from clearing.rules.accounts import Account
from clearing.rules.calendars import MOSCOW, business_date
from clearing.rules.money import RUB, ZERO, accumulate
from clearing.rules.pools import LATE_SECURITIES, NOTIONAL, SECURITIES, Pool, takes_unified
from clearing.rules.rollovers import draws_on_t0, penalty


class Due(NamedTuple):
    """One asset at one settlement. `missing` must be paid in by then, on top of what earlier ones lack.

    `from_t0` is what the settlement will itself take from the T0 position, and so is not missing.
    """

    at: datetime
    account: str
    level: int
    asset: str
    net: Decimal
    held: Decimal  # before this settlement
    missing: Decimal
    from_t0: Decimal = ZERO


class Repayment(NamedTuple):
    """`owed` is the debt with the penalty that is not yet in a pool."""

    at: datetime
    debt: Decimal
    owed: Decimal


class Schedule:
    def __init__(self, present: Present, accounts: Iterable[SettlementAccount] = ()) -> None:
        """It looks up any account that it is not given."""
        self._present = present
        self._next = next_slot(present)
        self._waiting = set(waiting_nettings().values_list("asset", flat=True))
        self._netting_of = netted_so_far()
        self._rows = {each.code: each for each in accounts}
        self._t0: dict[str, dict[str, Decimal]] = {}

    def dues(self, account: Account) -> list[Due]:
        """A cash-settled contract delivers nothing. A trade that awaits its rate counts at the central one."""
        top, nets = self._level_1(account.code), dict[tuple[datetime, str], Decimal]()
        for slot, amount in account.portfolio.balances.items():
            if slot.pool and slot.pool.lane != NOTIONAL:
                accumulate(nets, (self._settles_at(top, slot.pool), slot.asset), amount)
        for repayment in self.repayments(account):
            accumulate(nets, (repayment.at, RUB), -repayment.owed)
        held, found = account.portfolio.holdings(), []
        t0 = self.on_t0(account) if nets else {}
        for (at, asset), net in sorted(nets.items()):
            before = held.get(asset, ZERO)
            drawn = self.draw_on_t0(account, business_date(at), t0, {asset: net}, {asset: before + net}).get(
                asset, ZERO
            )
            missing = max(-(before + drawn + net), ZERO)
            found.append(Due(at, account.code, account.level, asset, net, before, missing, drawn))
            held[asset] = before + drawn + net + missing
        return found

    def on_t0(self, account: Account) -> dict[str, Decimal]:
        """A copy, to draw on. Only level 1 has a T0 position."""
        if account.level == 1 and account.code not in self._t0:
            self._t0 = {code: {} for code in (*self._rows, account.code)}
            for row in T0Position.objects.filter(account__in=list(self._t0)):
                self._t0[row.account_id][row.asset_id] = row.held
        return dict(self._t0.get(account.code, {}))

    def draw_on_t0(
        self, account: Account, day: date, t0: dict[str, Decimal], totals: dict[str, Decimal], left: dict[str, Decimal]
    ) -> dict[str, Decimal]:
        """What a settlement of these totals takes, which is gone from `t0` afterwards."""
        draws = draws_on_t0(self._present.published, day, self._level_1(account.code).from_t0, t0, totals, left)
        for asset, amount in draws.items():
            accumulate(t0, asset, -amount)
        return draws

    def settles_at(self, account: Account, pool: Pool) -> datetime:
        return self._settles_at(self._level_1(account.code), pool)

    def repayments(self, account: Account) -> list[Repayment]:
        if not account.portfolio.debt:
            return []
        debts = Debt.objects.filter(account=account.code, ended_at=None).select_related("netting")
        return [self._repayment(self._level_1(account.code), debt) for debt in debts]

    def _repayment(self, top: SettlementAccount, debt: Debt) -> Repayment:
        if debt.netting:
            return Repayment(self._settles_at(top, debt.netting.reach.last), debt.amount, debt.amount)
        at = self._by_timetable(top, self._present.market.open_pool(debt.date))
        rate = self._present.published.rollover_rate(RUB)
        added = penalty(debt.amount, rate, (business_date(at) - debt.date).days) - debt.penalty
        return Repayment(at, debt.amount, debt.amount + added)

    def _settles_at(self, top: SettlementAccount, pool: Pool) -> datetime:
        if netting := self._netting_of(top, pool):
            slots = slots_from(self._present.published, self._next.at)
            return next(slot.at for slot in slots if slot.settles and slot.asset in ("", netting.asset))
        usual = self._by_timetable(top, pool)
        early = self._early(top, business_date(usual))
        return min(usual, early) if early else usual

    def _by_timetable(self, top: SettlementAccount, pool: Pool) -> datetime:
        """The settlement that follows the first final netting to take it."""
        since = max(self._next.at, datetime.combine(pool.date, time.min, MOSCOW))
        lanes: tuple[str, ...] = ("", pool.lane) if takes_unified(pool.lane) or not top.is_unified else ("",)
        lanes += (LATE_SECURITIES,) * (pool.lane == SECURITIES)
        # A settlement that is waiting takes only what its netting reported.
        passed = set(self._waiting) if business_date(since) == business_date(self._next.at) else set()
        for slot in slots_from(self._present.published, since):
            if slot.kind == Session.Kind.SETTLEMENT and slot.asset in passed:
                passed.remove(slot.asset)
            elif slot.kind == Session.Kind.NETTING:
                passed.discard(slot.asset)
            elif slot.settles and slot.asset in lanes:
                break
        return slot.at

    def _early(self, top: SettlementAccount, day: date) -> datetime | None:
        """The time that the account has asked for, while that is still to come."""
        asked = self._present.published.times_of(top.code, day).settles
        return at if asked and (at := datetime.combine(day, asked, MOSCOW)) > self._present.now else None

    def _level_1(self, code: str) -> SettlementAccount:
        if code not in self._rows:
            self._rows[code] = SettlementAccount.objects.get(code=code)
        row = self._rows[code]
        return self._level_1(row.parent_id) if row.parent_id else row
