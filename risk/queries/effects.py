"""What publishing other risk parameters would do to members' limits (house rules 7). Nothing is written."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from clearing.models import Balance, Member, Order, SettlementAccount
from clearing.queries.accounts import load_accounts
from clearing.queries.footprints import footprint_of
from clearing.queries.market import Present
from clearing.queries.orders import open_at
from clearing.rules.market import Valuation
from clearing.rules.open_orders import OrderSums
from clearing.rules.parameters import RiskParameters
from clearing.rules.single_limit import single_limit
from otc.models import Forwarding


class LimitEffect(NamedTuple):
    """On one level-1 account. The planned limit after is that before any offer is cancelled to restore it."""

    member: str
    account: str
    limit_before: Decimal
    limit_after: Decimal
    planned_before: Decimal
    planned_after: Decimal
    cancelled: int

    @property
    def change(self) -> Decimal:
        return self.planned_after - self.planned_before

    @property
    def goes_negative(self) -> bool:
        return self.planned_after < 0 <= self.planned_before

    @property
    def is_moved(self) -> bool:
        return bool(self.change or self.cancelled or self.limit_after != self.limit_before)

    @property
    def is_unconcerned(self) -> bool:
        return self.planned_after >= 0 and not self.is_moved


class Exposures:
    """Every open level-1 account with its offers, read once, to be tried on any number of publications.

    Providers are left out: they trade on their credit limits, and a publication cancels nothing of theirs.
    """

    def __init__(self, present: Present) -> None:
        self._present = present
        tops = SettlementAccount.objects.filter(level=1, is_closed=False)
        codes = list(tops.exclude(member__category=Member.Category.PROVIDER).values_list("code", flat=True))
        loaded = load_accounts(present, codes)
        self._accounts = {code: loaded[code] for code in codes}
        self._before = {code: each.limits(present.valuation) for code, each in self._accounts.items()}
        orders = Order.objects.filter(open_at(present.now)).select_related("account__parent").order_by("number")
        self._orders = {order.number: order for order in orders}
        self._numbers: defaultdict[str, list[int]] = defaultdict(list)
        for order in self._orders.values():
            self._numbers[_level_1(order)].append(order.number)
        pairs = Forwarding.objects.filter(status=Forwarding.Status.WAITING).values_list("offer", "counter_offer")
        self._pairs = {number: pair for pair in pairs for number in pair}

    def assets_of(self, account: str) -> set[str]:
        """Those that it holds, is due or has offers in."""
        instruments = self._present.published.instruments
        offered = (instruments[self._orders[number].instrument_id] for number in self._numbers[account])
        held = {slot.asset for slot, amount in self._accounts[account].portfolio.balances.items() if amount}
        return held | {asset for each in offered for asset in (each.base, each.quote)}

    def under(self, parameters: Iterable[RiskParameters]) -> list[LimitEffect]:
        """As `restore_limits` would leave them. The lowest planned limit comes first, and the unconcerned last."""
        published = self._present.published
        standing = {**published.parameters, **{each.asset: each for each in parameters}}
        valuation = Valuation(replace(published, parameters=standing), self._present.today)
        sums: defaultdict[str, OrderSums] = defaultdict(OrderSums)
        for order in self._orders.values():
            _count(sums, valuation, order, 1)

        def planned(code: str) -> Decimal:
            return single_limit(valuation, self._accounts[code].portfolio, sums[code]).limit

        after = {code: planned(code) for code in self._accounts}
        left = dict(self._orders)
        for code in (code for code, limit in after.items() if limit < 0):
            newest_last = list(self._numbers[code])
            while newest_last and planned(code) < 0:
                newest = newest_last.pop()
                for number in self._pairs.get(newest, [newest]):  # a forwarded offer takes its pair along
                    if number in left:
                        _count(sums, valuation, left.pop(number), -1)
        effects = [
            LimitEffect(
                account.member,
                code,
                limit_before=self._before[code][0],
                limit_after=single_limit(valuation, account.portfolio).limit,
                planned_before=self._before[code][1],
                planned_after=after[code],
                cancelled=sum(number not in left for number in self._numbers[code]),
            )
            for code, account in self._accounts.items()
        ]
        return sorted(effects, key=lambda each: (each.is_unconcerned, each.planned_after, each.account))


def effect_on_limits(present: Present, parameters: Iterable[RiskParameters]) -> list[LimitEffect]:
    """It is not scoped: show it to the house alone."""
    return Exposures(present).under(parameters)


def assets_in_use(present: Present) -> set[str]:
    """No other asset's parameters can move a limit."""
    held = Balance.objects.exclude(amount=0).order_by().values_list("asset", flat=True).distinct()
    offered = Order.objects.filter(open_at(present.now)).order_by().values_list("instrument", flat=True).distinct()
    instruments = [present.published.instruments[code] for code in offered]
    return {*held, *(asset for each in instruments for asset in (each.base, each.quote))}


def _level_1(order: Order) -> str:
    parent = order.account.parent
    return parent.parent_id or parent.code if parent else order.account_id


def _count(sums: defaultdict[str, OrderSums], valuation: Valuation, order: Order, sign: int) -> None:
    footprint, top = footprint_of(valuation, order), _level_1(order)
    sums[top].count(footprint.on(top, 1), sign)
    if footprint.apart and (payer := footprint.fee_account_beside(top)):
        sums[payer].count(footprint.apart.fee_alone, sign)
