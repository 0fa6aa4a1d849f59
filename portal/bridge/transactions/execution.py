"""Execution reports."""

from typing import Annotated, Any, Literal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from pydantic import Field

from clearing.commands import Command, Result
from clearing.commands.lookups import not_found, not_open
from clearing.commands.path.terms import CodeOf
from clearing.models import Trade
from clearing.queries.scope import visible
from clearing.rules.instruments import Side
from exchange.commands.execution import MOST_TRADES, ReportExecution, WithdrawExecutionReport
from exchange.models import ExecutionReport
from portal.bridge.fields import BUYSELL, BuySell, Whole, wrong
from portal.bridge.numbers import trade_number
from portal.bridge.transaction import Sender, Transaction


class BridgeReport(Transaction):
    """TRADENO and BUYSELL are lists, of the keys of USTRADES. CLEARINGTYPE is S for an urgent report."""

    name = "REPORT"

    NUMTRADES: Whole | None = None
    CLEARINGTYPE: Literal["M", "S"] = "M"
    TRADENO: Annotated[list[Whole], Field(min_length=1, max_length=MOST_TRADES)]
    BUYSELL: Annotated[list[BuySell], Field(max_length=MOST_TRADES)]

    def command(self, sender: Sender) -> Command:
        for field, count in (("BUYSELL", len(self.BUYSELL)), ("NUMTRADES", self.NUMTRADES)):
            if count not in (None, len(self.TRADENO)):
                raise wrong(field, _("this must agree with TRADENO, which has {count}").format(count=len(self.TRADENO)))
        matches = [number // 10 for number in self.TRADENO]
        own = visible(Trade, sender.caller).filter(number__gte=min(matches), match__in=matches)
        legs = {key: (trade, leg) for trade in own for leg, key in _legs_of(trade).items()}
        trades = []
        for key in zip(self.TRADENO, self.BUYSELL, strict=True):
            if key not in legs:
                raise not_found("{} {}".format(*key))
            trade, leg = legs[key]
            # Our command takes whichever leg is due, which must be the one that was named.
            if trade.far_date and (leg == 2) != (trade.far_date <= sender.day):
                raise not_open("OPS", gettext_noop("Trade {trade} does not settle today."), trade=key[0])
            trades.append(trade.number)
        return ReportExecution(trades=tuple(trades), is_urgent=self.CLEARINGTYPE == "S")

    def answer(self, result: Result) -> dict[str, Any]:
        return {"REPORTNO": result["report"]}


def _legs_of(trade: Trade) -> dict[int, tuple[int, str]]:
    """Each one's TRADENO and BUYSELL."""
    side = Side(trade.side)
    sides = {1: side.opposite, 2: side} if trade.far_date else {0: side}
    return {leg: (trade_number(trade.match, leg=leg), BUYSELL[each]) for leg, each in sides.items()}


class BridgeWithdrawReport(Transaction):
    name = "WD_REPORT"
    unhonoured = ("TRADERID", "SECBOARD", "SECCODE")

    REPORTNO: Whole
    FIRMID: CodeOf = ""

    def command(self, sender: Sender) -> Command:
        sender.check_firm("FIRMID", self.FIRMID)
        return WithdrawExecutionReport(report=sender.find(ExecutionReport, self.REPORTNO).number)

    def answer(self, result: Result) -> dict[str, Any]:
        return {"REPORTNO": self.REPORTNO}


TRANSACTIONS = [BridgeReport, BridgeWithdrawReport]
