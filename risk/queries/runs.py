"""Which daily run is due, and how runs, proposals and overrides stand."""

from collections.abc import Collection
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import Exists, Func, Max, OuterRef, Q, QuerySet, Subquery
from pydantic import TypeAdapter

from clearing.models import ParameterSet, Session
from clearing.queries.market import Present
from clearing.queries.timetable import slots_from
from clearing.rules.calendars import DAY, MOSCOW, roll
from clearing.rules.money import RUB
from risk.models import DailyRun, MarketPrice, Override, Proposal
from risk.queries.effects import LimitEffect, assets_in_use, effect_on_limits
from risk.queries.static_parameters import static_parameters
from risk.rules.proposals import as_parameters

EFFECTS = TypeAdapter(list[LimitEffect])


class Unsettled(NamedTuple):
    """What waits for the risk staff."""

    runs: list[DailyRun]  # `with_counts`, those that have waiting or held assets
    last: DailyRun | None  # `with_counts` too
    overrides: int
    marks_at: datetime


def computed_assets(among: Collection[str] | None = None) -> list[str]:
    return sorted(code for code, static in static_parameters(among).items() if static.is_computed)


def calculation_time(now: Present, day: date) -> datetime:
    return datetime.combine(day, now.published.timetable.risk_calculation_at, MOSCOW)


def last_calculation_day(now: Present) -> date:
    """The last Settlement Day whose Risk Parameter Calculation Time has come."""
    day = now.today if calculation_time(now, now.today) <= now.now else now.today - DAY
    return roll(day, [now.published.calendar(RUB)], -DAY)


def next_calculation_time(now: Present) -> datetime:
    return calculation_time(now, roll(last_calculation_day(now) + DAY, [now.published.calendar(RUB)]))


def next_mark_to_market(now: Present) -> datetime:
    return next(each.at for each in slots_from(now.published, now.now) if each.kind == Session.Kind.MARK_TO_MARKET)


def due_day(now: Present) -> date | None:
    """The day whose run the timetable has yet to open.

    Of several missed days it is the last: its run takes in the prices of them all. It is due until a mark to market
    has been made without it, so an asset that becomes computed in the morning waits for the evening.
    """
    day = last_calculation_day(now)
    slot, opened = calculation_time(now, day), now.market.opened_at
    if (
        opened is None
        or slot <= opened
        or DailyRun.objects.filter(Q(date=day, is_timetabled=True) | Q(date__gt=day)).exists()
        or Session.objects.filter(kind=Session.Kind.MARK_TO_MARKET, started_at__gt=slot).exists()
    ):
        return None
    return day if computed_assets() else None


def usual_day(now: Present) -> date:
    """For a run that a person starts: today, once today has a computed asset's price or a run."""
    has_today = now.published.is_settlement_day(now.today) and (
        DailyRun.objects.filter(date=now.today).exists()
        or MarketPrice.objects.filter(date=now.today, asset__in=computed_assets()).exists()
    )
    return now.today if has_today else last_calculation_day(now)


def next_to_calculate() -> DailyRun | None:
    return DailyRun.objects.filter(status=DailyRun.Status.RUNNING).order_by("number").first()


def with_counts(runs: QuerySet[DailyRun]) -> QuerySet[DailyRun]:
    """Adds the number of proposals in each status, under its name. Only the runs that are shown are counted."""
    its_own = Proposal.objects.filter(run=OuterRef("pk")).order_by().annotate(count=Func("pk", function="COUNT"))
    counts = {status: Subquery(its_own.filter(status=status).values("count")) for status in Proposal.Status.values}
    return runs.defer("effects").annotate(**counts)


def unsettled(now: Present) -> Unsettled:
    last = DailyRun.objects.values("number")[:1]
    with_open = Proposal.objects.filter(status__in=Proposal.OPEN).order_by().values("run")
    runs: list[Any] = list(with_counts(DailyRun.objects.filter(number__in=with_open.union(last))))
    return Unsettled(
        [each for each in runs if each.waiting or each.held],
        runs[0] if runs else None,
        Override.objects.filter(status=Override.Status.WAITING).count(),
        next_mark_to_market(now),
    )


def last_publication() -> int:
    """Its journal number. Publications take the market's lock, so none with a lower one is still to come."""
    return int(ParameterSet.objects.aggregate(last=Max("journal", default=0))["last"])


def waiting_in(run: DailyRun) -> QuerySet[Proposal]:
    """With `is_outdated`: the asset has had other parameters published since the run."""
    newer = ParameterSet.objects.filter(asset=OuterRef("asset"), journal__gt=run.finished_in or 0)
    return Proposal.objects.filter(run=run, status=Proposal.Status.WAITING).annotate(is_outdated=Exists(newer))


def republished(assets: Collection[str], since: int) -> list[str]:
    """Those that have had parameters published after that journal number."""
    newer = ParameterSet.objects.filter(asset__in=assets, journal__gt=since)
    return sorted(newer.order_by().values_list("asset", flat=True).distinct())


def with_force(overrides: QuerySet[Override]) -> QuerySet[Override]:
    """Adds `is_in_force`: it is published, and nothing but widenings has been since."""
    later = ParameterSet.objects.filter(asset=OuterRef("asset"), journal__gt=OuterRef("decided_in"))
    is_replaced = Exists(later.exclude(origin=ParameterSet.Origin.WIDENED))
    return overrides.annotate(is_in_force=Q(~is_replaced, status=Override.Status.PUBLISHED))


def effect_of(now: Present, proposals: QuerySet[Proposal]) -> list[LimitEffect]:
    """Of publishing these now."""
    bearing = proposals.filter(asset__in=assets_in_use(now)).defer(None).only("asset", "figures")
    return effect_on_limits(now, [as_parameters(each.asset_id, each.proposed) for each in bearing])


def recorded_effect(run: DailyRun) -> list[LimitEffect]:
    return EFFECTS.validate_python(run.effects)
