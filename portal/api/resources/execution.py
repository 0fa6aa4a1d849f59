"""Execution reports, and the legs of negotiated deals that they settle early."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from pydantic import Field

from clearing.commands.path.terms import Day, Terms
from clearing.queries.scope import visible
from exchange.commands.execution import ReportExecution, WithdrawExecutionReport
from exchange.models import ExecutionReport
from exchange.queries.execution import LegStatus, ReceivedReport, SettledIn, TradeLeg, received_reports, unsettled_legs
from portal.api.operations import Action, Call, Read
from portal.api.paging import Detail, Listing, TimedPage
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape

REPORT = register_shape(
    "ExecutionReport",
    ExecutionReport,
    (
        *("number", "at", "member", "account", "trade_account", "counterparty", "login", "is_urgent"),
        *("status", "ended_at", "counter_report"),
    ),
    trades=field_of(list[int]),
)


class SentReport(NamedTuple):
    report: int
    status: str


class UnsettledLeg(NamedTuple):
    """`part` 2 is a REPO's second. The quantity and the value are what this side gets."""

    trade: int
    instrument: str
    trade_account: str
    counterparty: str | None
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


class UnsettledLegs(NamedTuple):
    results: list[UnsettledLeg]


class ReceivedReports(NamedTuple):
    results: list[ReceivedReport]


class ExecutionReportFilter(TimedPage):
    status: ExecutionReport.Status | None = None


class ReceivedOn(Terms):
    date: Day | None = Field(None, description="Today, unless given.")


def list_unsettled_legs(call: Call) -> UnsettledLegs:
    """Of negotiated deals in securities, from today's on. Those of today stay until the day ends."""
    return UnsettledLegs([_shown(leg) for leg in unsettled_legs(call.present, call.caller)])


def _shown(leg: TradeLeg) -> UnsettledLeg:
    trade = leg.trade
    return UnsettledLeg(trade.number, trade.instrument_id, trade.trade_account_id, trade.counterparty_id, *leg[1:])


def list_execution_reports(call: Call) -> QuerySet[ExecutionReport]:
    """Those that the caller's member has sent."""
    return visible(ExecutionReport, call.caller).prefetch_related("legs")


def add_trades(call: Call, reports: list[Any]) -> None:
    for each in reports:
        each.trades = [leg.trade_id for leg in each.legs.all()]


def list_received_execution_reports(call: Call) -> ReceivedReports:
    """One day's. To answer one, send a report with its `trades` and its `is_urgent`."""
    return ReceivedReports(received_reports(call.caller, Q(at__date=call.query.date or call.present.today)))


_reports = Listing(list_execution_reports, REPORT, ExecutionReportFilter, enrich=add_trades)

routes = Routes("Execution reports")
routes.add("unsettled-legs/", "unsettled-legs", Read(list_unsettled_legs))
routes.add("execution-reports/", "execution-reports", _reports, Action("report_execution", ReportExecution, SentReport))
routes.add(
    "execution-reports/received/", "execution-reports-received", Read(list_received_execution_reports, ReceivedOn)
)
report = routes.under("execution-reports/<int:report>/", "execution-report", among(ExecutionReport))
report("", Detail("get_execution_report", _reports))
report("withdraw", Action("withdraw_execution_report", WithdrawExecutionReport))
