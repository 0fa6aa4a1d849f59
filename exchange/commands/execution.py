"""Execution reports: both sides of negotiated deals name the legs that are due, to have them settled early (OPS)."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from clearing.commands import Books, Command, Needs, Result, sessions
from clearing.commands.lookups import bad_terms, find, not_found, not_open
from clearing.commands.path.ledger import Line
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import Number
from clearing.commands.reminders import call_off_if_covered
from clearing.commands.restating import Restatement
from clearing.models import Cause, Session, Trade
from clearing.queries import changes
from clearing.queries.legs import other_sides
from clearing.queries.scope import visible
from clearing.rules.accounts import check_held
from clearing.rules.money import accumulate
from clearing.rules.pools import LATE_SECURITIES, SECURITIES
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.wording import gettext_noop as _
from exchange.models import ExecutionReport, ReportedLeg
from exchange.queries.execution import LegStatus, TradeLeg, legs_of_trades
from otc.commands.entry import admitted_levels

CLAUSE = "OPS"
MOST_TRADES = 99
Status = ExecutionReport.Status


class ReportExecution(Command):
    """Of each trade, the leg that is due. It matches the other side's report of the same legs, or waits for it.

    Matched legs join the first pool of securities, if that has not closed. An urgent report has one trade, which is
    then settled at once: each side must hold what it delivers.
    """

    power = Power.TRADE

    trades: Annotated[tuple[Number, ...], Field(min_length=1, max_length=MOST_TRADES)]
    is_urgent: bool = False

    def state_needs(self, needs: Needs) -> None:
        own = list(Trade.objects.filter(number__in=self.trades))
        needs.accounts.update(each.account_id for each in (*own, *other_sides(own).values()))

    def apply(self, books: Books) -> Result:
        found = visible(Trade, books.caller).in_bulk(self.trades)
        if unknown := [number for number in self.trades if number not in found]:
            raise not_found(unknown[0])
        own = [found[number] for number in sorted(found)]
        admitted_levels(books, books.caller, own[0].trade_account_id)
        others = other_sides(own)
        legs = _due_legs(books, own)
        self._check_together(books, own, others)
        restatement = Restatement(books, [*own, *others.values()])
        for leg in legs:
            _check_unsettled(restatement, leg, others[leg.trade.number])
        counter = self._counter_report(legs)
        report = _register(books, legs, others, is_urgent=self.is_urgent)
        if counter:
            (_settle if self.is_urgent else _bring_forward)(books, restatement, legs, others)
            report.counter_report, counter.counter_report = counter.number, report.number
            _end(books, counter, Status.MATCHED)
            _end(books, report, Status.MATCHED)
        return {"report": report.number, "status": str(report.status)}

    def _check_together(self, books: Books, own: Sequence[Trade], others: dict[int, Trade]) -> None:
        instruments = books.published.instruments
        for holds, remedy in (
            (len(own) == len(self.trades), _("Give each trade once.")),
            (len(own) == 1 or not self.is_urgent, _("An urgent report has one trade.")),
            (
                len({(each.trade_account_id, others[each.number].trade_account_id) for each in own}) == 1,
                _("Give trades of one trade account, with one account of one counterparty."),
            ),
            (len({each.match for each in own}) == len(own), _("Report each side of a complex deal by itself.")),
            (
                len({instruments[each.instrument_id].is_prefunded for each in own}) == 1,
                _("Report T0 trades apart from T+ trades."),
            ),
        ):
            if not holds:
                raise bad_terms(CLAUSE, _("These trades cannot be in one report."), remedy)

    def _counter_report(self, legs: Sequence[TradeLeg]) -> ExecutionReport | None:
        if not (waiting := sorted({leg.counter_report for leg in legs if leg.counter_report})):
            return None
        counter = ExecutionReport.objects.get(number=waiting[0])
        theirs = set(counter.legs.values_list("counter_trade", "part"))
        if theirs != {(leg.trade.number, leg.part) for leg in legs} or counter.is_urgent != self.is_urgent:
            message = _("This differs from report {report}, which the other side has sent.")
            remedy = _("Give the same trades and the same urgency, or ask it to withdraw that report.")
            raise bad_terms(CLAUSE, message, remedy, report=counter.number)
        return counter


class WithdrawExecutionReport(Command):
    """Until the other side has matched it."""

    power = Power.TRADE

    report: Number

    def state_needs(self, needs: Needs) -> None:
        needs.members.update(*ExecutionReport.objects.filter(number=self.report).values_list("member", "counterparty"))

    def apply(self, books: Books) -> None:
        report = find(books, ExecutionReport, self.report)
        books.hold(report.member_id)
        if report.status != Status.OPEN:
            raise not_open(CLAUSE, _("Report {report} is no longer open."), report=report.number)
        _end(books, report, Status.WITHDRAWN)


def lapse_reports(books: Books, session: Session, member: str) -> None:
    """A session has settled a leg that was still waiting for the other side's report, or the trade was cancelled."""
    waiting = ReportedLeg.objects.filter(report__member=member, report__status=Status.OPEN).select_related("trade")
    if trades := [each.trade for each in waiting]:
        legs = legs_of_trades(books.present, trades)
        over = {leg.report for leg in legs if leg.report and leg.status is not LegStatus.REPORTED}
        for report in ExecutionReport.objects.filter(number__in=over, status=Status.OPEN):
            _end(books, report, Status.LAPSED)


