"""EQM06: the trades in securities that a pool holds, and those that were settled beside it (OPS)."""

import heapq
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from itertools import groupby
from operator import itemgetter

from django.db.models import Q

from clearing.models import Cause, Rollover, Session
from clearing.models.ledger import LEG_CAUSES
from clearing.rules.instruments import Kind
from clearing.rules.pools import LATE_SECURITIES, SECURITIES
from clearing.rules.wording import gettext_noop as _
from reports.definitions import deals, fields, parts, repo, technical
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import hidden, money, rare, unprinted
from reports.queries.cut import Cut
from reports.queries.obligations import dues
from reports.queries.repo import incomes, matched_reports, recent_repos, settled_urgently
from reports.queries.trades import Deal
from reports.rules.documents import Field, Layout, Level, Type

POOL = Field("Session", "pool", _("Pool of securities"), Type.NUMBER, is_printed=False)

_POOLS, _ANY_OTHER = {SECURITIES: 1, LATE_SECURITIES: 2}, 3
_AMOUNT = money("Amount", "value", _("Amount"))

LAYOUT = Layout(
    (fields.REPORT_DATE,),
    (
        fields.FIRM_LEVEL,
        Level("SETTLE", (fields.ACCOUNT,)),
        Level("CURRENCY", (Field("CurrencyId", "quote", _("Currency")),)),
        Level("INFTYPE", (hidden("InfType", "information", _("Type")),)),
        Level("CLEARINGTYPE", (hidden("ClearingType", "clearing", _("Clearing")),)),
        Level("SESSION", (replace(POOL, is_printed=True),)),
        Level("SETTLEDATE", (fields.SETTLE_DATE,)),
        Level("INSTRTRADE", (hidden("InstrType", "group", _("Group")),)),
        fields.BOARD_LEVEL,
        Level("SECURITY", (fields.SECURITY_CODE, fields.PRICE_TYPE)),
    ),
    Level(
        "RECORDS",
        (
            *(fields.TRADE, fields.TRADE_DATE, unprinted(fields.TRADE_TIME), fields.SIDE, fields.SETTLE_CODE),
            *(fields.PRICE, fields.QUANTITY, unprinted(money("Value", "net_value", _("Value")))),
            *(rare(fields.ACCRUED), _AMOUNT, unprinted(money("ExchComm", "exchange_fee", _("To the exchange, RUB")))),
            *(unprinted(money("ClrComm", "house_fee", _("To the house, RUB"))), fields.TRADE_ACCOUNT),
            *(unprinted(fields.COUNTERPARTY), unprinted(fields.CLIENT)),
            *(Field("RepoPart", "part", _("Leg"), Type.NUMBER), fields.REPO_RATE, unprinted(fields.REPO_PERIOD)),
            *map(
                unprinted,
                (
                    fields.FAR_PRICE,
                    money("Sum1", "repo_value", _("REPO value")),
                    money("Sum2", "buyback", _("Buyback")),
                    money("InterestAmount", "interest", _("Interest")),
                    replace(fields.BUYBACK_DATE, name="DueDate"),
                    hidden("Type", "prolongation", _("Prolongation")),
                    Field("ReportTime", "executed", _("Executed"), Type.TIME),
                    Field("SettleTime", "settled", _("Settled"), Type.TIME),
                ),
            ),
            fields.DEPOSIT,
            Field("ReportNo", "report", _("Execution report"), Type.NUMBER),
        ),
    ),
)


def pool_of(session: Session) -> int:
    return _POOLS.get(session.asset, _ANY_OTHER)


def _entries(cut: Cut) -> Iterator[Deal]:
    if not cut.securities:
        return
    reports, kinds = matched_reports(cut), {"information": "1", "clearing": "C", "group": "T"}
    for entry in heapq.merge(_in_pool(cut), _urgent(cut), _prolonged(cut), key=itemgetter("account")):
        if report := reports.get((entry["number"], entry.get("part") or 1)):
            entry |= {"report": report.number} | parts.when(report.ended_at, "executed_on", "executed")
        yield entry | kinds


def _in_pool(cut: Cut) -> Iterator[Deal]:
    """A trade is found by its securities; a deposit and an income have only cash."""
    deposits = Q(cause__in=LEG_CAUSES, source__in=recent_repos(cut).filter(is_deposit=True).values("number"))
    found = dues(cut, Q(asset__in=cut.securities) | deposits | Q(cause=Cause.INCOME))
    for (account, _asset, cause), group in groupby(found, key=lambda due: due[:3]):
        own = {"account": account, "pool": pool_of(cut.session)}
        own |= _times(cut.report.at if cut.session.settles else None)
        if cause == Cause.TRADE:
            yield from (_leg(cut, due.trade, due.date, own) for due in group if due.trade)
        elif cause == Cause.ROLLOVER:
            for rollover in technical.prolongations(cut, Q(number__in=[due.source for due in group])):
                yield technical.prolongation_leg(cut, rollover, 2) | own
        elif cause == Cause.INCOME:
            paid = {(due.source, due.date, due.asset) for due in group}
            for income, deal in incomes(cut, Q(trade__in=[each[0] for each in paid])):
                if (income.trade_id, income.due, income.currency) in paid:
                    yield technical.income_trade(cut, income, deal) | own


def _urgent(cut: Cut) -> Iterator[Deal]:
    for account, day, at, deal in settled_urgently(cut):
        yield _leg(cut, deal, day, {"account": account} | _times(at))


def _prolonged(cut: Cut) -> Iterator[Deal]:
    """A first leg settles in the session that makes it."""

    def first_leg(rollover: Rollover) -> Deal:
        at = cut.report.at if rollover.session == cut.session else rollover.session.started_at
        return technical.prolongation_leg(cut, rollover, 1) | {"pool": pool_of(rollover.session)} | _times(at)

    return iter(sorted(map(first_leg, technical.prolongations(cut, cut.new("rollover"))), key=itemgetter("account")))


def _leg(cut: Cut, deal: Deal, day: date, settlement: Deal) -> Deal:
    """A prefunded leg counts as executed when it is traded."""
    entry = deals.entry_of(cut, deal) | repo.of_security(cut, deal) | settlement
    entry["house_fee"] = deal["fee"] - deal["exchange_fee"]
    if deal["is_prefunded"] and day == deal["near_date"]:
        entry["executed"] = entry["time"]
    return repo.leg_of(entry, 1 + (day == deal["far_date"])) if deal["kind"] == Kind.REPO else entry


def _times(at: datetime | None) -> Deal:
    return parts.when(at, "executed_on", "executed") | parts.when(at, "settled_on", "settled")


DEFINITIONS = [
    Definition(
        "EQM06",
        _("Trades in securities accepted for clearing"),
        LAYOUT,
        Words(
            _("Trades"),
            _(
                "Each that settles in this pool, delivery against payment; and each that an urgent report or a "
                "prolongation has settled since the last. A REPO’s leg has its own side, price and amount."
            ),
            _("This pool holds nothing of yours."),
        ),
        lambda cut: Body(
            partial(_entries, cut),
            [parts.tally(_entries(cut), (fields.SECURITY_CODE, fields.SIDE), (fields.QUANTITY, _AMOUNT))],
        ),
        Occasion.NETTING,
        is_due=parts.has_any(_entries),
        capture=repo.capture,
    )
]
