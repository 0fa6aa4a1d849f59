"""The seconds that a daily run takes, from its opening until every asset's parameters are published."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from decimal import Decimal
from functools import cache
from random import Random
from time import perf_counter

from clearing import reactions
from clearing.commands import Request, execute, perform
from clearing.commands.collateral import Deposit
from clearing.commands.market import SetClock
from clearing.models import Asset, SettlementAccount
from clearing.rules.calendars import DAY, MOSCOW, roll
from clearing.rules.market import WEEKDAYS
from clearing.rules.roles import SYSTEM
from portal.benchmarks.market import OPENS_AT, benchmark_market
from portal.benchmarks.measuring import BenchmarkError, Round
from portal.benchmarks.securities import Securities
from risk.commands.prices import ImportPrices
from risk.commands.proposals import ApproveProposals
from risk.commands.runs import StartRun
from risk.commands.static_parameters import SetStaticParameters
from risk.models import Proposal
from risk.price_files.records import MarketData, Record
from risk.tasks.runs import calculate_runs

SHARES, BONDS = 250, 2500
HISTORY_DAYS = 120
HOLDINGS = 20


@contextmanager
def run_from_yesterday() -> Iterator[Round]:
    with benchmark_market(), reactions.offline():
        _evenings.cache_clear()
        _evenings().open()
        yield lambda seconds: _evenings().next()


@contextmanager
def run_from_history() -> Iterator[Round]:
    """New static parameters have every history worked out again, as in a first run. It uses the other's market."""

    def run(seconds: float) -> float:
        for kind in (Asset.Kind.SHARE, Asset.Kind.BOND):
            perform(SetStaticParameters(kind=kind, values={"sigma0": 3 + Decimal(_evenings().day.day) / 100}))
        return _evenings().next()

    yield run


class _Evenings:
    def __init__(self) -> None:
        self.day = OPENS_AT.date()
        self._market = Securities(SHARES, BONDS)

    def open(self) -> None:
        """The history, a first run that is not timed, and every member's holdings."""
        days = [roll(self.day - DAY, [WEEKDAYS], -DAY)]
        while len(days) < HISTORY_DAYS:
            days.insert(0, roll(days[0] - DAY, [WEEKDAYS], -DAY))
        _import(self._market.listing(days[0]))
        _import(each for day in days for each in self._market.day(day, is_first=day == days[0]))
        self.next()
        random, listed = Random(1), self._market.shares + self._market.bonds
        deposits = [
            Request(Deposit(account=account, asset=asset, amount=Decimal(random.randint(1, 10**5))), SYSTEM)
            for account in SettlementAccount.objects.filter(level=1).values_list("code", flat=True)
            for asset in random.sample(listed, HOLDINGS)
        ]
        for answer in execute(deposits):
            answer.or_raise()

    def next(self) -> float:
        """Imports a day's market, and times its run. What is beyond the tolerances is approved at once."""
        perform(SetClock(to=datetime.combine(self.day, time(19), MOSCOW), frozen=True))
        _import(self._market.day(self.day))
        started = perf_counter()
        run = perform(StartRun(date=self.day))["run"]
        calculate_runs()
        proposals = Proposal.objects.filter(run=run)
        if proposals.filter(status=Proposal.Status.WAITING).exists():
            perform(ApproveProposals(run=run))
        seconds = perf_counter() - started
        if (published := proposals.filter(status=Proposal.Status.PUBLISHED).count()) < SHARES + BONDS:
            raise BenchmarkError(f"The run for {self.day} published {published} assets of {SHARES + BONDS}.")
        self.day = roll(self.day + DAY, [WEEKDAYS])
        return seconds


# Both sides move one market on.
_evenings = cache(_Evenings)


def _import(records: Iterable[Record]) -> None:
    perform(ImportPrices.of(MarketData.holding(records), "benchmark"))
