"""What finished backtests found."""

from decimal import Decimal
from typing import NamedTuple

from django.db.models import Case, Count, F, Max, Min, Q, QuerySet, Sum, Value, When

from clearing.queries.scope import visible
from clearing.rules.money import round_to
from clearing.rules.roles import Caller
from risk.models import Backtest, BacktestBreach, BacktestResult, BacktestVerdict, BacktestWork
from risk.rules.backtest import Grade
from risk.rules.backtest_days import Basis

BASIS_ORDER = Case(*(When(basis=basis, then=Value(place)) for place, basis in enumerate(Basis)))
_NAMES = {name: F(f"result__{name}") for name in ("backtest", "is_account", "code", "name")}


class Summary(NamedTuple):
    """All of a backtest's assets, or all its accounts, under one set of rates."""

    basis: Basis
    grade: Grade  # the worst
    tried: int
    short: int  # those that fall short of the coverage, on either side
    breaches: int
    least_coverage: Decimal
    mean_rate: Decimal
    largest_jump: Decimal


def finished(caller: Caller) -> QuerySet[Backtest]:
    return visible(Backtest, caller).filter(work__status=BacktestWork.Status.DONE)


def worst_first(backtest: Backtest, *, is_account: bool) -> QuerySet[BacktestResult]:
    found = backtest.results.filter(is_account=is_account)
    return found.annotate(least=Min("verdicts__coverage")).order_by("least", "code")


def verdicts_of(results: QuerySet[BacktestResult]) -> QuerySet[BacktestVerdict]:
    """The sets of rates stand next to each other."""
    found = BacktestVerdict.objects.filter(result__in=results.values("pk")).annotate(**_NAMES)
    return found.order_by("result__code", "side", BASIS_ORDER)


def breaches_of(results: QuerySet[BacktestResult]) -> QuerySet[BacktestBreach]:
    found = BacktestBreach.objects.filter(result__in=results.values("pk")).annotate(**_NAMES)
    return found.order_by("-date", "result__code", BASIS_ORDER)


def summaries(backtest: Backtest, *, is_account: bool) -> list[Summary]:
    verdicts = BacktestVerdict.objects.filter(result__backtest=backtest, result__is_account=is_account)
    sums = verdicts.values("basis").annotate(
        worst=Min(Case(*(When(grade=grade, then=Value(place)) for place, grade in enumerate(Grade)))),
        tried=Count("result", distinct=True),
        short=Count("result", distinct=True, filter=Q(grade__in=(Grade.SHORT, Grade.DOUBTFUL))),
        breached=Sum("breaches"),
        least=Min("coverage"),
        rate_days=Sum(F("mean_rate") * F("days")),
        all_days=Sum("days"),
        jump=Max("largest_jump"),
    )
    return [
        Summary(
            Basis(each["basis"]),
            list(Grade)[each["worst"]],
            each["tried"],
            each["short"],
            each["breached"],
            each["least"],
            round_to(each["rate_days"] / each["all_days"], 2),
            each["jump"],
        )
        for each in sums.order_by(BASIS_ORDER)
    ]
