"""The limit at the next mark to market, if prices stand and no one does anything more (house rules 7 and 8)."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import takewhile
from typing import NamedTuple

from django.db.models import Q

from clearing.commands import Needs
from clearing.commands.open_repo import extended
from clearing.commands.outgoing import amount_to_take
from clearing.models import Contract, Fixing, Member, Session, Trade
from clearing.models.instructions import StandingReturn
from clearing.models.orders import OF_REPO
from clearing.queries.daily_returns import was_short
from clearing.queries.open_repo import running_on
from clearing.queries.timetable import TimeSlot, next_slot, slots_from
from clearing.rules.accounts import Account
from clearing.rules.calendars import business_date
from clearing.rules.derivatives import contract_value, settlement_price
from clearing.rules.instruments import Benchmark, Side
from clearing.rules.legs import deal
from clearing.rules.market import Valuation
from clearing.rules.money import RUB, ZERO, accumulate
from clearing.rules.open_orders import OpenOrders
from clearing.rules.pools import NOTIONAL
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Refusal
from clearing.rules.returns import left_to_pay
from clearing.rules.rollovers import Roll, cover
from clearing.rules.settlement import left_after, total_net
from clearing.rules.single_limit import Workings, single_limit
from portal.dues import Repayment, Schedule
from portal.what_if.pools import reissue
from portal.what_if.sandbox import Sandbox


class Tomorrow(NamedTuple):
    """The Single Limit at that mark to market, after what came `from_t0`, the `rollovers`, the `debt` and returns."""

    at: datetime
    limit: Decimal
    rollovers: list[Roll]
    debt: Decimal
    returned: dict[str, Decimal]
    workings: Workings
    from_t0: dict[str, Decimal]


def tomorrow(books: Sandbox, accounts: Sequence[Account], replaced: Collection[str] = ()) -> dict[str, Tomorrow]:
    """Variation margin, offsets and a settlement that is covered only move amounts about, and change no limit.

    The positions of the `replaced` accounts are no longer those of their contracts.
    """
    since = next_slot(books.present).at
    marks = (each for each in slots_from(books.published, since) if each.kind == Session.Kind.MARK_TO_MARKET)
    morning = next(each for each in marks if each.at > books.now)
    slots = takewhile(lambda each: each.at < morning.at, slots_from(books.published, since))
    settlements = [each for each in slots if each.settles]
    valuation = books.present.reference.valuation(business_date(morning.at))
    schedule = Schedule(books.present, books.seen.values())
    standing = StandingReturn.objects.filter(
        account__in=[each.code for each in accounts], status=StandingReturn.Status.ACTIVE
    ).exclude(account__member__category=Member.Category.K)
    returns, found = list(standing.order_by("number")), {}
    with books.for_a_moment():
        evenings = {each.code: _Evening(books, schedule, each) for each in accounts}
        for account in (each for each in accounts if each.level == 1):
            its_own = [each for each in returns if each.account_id == account.code]
            evenings[account.code].run(settlements, morning.at, its_own)
        _expire(books, valuation, accounts, replaced)
        _extend(books, valuation.today, accounts, replaced)
        reissue(books, books.valuation, valuation)
        for account in accounts:
            evening, workings = evenings[account.code], single_limit(valuation, account.portfolio)
            terms = evening.rollovers, account.portfolio.debt + ZERO, evening.returned
            found[account.code] = Tomorrow(morning.at, workings.limit, *terms, workings, evening.from_t0)
    return found


class _Evening:
    """One level-1 account's settlements, in their order: what it lacks at one is rolled over before the next."""

    def __init__(self, books: Sandbox, schedule: Schedule, account: Account) -> None:
        self._books, self._account, self._balances = books, account, account.portfolio.balances
        self._schedule, self._t0, self._was_short = schedule, schedule.on_t0(account), False
        self.from_t0: dict[str, Decimal] = {}
        self.rollovers: list[Roll] = []
        self.returned: dict[str, Decimal] = {}

    def run(self, slots: list[TimeSlot], until: datetime, returns: list[StandingReturn]) -> None:
        schedule = self._schedule
        pools = {slot.pool for slot in self._balances if slot.pool and slot.pool.lane != NOTIONAL}
        times = {pool: schedule.settles_at(self._account, pool) for pool in pools if pool.date <= until.date()}
        debts, general = schedule.repayments(self._account), {each.at: each for each in slots if not each.asset}
        for at in sorted(each for each in {*times.values(), *general, *(debt.at for debt in debts)} if each < until):
            due = {slot: amount for slot, amount in self._balances.items() if slot.pool and times.get(slot.pool) == at}
            if debt := self._settle(business_date(at), due, [each for each in debts if each.at == at]):
                # It joins the day's next pool, which adds no penalty yet.
                debts += [Repayment(later, debt, debt) for later in general if later > at][:1]
            if returns and at in general and general[at].kind == Session.Kind.SETTLEMENT:
                self._return(at, returns)

    def _settle(self, day: date, due: dict[Slot, Decimal], repaid: list[Repayment]) -> Decimal:
        """Returns the new debt."""
        totals = total_net(due)
        accumulate(totals, RUB, -sum((each.owed for each in repaid), ZERO))
        left = left_after(self._account.portfolio, totals)
        for asset, amount in self._schedule.draw_on_t0(self._account, day, self._t0, totals, left).items():
            accumulate(self._balances, Slot(Book.COLLATERAL, asset), amount)
            accumulate(self.from_t0, asset, amount)
        missing, rolls, debt = cover(self._books.published, day, left_after(self._account.portfolio, totals))
        moves = [
            *((slot, -amount) for slot, amount in due.items()),
            *((Slot(Book.COLLATERAL, asset), amount) for asset, amount in totals.items()),
            *(move for roll in rolls for move in roll.moves(self._books.market.open_pool(roll.far_date)).items()),
            (Slot(Book.COLLATERAL, RUB), debt),
            (Slot(Book.DEBT, RUB), sum((each.debt for each in repaid), -debt)),
        ]
        for slot, amount in moves:
            accumulate(self._balances, slot, amount)
        self.rollovers += rolls
        self._was_short |= bool(missing)
        return debt

    def _return(self, at: datetime, returns: list[StandingReturn]) -> None:
        account, day = self._account, business_date(at)
        if self._was_short or day < self._books.today or was_short(account.code, day):
            return
        account.orders = OpenOrders({until: sums for until, sums in account.orders.by_deadline.items() if until > at})
        for each in returns:
            leave = each.leave + left_to_pay(account, each.asset_id, day)
            try:
                self.returned[each.asset_id] = amount_to_take(self._books, account, each.asset_id, None, leave)
            except Refusal:
                continue
            accumulate(self._balances, Slot(Book.COLLATERAL, each.asset_id), -self.returned[each.asset_id])


