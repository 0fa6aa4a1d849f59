"""Trades' legs as the ledger has them."""

from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal

from django.db.models import OuterRef, Subquery, Sum

from clearing.models import Posting, Trade
from clearing.models.ledger import LEG_CAUSES, ON_COLLATERAL
from clearing.rules.money import accumulate
from clearing.rules.pools import Pool
from clearing.rules.portfolio import Book, Slot

Legs = dict[Slot, Decimal]


def posted_legs(trades: Collection[Trade], level_1_accounts: Collection[str]) -> defaultdict[int, Legs]:
    """By trade, in their pools, netted or not. One that an urgent execution report has settled is gone."""
    posted = Posting.objects.filter(
        ~ON_COLLATERAL,
        account__in=level_1_accounts,
        value_date__in={day for trade in trades for day in trade.dates if day},
        cause__in=LEG_CAUSES,
        source__in=[each.number for each in trades],
    )
    key, found = ("source", "value_date", "asset", "pool", "lane"), defaultdict[int, Legs](dict)
    for number, day, asset, pool, lane, amount in posted.values_list(*key).annotate(Sum("amount")).order_by(*key):
        accumulate(found[number], Slot(Book.OBLIGATIONS, asset, Pool(day, pool, lane)), amount)
    return found


def other_sides(trades: Collection[Trade]) -> dict[int, Trade]:
    """By the number of each of these. It passes by the scoping gate, so it is not for showing."""
    after = Trade.objects.filter(number__gt=OuterRef("number"), match=OuterRef("number")).order_by("number")
    makers = Trade.objects.filter(number__in=[each.number for each in trades if each.number == each.match])
    takers = dict(makers.annotate(taker=Subquery(after.values("number")[:1])).values_list("number", "taker"))
    others = {each.number: takers.get(each.number, each.match) for each in trades}
    rows = Trade.objects.in_bulk(others.values())
    return {number: rows[other] for number, other in others.items()}
