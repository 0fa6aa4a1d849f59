"""The legs of negotiated deals that are yet to settle, and the execution reports on them."""

from collections.abc import Iterator

from django.db.models import Count, Q

from clearing.queries.changes import Change
from exchange.models import ExecutionReport
from exchange.queries.execution import LegStatus, ReceivedReport, SettledIn, received_reports, unsettled_legs
from portal.bridge.deals import trade_rows
from portal.bridge.fields import Row
from portal.bridge.sight import Sight
from portal.bridge.table import Table

Status = ExecutionReport.Status

_LEGS = {LegStatus.UNSETTLED: "U", LegStatus.REPORTED: "P", LegStatus.EXECUTED: "M", LegStatus.CANCELLED: "C"}
_REPORTS: dict[str, str] = {Status.OPEN: "O", Status.MATCHED: "M", Status.WITHDRAWN: "W", Status.LAPSED: "C"}


def _unsettled(sight: Sight, asked: object) -> Iterator[Row]:
    times = sight.present.published.timetable
    pools = {SettledIn.FIRST_POOL: min(times.securities_at, times.netting_at), SettledIn.SECOND_POOL: times.netting_at}
    for leg in unsettled_legs(sight.present, sight.member):
        if leg.trade.instrument_id in sight.catalogue.instruments:
            row = trade_rows(sight, leg.trade)[leg.part if leg.trade.far_date else 0]
            is_urgent = leg.pool is SettledIn.AT_ONCE
            yield row | {
                "TYPE": row["TRADETYPE"],
                "TRDACCID": row["ACCOUNT"],
                "STATUS": _LEGS[leg.status],
                "REPORTNO": leg.report,
                "CPREPORTNO": leg.counter_report,
                "SETTLETIME": leg.executed_at,
                "CLEARINGTIME": leg.executed_at if is_urgent else leg.pool and pools.get(leg.pool),
                "DISCOUNT": leg.trade.discount,
            }


def _reports(sight: Sight, asked: object) -> Iterator[Row]:
    """A report on a complex deal is both sent and received, and is given as sent."""
    of_today = Q(at__gte=sight.midnight)
    for received in received_reports(sight.member, of_today):
        yield _report(sight, received, len(received.trades)) | {"FIRMID": received.member, "CPFIRMID": sight.firm}
    for own in sight.own(ExecutionReport).filter(of_today).annotate(count=Count("legs")):
        sides = {"FIRMID": own.member_id, "CPFIRMID": own.counterparty_id}
        yield _report(sight, own, own.count) | sides | {"TRDACCID": own.trade_account_id, "USERID": own.login}


def _report(sight: Sight, report: ExecutionReport | ReceivedReport, trades: int) -> Row:
    return {
        "REPORTNO": report.number,
        "REPORTDATE": sight.today,
        "REPORTTIME": report.at,
        "STATUS": _REPORTS[report.status],
        "WITHDRAWTIME": report.ended_at if report.status == Status.WITHDRAWN else None,
        "REPORTKIND": "S" if report.is_urgent else "N" if trades > 1 else "1",
        "NUMTRADES": trades,
    }


def _is_of_a_named_deal(change: Change) -> bool:
    return change["kind"] != "trade" or bool(change["counterparty"])


TABLES = [
    Table(
        "USTRADES",
        "The legs of deals with a named counterparty that settle today or later. CLEARINGTIME is that of their pool.",
        """TRADENO* BUYSELL* TYPE STATUS REPORTNO CPREPORTNO SETTLETIME CLEARINGTIME ORDERNO PARENTTRADENO TRADEDATE
        SETTLEDATE SECBOARD SECCODE SETTLECODE PRICE QUANTITY VALUE CURRENCYID ACCRUEDINT COMMISSION REPORATE REPOVALUE
        REPO2VALUEBALANCE REPOTERM DISCOUNT FIRMID CPFIRMID TRDACCID BANKACCID CLIENTCODE BROKERREF""",
        _unsettled,
        kinds=["trade", "amendment", "execution_report", "session"],
        is_about=_is_of_a_named_deal,
    ),
    Table(
        "REPORTS",
        "Today's execution reports, sent and received.",
        "REPORTNO* REPORTDATE REPORTTIME STATUS WITHDRAWTIME REPORTKIND NUMTRADES FIRMID CPFIRMID TRDACCID USERID",
        _reports,
        kinds=["trade", "amendment", "execution_report"],
        is_about=_is_of_a_named_deal,
    ),
]
