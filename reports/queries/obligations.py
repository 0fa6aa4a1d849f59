"""A pool's net obligations on every level, and all that they are made of (CR 16.3, 19.4)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from django.db.models import Case, F, Q, Sum, Value, When
from django.db.models.functions import Collate

from clearing.models import Cause
from clearing.models.ledger import LEG_CAUSES
from clearing.models.sessions import PARTS
from clearing.queries.pools import parts_of
from reports.queries.cut import Cut
from reports.queries.trades import CHUNK, Deal, trades

Parts = dict[str, Decimal]  # by the names in PARTS; plus is a claim

_OF_TRADES = (Cause.TRADE, Cause.FEE, Cause.MARGIN, Cause.INCOME)


def nets(cut: Cut) -> dict[str, dict[str, Parts]]:
    """By account, in tree order, and asset. Level 1 is what the netting fixed; the rest is summed from records."""
    found: defaultdict[str, dict[str, Parts]] = defaultdict(dict)
    for total in cut.totals():
        found[total.account_id][total.asset] = {name: getattr(total, name) for name in PARTS}
    _postings, records = cut.ledgers(cut.accounts)
    for (code, asset), parts in parts_of(cut.pooled(records)).items():
        found[code][asset] = parts
    return {code: dict(sorted(found[code].items())) for code in cut.accounts if code in found}


class Due(NamedTuple):
    """What one trade, charge or rollover put into the pool, in one asset for one date."""

    account: str
    asset: str
    cause: str
    source: int | None
    date: date
    amount: Decimal
    trade: Deal | None = None


def dues(cut: Cut, *which: Q) -> Iterator[Due]:
    """By top account and asset. A leg counts by what its restatements have left of it."""
    posted = cut.pooled(cut.ledger_of_tops()).filter(*which).exclude(cause=Cause.SETTLEMENT)
    posted = posted.annotate(part=Case(When(cause__in=LEG_CAUSES, then=Value(Cause.TRADE)), default=F("cause")))
    sums = posted.values_list("account", "asset", "part", "source", "value_date").annotate(total=Sum("amount"))
    order = Collate("account", "C"), Collate("asset", "C"), F("part").desc(), "source", "value_date"
    rows = (Due(*row) for row in sums.exclude(total=0).order_by(*order).iterator(CHUNK))
    while chunk := list(islice(rows, CHUNK)):
        numbers = Q(number__in={due.source for due in chunk if due.cause in _OF_TRADES})
        deals = {deal["number"]: deal for deal in trades(cut, numbers, as_of=cut.marks.amendment)}
        yield from (due._replace(trade=deals.get(due.source)) if due.cause in _OF_TRADES else due for due in chunk)


def concerns_recipient(cut: Cut) -> bool:
    """Outside the day's main sessions, a trading member is told only of a pool that held something of its own."""
    return not cut.is_for_trading_member or cut.session.is_main or cut.pooled(cut.ledger_of_tops()).exists()
