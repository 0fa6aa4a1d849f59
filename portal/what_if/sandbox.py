"""A private copy of some accounts' books. It takes no lock, draws no number, and is never written."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import replace
from itertools import takewhile

from django.db.models import Model

from clearing.commands import Books, Needs
from clearing.commands.lookups import not_found
from clearing.commands.path.numbers import Numbers, Series
from clearing.models import Contract, Order, SettlementAccount, Trade
from clearing.queries.market import Present, Reference
from clearing.queries.scope import visible
from clearing.rules.accounts import Account, Level
from clearing.rules.market import Publications
from clearing.rules.open_orders import Footprint
from clearing.rules.roles import Caller


class _NoNumbers(Numbers):
    def draw(self, series: Series, label: str = "") -> int:
        return 0


class Sandbox(Books):
    """A trade is posted on every level, but checked only on those that the caller sees: a verdict tells a limit."""

    def __init__(
        self, present: Present, caller: Caller, accounts: Iterable[str] = (), trade_accounts: Iterable[str] = ()
    ) -> None:
        super().__init__(present.reference, present.now, present.now, None, _NoNumbers(0))
        self.caller = caller
        # What has been added here, oldest first.
        self.offers: list[Order] = []
        self.contracts: list[Contract] = []
        self.repos: list[Trade] = []

        self.load(Needs(accounts=set(accounts), trade_accounts=set(trade_accounts)))
        self.load(Needs(accounts={code for each in self.loaded if (code := self._fee_account_of(each))}))
        rows = visible(SettlementAccount, caller).filter(code__in=[each.code for each in self.loaded])
        self.seen = {row.code: row for row in rows.select_related("client")}

    @property
    def loaded(self) -> list[Account]:
        """Seen or not."""
        return [each for each in self._accounts.values() if each]

    def seen_account(self, code: str) -> Account:
        if code not in self.seen:
            raise not_found(code)
        return self.lineage(code)[0]

    def reached_from(self, code: str) -> list[Account]:
        """Those that bear an account's trade, seen or not: its lineage, and then a separate fee account."""
        lineage = self.lineage(code)
        payer = self._fee_account_of(lineage[-1])
        return [*lineage, *(self.lineage(payer) if payer != lineage[-1].code else ())]

    def is_partial(self, code: str) -> bool:
        """Whether an account that the caller does not see would be checked for this one's trade too."""
        return any(each.code not in self.seen for each in self.reached_from(code))

    def levels(self, code: str) -> list[Level]:
        return list(takewhile(lambda level: level.account.code in self.seen, super().levels(code)))

    def fee_account(self, footprint: Footprint, level_1: Account) -> Account | None:
        payer = super().fee_account(footprint, level_1) if level_1.level == 1 else None
        return payer if payer and payer.code in self.seen else None

    def add(self, row: Model) -> None:
        if isinstance(row, Contract):
            self.contracts.append(row)
        elif isinstance(row, Trade) and row.discount is not None:
            self.repos.append(row)

    def suppose(self, published: Publications) -> None:
        self._adopt(Reference(self.market, published, self.members))

    @contextmanager
    def for_a_moment(self) -> Iterator[None]:
        """What is posted or offered inside is undone."""
        kept = [replace(each, portfolio=each.portfolio.copy(), orders=deepcopy(each.orders)) for each in self.loaded]
        added = list(self.offers), list(self.contracts), list(self.repos)
        try:
            yield
        finally:
            self.offers, self.contracts, self.repos = added
            for was in kept:
                account = self.lineage(was.code)[0]
                account.portfolio, account.orders = was.portfolio, was.orders

    def _fee_account_of(self, account: Account) -> str | None:
        return self.published.tariffs.fee_accounts.get(account.member)
