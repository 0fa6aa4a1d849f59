"""What a member must keep in the default fund and as stress collateral, and by when (CR 7.2, 7.3; house rules 9)."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import ROUND_CEILING, Decimal

from clearing.rules.calendars import DAY, MOSCOW
from clearing.rules.market import Publications
from clearing.rules.money import KOPECK, ZERO

LEAST_CONTRIBUTION = Decimal(10_000_000)
STRESS_THRESHOLD = Decimal(500_000)
DAYS_TO_PAY = 5
DAYS_TO_REPLENISH = 1  # CR 7.6


def stress_requirement(uncovered_loss: Decimal, threshold: Decimal) -> Decimal:
    """All of it once it is above the threshold, and never understated."""
    return uncovered_loss.quantize(KOPECK, ROUND_CEILING) if uncovered_loss > threshold else ZERO


def deadline(published: Publications, today: date, settlement_days: int) -> datetime:
    """At the hour at which margin calls fall due. The day of the call is not counted."""
    day = today
    for _ in range(settlement_days):
        day = published.good_day(day + DAY)
    return datetime.combine(day, published.timetable.calls_due_at, MOSCOW)


def in_turn(amount: Decimal, outstanding: Iterable[Decimal]) -> list[Decimal]:
    """What each takes of the amount, if each is cleared before the next gets any."""
    parts: list[Decimal] = []
    for each in outstanding:
        parts.append(min(each, amount - sum(parts)))
    return parts
