"""What a sample of best prices changes in the alerts, and which alerts widen by themselves (RM 17.3-17.6)."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from clearing.models import ParameterSet
from clearing.queries.market import Present
from clearing.rules.calendars import business_date
from clearing.rules.refusals import Refusal
from risk.models import BandAlert, Widening
from risk.queries.static_parameters import static_parameters
from risk.queries.widenings import plan_widening
from risk.rules.monitoring import Pressure, is_evening, patience
from risk.rules.widening import Bound

Status = BandAlert.Status


class Review(NamedTuple):
    """Rows that are not yet saved. `kept` are new or changed, and `raised` are among them."""

    ended: list[BandAlert]
    kept: list[BandAlert]
    raised: list[BandAlert]


def live_alerts() -> QuerySet[BandAlert]:
    return BandAlert.objects.filter(ended_at=None).order_by("journal", "asset_id", "side", "term")


def live_alert(bound: Bound) -> BandAlert | None:
    return live_alerts().filter(**bound._asdict()).first()


def waiting_alerts() -> QuerySet[BandAlert]:
    return live_alerts().filter(status=Status.WAITING)


def review(present: Present, near: Mapping[Bound, Pressure]) -> Review:
    now, found = present.now, Review([], [], [])
    afresh = ParameterSet.objects.filter(asset=OuterRef("asset"), journal__gt=OuterRef("journal"))
    alerts: dict[Bound, BandAlert] = {}
    for row in live_alerts().annotate(is_outdated=Exists(afresh.exclude(origin=ParameterSet.Origin.WIDENED))):
        if row.is_outdated or business_date(row.since) < present.today or _is_over(row, near.get(row.bound)):
            found.ended.append(row)
        else:
            alerts[row.bound] = row
    statics = static_parameters({bound.asset for bound in near}) if near else {}
    in_the_evening = is_evening(present.published.timetable, now)
    for bound in dict.fromkeys([*alerts, *near]):
        is_new, pressure = bound not in alerts, near.get(bound)
        alert = alerts.get(bound) or BandAlert(asset_id=bound.asset, side=bound.side.value, term=bound.term, since=now)
        before = alert.status, alert.left_at, alert.broad_since
        _follow(alert, pressure, now)
        is_timed = alert.status == Status.TIMING
        if is_timed and now - alert.since >= patience(bound, statics[bound.asset], in_the_evening=in_the_evening):
            alert.status, alert.raised_at = Status.WAITING, now
            found.raised.append(alert)
        if is_new or before != (alert.status, alert.left_at, alert.broad_since):
            found.kept.append(alert)
    return found


def due_to_widen(present: Present) -> list[BandAlert]:
    """In the evening, under Autochange and its cap, those whose prices several members have backed long enough."""
    if not is_evening(present.published.timetable, present.now):
        return []
    if not (alerts := list(waiting_alerts().filter(term=None, broad_since__isnull=False))):
        return []
    statics, due = static_parameters({each.asset_id for each in alerts}), []
    made = list(Widening.objects.filter(is_automatic=True, at__date=present.today).values_list("asset"))
    for alert in alerts:
        static = statics[alert.asset_id]
        held_for = present.now - (alert.broad_since or present.now)
        if (
            static.autochange
            and made.count((alert.asset_id,)) < static.autochange_max_evening
            and held_for >= patience(alert.bound, static, in_the_evening=True)
        ):
            try:
                plan_widening(present.published, alert.bound)
            except Refusal:  # nothing would move, so it stays with the risk staff
                continue
            due.append(alert)
    return due


def _is_over(alert: BandAlert, pressure: Pressure | None) -> bool:
    """One that waits outlasts its prices. A dismissal covers only the prices that were judged, not a broader move."""
    if alert.status == Status.WAITING:
        return False
    return pressure is None or (alert.status == Status.DISMISSED and pressure.is_broad and not alert.broad_since)


def _follow(alert: BandAlert, pressure: Pressure | None, now: datetime) -> None:
    if pressure is None:
        alert.left_at, alert.broad_since = alert.left_at or now, None
    else:
        alert.left_at, alert.broad_since = None, (alert.broad_since or now) if pressure.is_broad else None
        alert.best, alert.level, alert.units = pressure.best, pressure.level, pressure.units
        alert.members = list(pressure.members)
