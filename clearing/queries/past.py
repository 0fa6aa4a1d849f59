"""An account and the market as they stood at a moment: after everything that was stamped at or before it.

Call these inside `one_view`, with an account that came through the gate.
"""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Case, CharField, F, OuterRef, Q, QuerySet, Subquery, Sum, Value, When

from clearing.models import Asset, Cause, Grouping, MarginCall, Order, ParameterSet, SettlementAccount
from clearing.models.ledger import LEG_CAUSES, ON_COLLATERAL
from clearing.queries.accounts import load_accounts
from clearing.queries.ledger import movements
from clearing.queries.market import Present
from clearing.queries.orders import under
from clearing.queries.parsed_parameters import parameters_of
from clearing.queries.scope import visible
from clearing.rules.calendars import business_date
from clearing.rules.market import Valuation
from clearing.rules.money import accumulate
from clearing.rules.open_orders import OrderSums
from clearing.rules.pools import Pool
from clearing.rules.portfolio import Book, Portfolio, Slot
from clearing.rules.roles import Caller

SLOT_FIELDS = ("book", "asset", "value_date", "pool", "lane")
# True of every row. Said so, it lets PostgreSQL use the two partial indexes by account.
_IN_EITHER_INDEX = ON_COLLATERAL | ~ON_COLLATERAL


class Past(NamedTuple):
    at: datetime
    valuation: Valuation
    portfolio: Portfolio
    parameters: QuerySet[ParameterSet]
    orders: OrderSums | None  # they are kept only as they stand, so a past moment has no planned limit


def as_of(present: Present, caller: Caller, account: SettlementAccount, at: datetime | None = None) -> Past:
    """With no moment, as it stands. Balances are wound back from the present, so a recent moment is quick."""
    live = load_accounts(present, [account.code])[account.code]
    if at is None:
        return Past(present.now, present.valuation, live.portfolio, parameters_at(present.now), live.orders.sums)
    later = movements_of(caller, account).filter(at__gt=at).values_list(*SLOT_FIELDS).annotate(Sum("amount"))
    for *slot, amount in later:
        accumulate(live.portfolio.balances, slot_of(*slot), -amount)
    return Past(at, valuation_at(present, at), live.portfolio, parameters_at(at), None)


def valuation_at(present: Present, at: datetime) -> Valuation:
    grouping = Grouping.objects.filter(at__lte=at).first()
    # Multipliers carry the dates from which they hold, and are never set for a day that has begun.
    published = replace(
        present.published,
        parameters=parameters_of(parameters_at(at)),
        spread_groups=grouping.groups if grouping else {},
    )
    return Valuation(published, business_date(at))


def movements_of(caller: Caller, account: SettlementAccount) -> QuerySet[Any]:
    return movements(caller, account).filter(_IN_EITHER_INDEX)


def slot_of(book: str, asset: str, day: date | None, pool: int, lane: str) -> Slot:
    return Slot(Book(book), asset, Pool(day, pool, lane) if day else None)


def parameters_at(at: datetime) -> QuerySet[ParameterSet]:
    published = ParameterSet.objects.filter(asset=OuterRef("pk"), published_at__lte=at).order_by("-journal")
    newest = Asset.objects.annotate(newest=Subquery(published.values("pk")[:1])).values("newest")
    return ParameterSet.objects.filter(pk__in=newest).order_by("asset")


def offers_open_at(caller: Caller, account: SettlementAccount, at: datetime) -> QuerySet[Order]:
    unended = Q(ended_at=None) | Q(ended_at__gt=at)
    return visible(Order, caller).filter(unended, under(account.code), at__lte=at, expires_at__gt=at)


def calls_between(caller: Caller, account: SettlementAccount, since: datetime, until: datetime) -> list[MarginCall]:
    """Those that were open at some time in the period, oldest first."""
    unmet = Q(met_at=None) | Q(met_at__gt=since)
    return list(visible(MarginCall, caller).filter(unmet, account=account, at__lte=until).order_by("number"))


class Contribution(NamedTuple):
    """What one trade, payment or session has put into an amount. A trade's later restatements count with it."""

    cause: str
    source: int | None
    amount: Decimal
    value: Decimal


def contributions(
    caller: Caller, account: SettlementAccount, past: Past, asset: str, book: Book, due: date | None
) -> list[Contribution]:
    """They add up to the account's amount of an asset in a book, on a value date if it has one. Largest first."""
    rows = movements(caller, account).filter(book=book, asset=asset, value_date=due, at__lte=past.at)
    of_a_trade = When(cause__in=LEG_CAUSES, then=Value(Cause.TRADE.value))
    sums = rows.values_list(Case(of_a_trade, default=F("cause"), output_field=CharField()), "source")
    valuation = past.valuation
    rate = valuation.forward(asset, due or valuation.today) if valuation.published.is_priced(asset) else 0
    totals = sums.annotate(Sum("amount"))
    found = (Contribution(cause, source, amount, amount * rate) for cause, source, amount in totals if amount)
    return sorted(found, key=lambda each: (-abs(each.amount), each.source or 0, each.cause))
