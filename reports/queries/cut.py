"""A member's registers as they stood when its report was ordered."""

from collections.abc import Collection
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Model, Q, QuerySet

from clearing.models import (
    Amendment,
    Asset,
    Charge,
    Debt,
    Income,
    NetObligation,
    Order,
    Posting,
    Record,
    Rollover,
    Session,
    SettlementAccount,
    Shortfall,
    Trade,
)
from clearing.queries.accounts import in_tree_order
from clearing.queries.pools import selecting, takings_in
from clearing.queries.scope import visible
from clearing.queries.sessions import totals_of
from clearing.rules.pools import takes_unified
from clearing.rules.roles import Caller, Role
from otc.models import Auction
from reports.models import Report

READER = "@report"


def reader_of(member: str, accounts: Collection[str] = ()) -> Caller:
    return Caller(READER, member, frozenset({Role.VIEWER}), accounts=frozenset(accounts))


class Marks(NamedTuple):
    """The last number in each register. Under its members' locks, whatever comes later has a higher one."""

    journal: int = 0
    trade: int = 0
    order: int = 0
    auction: int = 0
    amendment: int = 0
    charge: int = 0
    income: int = 0  # that has been passed
    rollover: int = 0


def marks_of(members: Collection[str], journal: int, before: datetime | None = None) -> Marks:
    """With `before`, they stop at that moment; but a charge counts by its due date, whenever it was levied."""

    def last(register: type[Model], owner: str, *which: Q, time: str = "at") -> int:
        rows = register._default_manager.filter(*which, Q((f"{time}__lt", before)) if before and time else Q())
        numbers = rows.order_by("-pk").values_list("pk", flat=True)
        return max((numbers.filter(**{owner: member}).first() or 0 for member in members), default=0)

    own = (last(register, "member") for register in (Trade, Order, Auction))
    changes = last(Amendment, "trade__member"), last(Charge, "account__member", time="")
    incomes = last(Income, "account__member", Q(action__isnull=False))
    rollovers = last(Rollover, "account__member", time="session__started_at")
    return Marks._make((journal, *own, *changes, incomes, rollovers))


class Cut:
    """It reads through the scoping gate as the member, so a report can hold nothing of another's."""

    def __init__(self, report: Report) -> None:
        self.report, self.snapshot = report, report.snapshot
        self.reader = reader_of(report.member_id, report.accounts if "is_limited" in self.snapshot else ())
        # What is new in the report lies after `since`, and up to `marks`.
        self.since, self.marks = Marks(**self.snapshot["since"]), Marks(**self.snapshot["marks"])
        self.captured: Any = self.snapshot.get("captured")
        self.is_for_trading_member: bool = self.snapshot["is_for_trading_member"]

    @property
    def session(self) -> Session:
        assert self.report.session, "a report that is asked for has no session"
        return self.report.session

    @cached_property
    def decimals(self) -> dict[str, int]:
        return dict(visible(Asset, self.reader).values_list("code", "decimals"))

    @cached_property
    def securities(self) -> dict[str, str]:
        """Each one's kind."""
        return dict(visible(Asset, self.reader).filter(kind__in=Asset.SECURITIES).values_list("code", "kind"))

    @cached_property
    def bonds(self) -> set[str]:
        return {code for code, kind in self.securities.items() if kind == Asset.Kind.BOND}

    @cached_property
    def accounts(self) -> dict[str, SettlementAccount]:
        """In tree order, under the names that they had."""
        own = visible(SettlementAccount, self.reader).filter(code__in=self.report.accounts)
        accounts = {account.code: account for account in in_tree_order(own)}
        for code, account in accounts.items():
            account.name, account.is_unified = self.snapshot["accounts"][code], code in self.snapshot["unified"]
        return accounts

    @cached_property
    def tops(self) -> list[str]:
        """The accounts that include all the others: level 1 or, for a trading member, level 2."""
        return [code for code in self.accounts if self.top_of(code) == code]

    @cached_property
    def clearing_members(self) -> set[str]:
        return {account.member_id for account in self.accounts.values()}

    def top_of(self, code: str) -> str:
        parent = self.accounts[code].parent_id
        return self.top_of(parent) if parent and parent in self.accounts else code

    def new(self, register: str, number: str = "number") -> Q:
        """The rows that came since the last report. `register` is the name of a mark."""
        after, last = getattr(self.since, register), getattr(self.marks, register)
        return Q((f"{number}__gt", after), (f"{number}__lte", last))

    def ledgers(self, codes: Collection[str]) -> tuple[QuerySet[Any], QuerySet[Any]]:
        """The postings of those of them that are of level 1, and the records of the rest."""
        within = Q(account__in=list(codes), journal__lte=self.marks.journal)
        return visible(Posting, self.reader).filter(within), visible(Record, self.reader).filter(within)

    def ledger_of_tops(self) -> QuerySet[Any]:
        return self.ledgers(self.tops)[self.is_for_trading_member]

    def totals(self) -> QuerySet[NetObligation]:
        """Their figures never change. Their status does, until a session that settles has fixed it."""
        return totals_of(self.session, self.reader).order_by("account", "asset")

    def pooled(self, ledger: QuerySet[Any]) -> QuerySet[Any]:
        """The postings or records that the netting took. Early sessions leave each level 1 its own."""
        return ledger.filter(self._takings) if self._takings else ledger.none()

    @cached_property
    def _takings(self) -> Q:
        netting, families = self.session.netting, dict[str, list[str]]()
        for code in self.accounts:
            top = self.accounts[self.top_of(code)]
            level_1 = top.parent_id or top.code
            if netting.account_id in (None, level_1) and (takes_unified(netting.asset) or not top.is_unified):
                families.setdefault(level_1, []).append(code)
        # Of a trading member's level 1 this tells only which pools were taken.
        takings_of, tops = takings_in(netting), SettlementAccount.objects.filter(code__in=list(families))
        return Q(*(Q(selecting(takings_of(top)), account__in=families[top.code]) for top in tops), _connector=Q.OR)

    def shortfalls(self) -> dict[str, list[Shortfall]]:
        """What each level-1 account lacked in this session."""
        accounts: dict[str, list[Shortfall]] = {}
        for each in visible(Shortfall, self.reader).filter(session=self.session):
            accounts.setdefault(each.account_id, []).append(each)
        return accounts

    def debts(self) -> dict[str, Decimal]:
        return dict(visible(Debt, self.reader).filter(session=self.session).values_list("account", "amount"))

    def rollovers(self, which: Q) -> QuerySet[Rollover]:
        """Those that the house makes as a session finishes come after its reports' cut, and stand in the next."""
        within = Q(account__in=self.report.accounts, number__lte=self.marks.rollover)
        return visible(Rollover, self.reader).filter(within, which).order_by("number")