def _due_legs(books: Books, trades: Sequence[Trade]) -> list[TradeLeg]:
    published = books.published
    in_securities = [each for each in trades if published.instruments[each.instrument_id].base in published.securities]
    due = {leg.trade.number: leg for leg in legs_of_trades(books.present, in_securities) if leg.may_be_reported}
    for trade in trades:
        if trade.number not in due:
            message = _("Trade {trade} has no leg to report.")
            remedy = _("It takes a deal in securities whose sides named each other, due today and not yet reported.")
            raise Refusal(Code.NOT_OPEN, CLAUSE, message, remedy, trade=trade.number)
    return [due[each.number] for each in trades]


def _check_unsettled(restatement: Restatement, leg: TradeLeg, other: Trade) -> None:
    restatement.check_not_ported(leg.trade, CLAUSE)
    restatement.check_not_closed_out(leg.trade, CLAUSE)
    restatement.check_not_split(leg.trade, CLAUSE)
    has_gone = other.account_id in restatement.successors.of or restatement.is_closed_out(other.account_id, other.at)
    if has_gone or restatement.is_settled(other, leg.date):
        raise not_open(CLAUSE, _("Trade {trade} can only settle in its pool."), trade=leg.trade.number)


def _register(books: Books, legs: Sequence[TradeLeg], others: dict[int, Trade], *, is_urgent: bool) -> ExecutionReport:
    first = legs[0].trade
    report = ExecutionReport.objects.create(
        number=books.numbers.draw(Series.EXECUTION_REPORT),
        at=books.now,
        login=books.caller.login,
        is_urgent=is_urgent,
        counterparty_id=others[first.number].member_id,
        **{name: getattr(first, name) for name in ("member_id", "account_id", "trade_account_id")},
    )
    ReportedLeg.objects.bulk_create(
        ReportedLeg(report=report, trade=leg.trade, counter_trade=others[leg.trade.number].number, part=leg.part)
        for leg in legs
    )
    _tell(books, report)
    return report


def _bring_forward(books: Books, restatement: Restatement, legs: Sequence[TradeLeg], others: dict[int, Trade]) -> None:
    for leg in legs:
        for side in (leg.trade, others[leg.trade.number]):
            for slot, amount in restatement.legs_on(side, leg.date).items():
                if slot.pool and slot.pool.lane == LATE_SECURITIES:
                    first = slot._replace(pool=books.market.open_pool(leg.date, SECURITIES))
                    restatement.post(side, {slot: -amount, first: amount})
    restatement.commit()


def _settle(books: Books, restatement: Restatement, legs: Sequence[TradeLeg], others: dict[int, Trade]) -> None:
    """Delivery against payment, from the collateral of each side's level 1."""
    [leg], lines, moves = legs, [], dict[tuple[str, str], Decimal]()
    for side in (leg.trade, others[leg.trade.number]):
        lineage = books.lineage(side.account_id)
        for slot, amount in restatement.legs_on(side, leg.date).items():
            accumulate(moves, (lineage[-1].code, slot.asset), amount)
            for moved in ((slot, -amount), (Slot(Book.COLLATERAL, slot.asset), amount)):
                lines += [Line(account, *moved, Cause.EXECUTION, side.number) for account in lineage]
    for (code, asset), amount in moves.items():
        try:
            check_held(account := books.lineage(code)[0], asset, -amount)
        except Refusal:
            if account.member == leg.trade.member_id:
                raise
            message, remedy = _("The other side does not hold what it must deliver."), _("Try again once it does.")
            raise Refusal(Code.COUNTERPARTY_FAILED, CLAUSE, message, remedy) from None
    books.post(lines)
    for code in sorted({code for code, _asset in moves}):
        call_off_if_covered(books, books.lineage(code)[0])


def _end(books: Books, report: ExecutionReport, status: ExecutionReport.Status) -> None:
    report.status, report.ended_at = status, books.now
    report.save()
    _tell(books, report)


def _tell(books: Books, report: ExecutionReport) -> None:
    change = changes.mention("execution_report", report.number)
    trades = [number for both in report.legs.values_list("trade", "counter_trade") for number in both]
    dealing = Trade.objects.filter(number__in=trades).values_list("trading_member", flat=True)
    books.outbox.tell_members(change, report.member_id, report.counterparty_id, *dealing)


sessions.member_settled.register(lapse_reports)
