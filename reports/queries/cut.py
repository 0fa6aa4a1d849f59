"""A member's registers as they stood when its report was ordered."""

from collections import defaultdict
from typing import Any

from django.db.models import QuerySet

from clearing.models import Asset, NetObligation, Posting, Record, SettlementAccount
from clearing.queries.accounts import in_tree_order
from clearing.queries.scope import visible
from clearing.queries.sessions import totals_of
from clearing.rules.roles import Caller, Role
from reports.models import Report

READER = "@report"


class Cut:
    """It reads through the scoping gate as the member, so a report can hold nothing of another's."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.session = report.session
        self.reader = Caller(READER, report.member_id, frozenset({Role.VIEWER}))
        self.decimals = dict(visible(Asset, self.reader).values_list("code", "decimals"))

        names = report.names["accounts"]
        own = visible(SettlementAccount, self.reader).filter(member=report.member_id, code__in=names)
        self.accounts = {account.code: account for account in in_tree_order(own)}
        # Each level-1 account, with the accounts under it.
        self.families: dict[str, list[str]] = defaultdict(list)
        for code, account in self.accounts.items():
            account.name = names[code]
            self.families[self.level_1_of(code)].append(code)

    def level_1_of(self, code: str) -> str:
        parent = self.accounts[code].parent_id
        return self.level_1_of(parent) if parent else code

    def postings(self) -> QuerySet[Posting]:
        return visible(Posting, self.reader).filter(account__in=list(self.families), journal__lte=self.report.journal)

    def records(self) -> QuerySet[Record]:
        return visible(Record, self.reader).filter(account__in=list(self.accounts), journal__lte=self.report.journal)

    def ledgers(self) -> tuple[QuerySet[Any], ...]:
        return self.postings(), self.records()

    def totals(self) -> QuerySet[NetObligation]:
        """Their figures never change. Their status does, until a session that settles has fixed it."""
        return totals_of(self.session, self.reader).order_by("account", "asset")

    def unsettled(self) -> dict[str, list[NetObligation]]:
        """The totals of each level-1 account that this session left unsettled."""
        accounts: dict[str, list[NetObligation]] = {}
        if self.session.settles:
            for total in self.totals().filter(status=NetObligation.Status.UNSETTLED):
                accounts.setdefault(total.account_id, []).append(total)
        return accounts