def _expire(books: Sandbox, valuation: Valuation, accounts: Sequence[Account], replaced: Collection[str]) -> None:
    """A cash-settled contract that is due turns into roubles. A fixing that is yet to come is today's price."""
    under = _under(accounts)
    held = list(
        Contract.objects.filter(under, status=Contract.Status.OPEN, lane=NOTIONAL, settles_on__lte=valuation.today)
    )
    books.load(Needs(accounts={each.account_id for each in held}))
    added = [each for each in books.contracts if each.lane == NOTIONAL and each.settles_on <= valuation.today]
    values = {code: _last_value(valuation, code) for code in {each.instrument_id for each in (*held, *added)}}
    for contracts, stops_at in ((held, replaced), (added, ())):
        for contract in contracts:
            instrument, lots = books.published.instruments[contract.instrument_id], contract.sign * contract.remaining
            for account in books.lineage(contract.account_id):
                if account.code in stops_at:
                    break
                for asset, of_one in ((instrument.base, -instrument.lot), (RUB, values[instrument.code])):
                    accumulate(account.portfolio.balances, Slot(Book.OBLIGATIONS, asset, contract.pool), lots * of_one)


def _extend(books: Sandbox, day: date, accounts: Sequence[Account], replaced: Collection[str]) -> None:
    """An open REPO that no one calls runs for another day."""
    published = books.published
    if not (codes := [code for code, each in published.instruments.items() if each.is_open_repo]):
        return
    due = Q(instrument__in=codes, far_date__gt=books.market.closed_date, far_date__lte=day)
    running = running_on(published, found := list(Trade.objects.filter(OF_REPO, _under(accounts), due)))
    held = [each for each in found if each.number in running]
    books.load(Needs(accounts={each.account_id for each in held}))
    added = [each for each in books.repos if each.instrument_id in codes and each.far_date and each.far_date <= day]
    for trade, stops_at in (*((each, replaced) for each in held), *((each, ()) for each in added)):
        instrument, terms = published.instruments[trade.instrument_id], (Side(trade.side), trade.lots, trade.price)
        for sign, dates in ((-1, trade.dates), (1, extended(books, trade, day))):
            whole = deal(published, instrument, dates, *terms, unit_price=trade.rate, is_deposit=trade.is_deposit)
            for asset, due_on, amount in (*whole.legs[2:], *whole.income):
                slot = Slot(Book.OBLIGATIONS, asset, books.market.open_pool(due_on, published.lane_of(instrument)))
                for account in books.lineage(trade.account_id):
                    if account.code in stops_at:
                        break
                    accumulate(account.portfolio.balances, slot, sign * amount)


def _under(accounts: Sequence[Account]) -> Q:
    codes = [each.code for each in accounts]
    return Q(account__in=codes) | Q(account__parent__in=codes) | Q(account__parent__parent__in=codes)


def _last_value(valuation: Valuation, code: str) -> Decimal:
    instrument = valuation.published.instruments[code]
    fixings = Fixing.objects.filter(asset=instrument.base, benchmark=Benchmark.FIX).values_list("price", flat=True)
    fixing = fixings.filter(date=instrument.fixes_on).first() if instrument.fixes_on else None
    price = settlement_price(valuation, instrument, valuation.today, fixing)
    return contract_value(instrument.lot, price or valuation.published.risk(instrument.base).price)
