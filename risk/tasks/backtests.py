"""Works out the backtests that wait, one at a time, over Celery or inline."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal

from celery import shared_task
from django.db import transaction
from django.db.models import F, Q
from django.db.models.functions import Now

from clearing import reactions
from clearing.models import SettlementAccount
from clearing.queries.market import present
from clearing.rules.money import as_text, round_to
from risk.commands.backtests import WAKE_TASK
from risk.models import Backtest, BacktestBreach, BacktestResult, BacktestVerdict, BacktestWork
from risk.queries.backtest_accounts import accounts_of, position_changes, try_accounts
from risk.queries.backtest_assets import chosen_assets, histories
from risk.queries.static_parameters import static_parameters
from risk.rules.backtest import Verdict
from risk.rules.backtest_days import Basis, History, TriedDay, verdicts
from risk.rules.backtest_parameters import bearing_on, changed

logger = logging.getLogger(__name__)

TIME_IN_QUEUE = timedelta(minutes=1)
# A worker that shows no progress for this long counts as lost.
LEASE = timedelta(minutes=20)
MOST_ATTEMPTS = 3
PRIORITY = 6  # as a report that someone waits for: after ticks and sessions, and before the day's other reports
ACCOUNTS_AT_ONCE = 50
ASSETS_PERCENT, ACCOUNTS_PERCENT = 70, 20  # of the work; the rest is printing

Status = BacktestWork.Status
# Its results are stored, and it is about to be shown.
worked_out: reactions.Reaction[[Backtest]] = reactions.Reaction()

_IDLE = Q(left_until=None) | Q(left_until__lte=Now())


@shared_task(name=WAKE_TASK)
def wake_backtests() -> None:
    """Only the oldest, so that backtests never take every worker from the sessions."""
    oldest = BacktestWork.objects.filter(status__in=BacktestWork.UNFINISHED).order_by("pk").first()
    if oldest is None:
        return
    idle = BacktestWork.objects.filter(_IDLE, pk=oldest.pk, status__in=BacktestWork.UNFINISHED)
    if oldest.attempts >= MOST_ATTEMPTS:
        idle.update(status=Status.FAILED)
    elif idle.update(status=Status.WAITING, left_until=Now() + TIME_IN_QUEUE):
        run_backtest.apply_async((oldest.pk,), expires=TIME_IN_QUEUE.total_seconds(), priority=PRIORITY)


reactions.ticked.register(wake_backtests)


@shared_task(name="risk.run_backtest")
def run_backtest(number: int) -> None:
    """It is done once, however often it is delivered."""
    work, results = BacktestWork.objects.filter(pk=number), BacktestResult.objects.filter(backtest=number).only("pk")
    with transaction.atomic():
        claim = {"status": Status.RUNNING, "attempts": F("attempts") + 1, "left_until": Now() + LEASE}
        if not work.filter(status=Status.WAITING).update(percent_done=0, **claim):
            return
        results.delete()
        attempt = _Attempt(work.select_related("backtest").get())
    try:
        attempt.run()
    except _Superseded:
        logger.info("Backtest %s was cancelled, or has another worker", number)
    except Exception as error:
        logger.exception("Backtest %s failed", number)
        attempt.own.update(status=Status.FAILED, error=_cause(error))
    if work.filter(status__in=(Status.FAILED, Status.CANCELLED)).exists():
        results.delete()


def run_waiting_backtests() -> None:
    """Here and now, where no worker runs."""
    for number in BacktestWork.objects.filter(status=Status.WAITING).order_by("pk").values_list("pk", flat=True):
        run_backtest(number)


class _Superseded(Exception):
    pass


class _Attempt:
    def __init__(self, work: BacktestWork) -> None:
        self._backtest = work.backtest
        self.own = BacktestWork.objects.filter(pk=work.pk, attempts=work.attempts, status=Status.RUNNING)

    def run(self) -> None:
        accounts = accounts_of(self._backtest)
        self._try_accounts(accounts, self._try_assets(accounts))
        error = ""
        try:
            worked_out(self._backtest)
        except Exception as fault:  # the figures are worth having without their PDF
            logger.exception("Backtest %s could not be printed", self._backtest.number)
            error = _cause(fault)
        self.own.update(status=Status.DONE, percent_done=100, error=error)

    def _try_assets(self, accounts: Sequence[SettlementAccount]) -> dict[str, History]:
        """Returns the histories of those that the accounts have ever had."""
        asked = self._backtest
        assets = chosen_assets(asked.kind, asked.assets, asked.date_from, asked.date_to).in_bulk()
        current = static_parameters(assets)
        compared = {Basis.CURRENT: current}
        if asked.parameters:
            compared[Basis.PROPOSED] = {code: changed(each, asked.parameters) for code, each in current.items()}
        held = {each[2] for each in position_changes(asked, accounts, current)}
        kept, left_out = {}, []
        for done, (code, history) in enumerate(histories(asked, assets.values(), compared, present()), 1):
            asset = assets[code]
            with self._step(ASSETS_PERCENT * done // len(assets)):
                if history.moves:
                    result = BacktestResult(is_account=False, code=code, name=asset.name)
                    result.parameters = bearing_on(asset.kind, current[code])
                    self._store(result, {basis: history.tried(basis) for basis in Basis})
                else:
                    left_out.append(code)
            if code in held:
                kept[code] = history
        self.own.update(left_out=sorted(left_out))
        return kept

    def _try_accounts(self, accounts: Sequence[SettlementAccount], held: Mapping[str, History]) -> None:
        for start in range(0, len(accounts), ACCOUNTS_AT_ONCE):
            some = accounts[start : start + ACCOUNTS_AT_ONCE]
            tried = try_accounts(self._backtest, position_changes(self._backtest, some, held), held)
            with self._step(ASSETS_PERCENT + ACCOUNTS_PERCENT * (start + len(some)) // len(accounts)):
                for account in some:
                    if account.code in tried:
                        name = " · ".join(filter(None, (account.member.name, account.name)))
                        self._store(BacktestResult(is_account=True, code=account.code, name=name), tried[account.code])

    @contextmanager
    def _step(self, percent: int) -> Iterator[None]:
        """Writes only while the work is still this attempt's."""
        with transaction.atomic():
            if not self.own.update(percent_done=percent, left_until=Now() + LEASE):
                raise _Superseded
            yield

    def _store(self, result: BacktestResult, tried: Mapping[Basis, Sequence[TriedDay]]) -> None:
        tried = {basis: days for basis, days in tried.items() if days}
        places = 2 if result.is_account else 4
        result.backtest = self._backtest
        result.days = {basis: [_as_texts(day, places) for day in days] for basis, days in tried.items()}
        result.save()
        found = [(basis, verdict) for basis, days in tried.items() for verdict in verdicts(days)]
        BacktestVerdict.objects.bulk_create(_verdict_row(result, *each) for each in found)
        BacktestBreach.objects.bulk_create(
            _breach_row(result, basis, day, places) for basis, days in tried.items() for day in days if day.breached
        )


def _as_texts(day: TriedDay, places: int) -> list[str | None]:
    value = round_to(day.value, 2 if day.up is None else 6)
    figures = (None if each is None else as_text(round_to(each, places)) for each in (day.down, day.up, day.move))
    return [day.date.isoformat(), as_text(value), *figures]


def _verdict_row(result: BacktestResult, basis: Basis, verdict: Verdict) -> BacktestVerdict:
    return BacktestVerdict(
        result=result,
        basis=basis,
        side=verdict.side,
        days=verdict.days,
        breaches=len(verdict.breaches),
        coverage=verdict.stated_coverage,
        kupiec=Decimal(f"{verdict.kupiec:.4f}"),
        mean_rate=round_to(verdict.mean_rate, 2),
        largest_jump=round_to(verdict.largest_jump, 2),
        grade=verdict.grade,
    )


def _breach_row(result: BacktestResult, basis: Basis, day: TriedDay, places: int) -> BacktestBreach:
    side = day.breached
    assert side
    cover, move = round_to(day.cover(side), places), round_to(day.move, places)
    return BacktestBreach(
        result=result, basis=basis, side=side, date=day.date, cover=cover, move=move, excess=abs(move) - cover
    )


def _cause(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"[:500]
