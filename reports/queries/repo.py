"""What REPO adds to a cut: income that has passed, and the execution reports that have matched (OPS)."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Q, QuerySet

from clearing.models import Cause, Income, Trade
from clearing.models.ledger import ON_COLLATERAL
from clearing.models.orders import OF_REPO
from clearing.queries.scope import visible
from exchange.models import ExecutionReport, ReportedLeg
from reports.queries.cut import Cut
from reports.queries.trades import Deal, trades


class Urgent(NamedTuple):
    """A leg that an urgent report settled at once, so that it is in no pool."""

    account: str
    date: date
    at: datetime
    trade: Deal


def recent_repos(cut: Cut) -> QuerySet[Trade]:
    """All that the session's pool could hold a leg of, on any of the clearing member's accounts."""
    return Trade.objects.filter(OF_REPO, far_date__gte=cut.session.previous_date, member__in=cut.clearing_members)


def incomes(cut: Cut, which: Q) -> Iterator[tuple[Income, Deal]]:
    """Each that has passed, with its REPO. One that is only expected may yet change, and is no trade."""
    within = Q(action__isnull=False, number__lte=cut.marks.income, account__in=cut.report.accounts)
    if rows := list(visible(Income, cut.reader).filter(within, which).order_by("number")):
        repos = {each["number"]: each for each in trades(cut, Q(number__in={row.trade_id for row in rows}))}
        yield from ((row, repos[row.trade_id]) for row in rows if row.trade_id in repos)


def matched_reports(cut: Cut) -> dict[tuple[int, int], ExecutionReport]:
    """The member's own, by trade and leg."""
    since = cut.session.previous_date
    matched = Q(report__status=ExecutionReport.Status.MATCHED, report__ended_at__lte=cut.report.at)
    recent = Q(trade__near_date__gte=since) | Q(trade__far_date__gte=since)
    legs = visible(ReportedLeg, cut.reader).filter(matched, recent).select_related("report")
    return {(each.trade_id, each.part): each.report for each in legs}


def settled_urgently(cut: Cut) -> list[Urgent]:
    """Since the last report, by top account."""
    posted = cut.ledger_of_tops().filter(cut.new("journal", "journal"), cause=Cause.EXECUTION)
    if not (numbers := set(posted.filter(ON_COLLATERAL).values_list("source", flat=True))):
        return []
    deals = {each["number"]: each for each in trades(cut, Q(number__in=numbers), as_of=cut.marks.amendment)}
    legs = set(posted.exclude(ON_COLLATERAL).values_list("account", "source", "value_date", "at"))
    return [Urgent(account, day, at, deals[number]) for account, number, day, at in sorted(legs) if number in deals]
