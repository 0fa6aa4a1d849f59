"""Where each leg of a trade in securities stands: its pool, and the execution reports on it (OPS)."""

from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from django.db.models import Q

from clearing.models import Mode, SettlementAccount, Trade
from clearing.queries.legs import other_sides, posted_legs
from clearing.queries.market import Present
from clearing.queries.pools import nettings_for, standing_nettings
from clearing.queries.scope import visible
from clearing.rules.pools import LATE_SECURITIES, SECURITIES, SECURITIES_LANES, Pool
from clearing.rules.roles import Caller
from exchange.models import ExecutionReport, ReportedLeg

NAMED = Q(mode__in=(Mode.CCP, Mode.COMPLEX), counterparty__isnull=False)
STANDING = (ExecutionReport.Status.OPEN, ExecutionReport.Status.MATCHED)


class LegStatus(StrEnum):
    UNSETTLED = auto()
    REPORTED = auto()  # it is in this side's open report
    EXECUTED = auto()  # reports have matched, or it has been netted
    CANCELLED = auto()


class SettledIn(StrEnum):
    FIRST_POOL = auto()
    SECOND_POOL = auto()
    GENERAL_POOL = auto()  # it missed both, or a session for the whole market or for its account took it
    AT_ONCE = auto()


class TradeLeg(NamedTuple):
    """`part` 2 is a REPO's second. The quantity and the value are what this side gets."""

    trade: Trade
    part: int
    date: date
    quantity: Decimal
    value: Decimal
    status: LegStatus
    pool: SettledIn | None
    report: int | None
    counter_report: int | None
    executed_at: datetime | None
    may_be_reported: bool


class ReceivedReport(NamedTuple):
    """`trades` are the receiver's own."""

    number: int
    at: datetime
    member: str
    is_urgent: bool
    status: str
    ended_at: datetime | None
    trades: list[int]


def unsettled_legs(present: Present, caller: Caller) -> list[TradeLeg]:
    """Of the caller's negotiated deals in securities, from today's on. Those of today stay until the day ends."""
    due = Q(near_date__gte=present.today) | Q(far_date__gte=present.today)
    trades = visible(Trade, caller).filter(NAMED, due, instrument__base__in=present.published.securities)
    return [leg for leg in legs_of_trades(present, list(trades)) if leg.date >= present.today]


def legs_of_trades(present: Present, trades: Collection[Trade]) -> list[TradeLeg]:
    """Of any trades in securities that the caller has taken through the scoping gate, soonest first."""
    accounts = SettlementAccount.objects.select_related("parent__parent").filter(
        code__in={t.account_id for t in trades}
    )
    tops = {each.code: (each.parent and (each.parent.parent or each.parent)) or each for each in accounts}
    posted, others = posted_legs(trades, {top.code for top in tops.values()}), other_sides(trades)
    numbers, netting_of, found = (
        [each.number for each in trades],
        nettings_for({day for each in trades for day in each.dates if day}),
        [],
    )
    reported = ReportedLeg.objects.filter(report__status__in=STANDING).select_related("report")
    sent = {(each.trade_id, each.part): each.report for each in reported.filter(trade__in=numbers)}
    received = {(each.counter_trade, each.part): each.report_id for each in reported.filter(counter_trade__in=numbers)}
    begun = set(
        standing_nettings().filter(date=present.today, asset__in=SECURITIES_LANES).values_list("asset", flat=True)
    )
    for trade in trades:
        is_named = (
            trade.mode in (Mode.CCP, Mode.COMPLEX) and trade.counterparty_id and others[trade.number].counterparty_id
        )
        for part, day, quantity, value in _parts(trade):
            pools = [slot.pool for slot in posted[trade.number] if slot.pool and slot.pool.date == day]
            netting = netting_of(tops[trade.account_id], pools[0]) if pools else None
            report = sent.get((trade.number, part))
            executed_at = report.ended_at if report and report.ended_at else netting.started_at if netting else None
            status = LegStatus.EXECUTED if executed_at else LegStatus.REPORTED if report else LegStatus.UNSETTLED
            pool: SettledIn | None = SettledIn.AT_ONCE
            if trade.status == Trade.Status.CANCELLED:
                status, pool = LegStatus.CANCELLED, None
            elif netting:
                pool = _POOLS.get(netting.asset, SettledIn.GENERAL_POOL)
            elif pools:
                pool = _awaited(pools[0], begun if day <= present.today else ())
            reports = report.number if report else None, received.get((trade.number, part))
            is_due = bool(is_named and status is LegStatus.UNSETTLED and day <= present.today)
            found.append(TradeLeg(trade, part, day, quantity, value, status, pool, *reports, executed_at, is_due))
    return sorted(found, key=lambda leg: (leg.date, leg.trade.number))


def received_reports(caller: Caller, *selected: Q) -> list[ReceivedReport]:
    """Newest first. A limited login gets those on the trades that it sees."""
    legs = ReportedLeg.objects.filter(counter_trade__in=visible(Trade, caller).values("number"))
    reports = ExecutionReport.objects.filter(*selected, *[Q(counterparty=caller.member)] * (not caller.is_house))
    found: dict[int, ReceivedReport] = {}
    for leg in legs.filter(report__in=reports).select_related("report").order_by("-report_id", "counter_trade"):
        row = leg.report
        shown = ReceivedReport(row.number, row.at, row.member_id, row.is_urgent, row.status, row.ended_at, [])
        found.setdefault(row.number, shown).trades.append(leg.counter_trade)
    return list(found.values())


_POOLS = {SECURITIES: SettledIn.FIRST_POOL, LATE_SECURITIES: SettledIn.SECOND_POOL}


def _awaited(pool: Pool, begun: Collection[str]) -> SettledIn:
    if LATE_SECURITIES in begun:
        return SettledIn.GENERAL_POOL
    return SettledIn.SECOND_POOL if begun or pool.lane == LATE_SECURITIES else SettledIn.FIRST_POOL


def _parts(trade: Trade) -> list[tuple[int, date, Decimal, Decimal]]:
    quantity, sign = trade.sign * trade.quantity * (not trade.is_deposit), trade.sign
    if trade.far_date is None or trade.far_value is None:
        return [(1, trade.near_date, quantity, -sign * trade.value)]
    return [(1, trade.near_date, -quantity, sign * trade.value), (2, trade.far_date, quantity, -sign * trade.far_value)]
