"""What the previous evening left, and whether it still follows from the stored history.

A state is kept with a stamp of all that it was worked out from. A row that is added, changed or removed alters the
count of an asset's rows or the sum of their journal numbers, and so the stamp.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from hashlib import blake2b
from typing import Any, Generic, NamedTuple, TypeVar

from django.db.models import Count, Max, Q, QuerySet, Sum
from pydantic import TypeAdapter, ValidationError

from clearing.rules.calendars import DAY, Calendar, roll
from risk.models import KeptAssessment
from risk.rules.static_parameters import StaticParameters

# Raise it when a rule or a state's shape changes, so that every history is worked out again.
EDITION = 2
# These act on the last evening alone, or on none.
_LEAVE_NO_TRACE = {
    *("is_computed", "stale_days", "lk1", "lk2", "lk_share", "monitoring", "x_pr", "pch_max", "pcl_max", "x_ir"),
    *("hsec_rate", "lsec_rate", "t_div", "shift", "w", "u", "u_evening", "w_ir", "u_ir", "autochange"),
    *("autochange_max_evening", "auto_publish", "price_tolerance", "rate_tolerance"),
}

State = TypeVar("State")


class Mark(NamedTuple):
    """Stands for some data: as it is up to the previous evening, and up to this one."""

    then: object = None
    now: object = None


def fixed(*values: object) -> Mark:
    """Of data that has no date."""
    digest = _digest(values)
    return Mark(digest, digest)


def joined(marks: Iterable[Mark]) -> Mark:
    return Mark(*map(_digest, zip(*marks, strict=True)))


def _digest(values: object) -> str:
    return blake2b(repr(values).encode(), digest_size=8).hexdigest()


class Previous:
    """The newest evening kept before the last Settlement Day up to `day`, so that at least that day is worked out."""

    def __init__(self, day: date, calendar: Calendar) -> None:
        earlier = KeptAssessment.objects.filter(date__lt=roll(day, [calendar], -DAY))
        self.day = day
        self.evening: date = earlier.aggregate(newest=Max("date"))["newest"] or date.min
        self.states: dict[str, Any] = dict(earlier.filter(date=self.evening).order_by().values_list("asset", "state"))
        self._calendar = fixed(EDITION, sorted(calendar.exceptions.items()))
        self._settings: dict[StaticParameters, Mark] = {}

    def marks(self, rows: QuerySet[Any], key: str) -> dict[str, Mark]:
        """Of a register's rows, for each value of the key."""
        then = Q(date__lte=self.evening)
        sums = (Count("journal", filter=then), Sum("journal", filter=then), Count("journal"), Sum("journal"))
        grouped = rows.filter(date__lte=self.day).order_by().values_list(key)
        counted = grouped.annotate(**{f"sum{place}": each for place, each in enumerate(sums)})
        return defaultdict(Mark, {code: Mark((a, int(b)) if a else None, (c, int(d))) for code, a, b, c, d in counted})

    def settings(self, static: StaticParameters) -> Mark:
        """Of the static parameters and the calendar."""
        if static not in self._settings:
            self._settings[static] = fixed(self._calendar, static.model_dump_json(exclude=_LEAVE_NO_TRACE))
        return self._settings[static]


class Part(Generic[State]):
    """One of the things that an asset's state holds, under its own stamp."""

    def __init__(self, name: str, shape: TypeAdapter[State]) -> None:
        self._name, self._shape = name, shape

    def read(self, previous: Previous, asset: str, mark: Mark) -> State | None:
        """None if there is none to rely on."""
        stamp, _, kept = previous.states.get(asset, {}).get(self._name, "").partition(" ")
        try:
            return self._shape.validate_json(kept) if stamp == mark.then else None
        except ValidationError:
            return None

    def written(self, state: State, mark: Mark) -> dict[str, str]:
        return {self._name: f"{mark.now} {self._shape.dump_json(state).decode()}"}
