"""A pool's net obligations on every level, and the trades behind them (CR 16.3, 19.4)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Max, Q, Sum

from clearing.models import Cause, NetObligation, Trade
from clearing.queries.scope import visible
from clearing.rules.money import RUB, ZERO
from clearing.rules.portfolio import Book
from reports.queries.cut import Cut

_NOT_COLLATERAL = ~Q(book=Book.COLLATERAL)


@dataclass
class Net:
    """One account in one asset. Plus is a claim."""

    brought_forward: Decimal = ZERO
    claims: Decimal = ZERO
    obligations: Decimal = ZERO
    fees: Decimal = ZERO

    @property
    def amount(self) -> Decimal:
        return self.brought_forward + self.claims + self.obligations + self.fees


def nets(cut: Cut) -> dict[str, dict[str, Net]]:
    """By account, in tree order, and asset. Level 1 is what the netting fixed; the rest is summed from records."""
    found: defaultdict[str, defaultdict[str, Net]] = defaultdict(lambda: defaultdict(Net))
    for total in cut.totals():
        found[total.account_id][total.asset] = Net(total.brought_forward, total.claims, total.obligations, total.fees)
    new = cut.records().filter(cut.session.new_pools, _NOT_COLLATERAL, cause__in=[Cause.TRADE, Cause.FEE])
    for code, asset, *sums in new.values_list("account", "asset").annotate(
        claims=Sum("amount", filter=Q(cause=Cause.TRADE, amount__gt=0), default=ZERO),
        obligations=Sum("amount", filter=Q(cause=Cause.TRADE, amount__lt=0), default=ZERO),
        fees=Sum("amount", filter=Q(cause=Cause.FEE), default=ZERO),
    ):
        found[code][asset] = Net(ZERO, *sums)
    for code, asset, amount in _brought_forward(cut):
        found[code][asset].brought_forward = amount
    return {code: dict(sorted(found[code].items())) for code in cut.accounts if code in found}


def _brought_forward(cut: Cut) -> Iterator[tuple[str, str, Decimal]]:
    """What earlier pools left on levels 2 and 3. Nothing is older than the last settlement of their level 1."""
    session = cut.session
    settled = visible(NetObligation, cut.reader).filter(status=NetObligation.Status.SETTLED, session__lt=session.number)
    last_settled = dict(settled.order_by().values_list("account").annotate(Max("session__date")))
    earlier = Q(value_date__lt=session.previous_date) | Q(pool__lte=session.previous_pool)
    before_the_step = cut.records().filter(_NOT_COLLATERAL, earlier, journal__lt=cut.report.journal)
    for code, (_level_1, *under) in cut.families.items():
        dates = last_settled.get(code, date.min), session.previous_date
        left = before_the_step.filter(account__in=under, value_date__range=dates)
        yield from left.values_list("account", "asset").annotate(total=Sum("amount")).exclude(total=0)


class Deal(NamedTuple):
    """The columns of a trade that a report shows; thousands of whole rows would be slow."""

    number: int
    at: datetime
    account: str
    trade_account: str
    client: str
    reference: str
    instrument: str
    side: str
    price: Decimal
    rate: Decimal | None
    near_date: date
    far_date: date | None
    base: str
    quote: str


class Due(NamedTuple):
    """What one trade put into the pool for one date. Its fee falls due on the trade date, so may come alone."""

    trade: Deal
    date: date
    base: Decimal
    quote: Decimal
    fee: Decimal

    @property
    def price(self) -> Decimal:
        """A swap's near leg is at its base rate, and its far leg at that rate plus its price (house rules 3)."""
        trade = self.trade
        if trade.rate is None or not self.base:
            return trade.price
        return trade.rate + trade.price if self.date == trade.far_date else trade.rate


def dues(cut: Cut) -> Iterator[Due]:
    """In order of trade. The amounts are the ledger's, which holds every trade on its level-1 account."""
    posted = cut.postings().filter(cut.session.new_pools, _NOT_COLLATERAL, cause__in=[Cause.TRADE, Cause.FEE])
    amounts: defaultdict[int, defaultdict[date, dict[tuple[str, str], Decimal]]] = defaultdict(
        lambda: defaultdict(dict)
    )
    for trade, day, cause, asset, amount in posted.values_list("source", "value_date", "cause", "asset", "amount"):
        if trade and day:  # only collateral has neither
            amounts[trade][day][cause, asset] = amount
    trades = visible(Trade, cut.reader).filter(number__in=posted.values("source")).order_by("number")
    for row in trades.values_list(*Deal._fields[:-2], "instrument__base", "instrument__quote"):
        deal = Deal(*row)
        for day, due in sorted(amounts.pop(deal.number).items()):
            parts = (Cause.TRADE, deal.base), (Cause.TRADE, deal.quote), (Cause.FEE, RUB)
            yield Due(deal, day, *(due.get(part, ZERO) for part in parts))
