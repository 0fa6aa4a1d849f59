"""An account's Single Limit over a period, and what each change of it came from."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.contrib.postgres.fields import ArrayField
from django.db.models import DateTimeField, F, Func, IntegerField, Max, Min, QuerySet, Sum, Value

from clearing.models import Cause, Grouping, ParameterSet, SettlementAccount
from clearing.queries.market import Present
from clearing.queries.past import SLOT_FIELDS, as_of, movements_of, slot_of
from clearing.rules.attribution import (
    Entries,
    Event,
    Factor,
    Happening,
    LimitStep,
    Publication,
    Regrouping,
    by_factor,
    limit_steps,
    midnight,
)
from clearing.rules.calendars import business_date
from clearing.rules.money import accumulate
from clearing.rules.portfolio import Slot
from clearing.rules.roles import Caller
from clearing.rules.single_limit import single_limit

# With more commands than this, entries are summed in slices of the period, and between changes of the market.
MOST_COMMANDS = 2000
SLICES = 300

# Of the causes that one command has for a factor, the first here names its step.
FACTORS: dict[str, Factor] = {
    **dict.fromkeys(
        (Cause.TRADE, Cause.AMENDMENT, Cause.ROLLOVER, Cause.OFFSET, Cause.MARGIN, Cause.REVALUATION), Factor.TRADES
    ),
    **dict.fromkeys(
        (Cause.DEPOSIT, Cause.WITHDRAWAL, Cause.ALLOCATION, Cause.RETURN, Cause.TRANSFER, Cause.REVERSAL),
        Factor.COLLATERAL,
    ),
    **dict.fromkeys((Cause.BALANCING, Cause.CLOSE_OUT, Cause.PORTING, Cause.INCOME), Factor.TRADES),
    **dict.fromkeys((Cause.FUND, Cause.CAPITAL, Cause.WATERFALL, Cause.RECOVERY), Factor.COLLATERAL),
    **dict.fromkeys((Cause.DELIVERY, Cause.T0, Cause.PROFILE, Cause.CORPORATE, Cause.POOL), Factor.COLLATERAL),
    **dict.fromkeys((Cause.SETTLEMENT, Cause.DEBT, Cause.EXECUTION), Factor.TIME),
    **dict.fromkeys((Cause.FEE, Cause.TARIFF, Cause.CHARGE, Cause.PENALTY), Factor.FEES),
}
_PRECEDENCE = {cause: place for place, cause in enumerate(FACTORS)}


class LimitHistory(NamedTuple):
    """`factors` add up to `closing` less `opening`, and so do the steps' changes."""

    account: str
    since: datetime
    until: datetime
    opening: Decimal
    closing: Decimal
    factors: dict[Factor, Decimal]
    steps: list[LimitStep]


def limit_history(
    present: Present, caller: Caller, account: SettlementAccount, since: datetime, until: datetime
) -> LimitHistory:
    """What happened after `since`, and up to `until`. What has yet to come is cut off."""
    until = min(until, present.now)
    since = min(since, until)
    start = as_of(present, caller, account, since)
    moved = movements_of(caller, account).filter(at__gt=since, at__lte=until)
    assets = {slot.asset for slot in start.portfolio.balances} | set(moved.values_list("asset", flat=True).distinct())
    published = ParameterSet.objects.filter(asset__in=assets, published_at__gt=since, published_at__lte=until)
    events: list[Event] = [
        *(Publication(each.published_at, each.journal, each.parameters) for each in published),
        *(
            Regrouping(each.at, each.journal, each.groups)
            for each in Grouping.objects.filter(at__gt=since, at__lte=until)
        ),
    ]
    is_busy = moved.values("journal").distinct()[MOST_COMMANDS:].exists()
    events += _entries(moved, _edges(since, until, events) if is_busy else None)
    steps = limit_steps(start.valuation, start.portfolio, events, business_date(until))
    opening = single_limit(start.valuation, start.portfolio).limit
    closing = steps[-1].limit if steps else opening
    return LimitHistory(account.code, since, until, opening, closing, by_factor(steps), steps)


def _edges(since: datetime, until: datetime, events: list[Event]) -> list[datetime]:
    first = business_date(since)
    days = (midnight(first + timedelta(days)) for days in range((business_date(until) - first).days + 1))
    slices = (since + (until - since) * place / SLICES for place in range(SLICES))
    return sorted({*days, *slices, *(each.at for each in events)})


def _entries(moved: QuerySet[Any], edges: list[datetime] | None) -> Iterator[Entries]:
    batch: Any = F("journal")
    if edges:
        bounds = Value(edges, ArrayField(DateTimeField()))
        batch = Func("at", bounds, function="width_bucket", output_field=IntegerField())
    rows = moved.values(*SLOT_FIELDS, "cause", batch=batch).annotate(
        total=Sum("amount"),
        last_at=Max("at"),
        first=Min("journal"),
        last=Max("journal"),
        lowest=Min("source"),
        highest=Max("source"),
    )
    batches = defaultdict(list)
    for row in sorted(rows, key=lambda row: _PRECEDENCE[row["cause"]]):
        batches[row["batch"], FACTORS[row["cause"]]].append(row)
    for (_batch, factor), alike in batches.items():
        amounts: dict[Slot, Decimal] = {}
        for row in alike:
            accumulate(amounts, slot_of(*(row[name] for name in SLOT_FIELDS)), row["total"])
        first, last = min(row["first"] for row in alike), max(row["last"] for row in alike)
        cause = alike[0]["cause"] if first == last else Happening.MANY
        sources = {row[end] for row in alike if row["cause"] == cause for end in ("lowest", "highest")}
        source = sources.pop() if len(sources) == 1 else None
        yield Entries(max(row["last_at"] for row in alike), last, factor, cause, source, amounts)
