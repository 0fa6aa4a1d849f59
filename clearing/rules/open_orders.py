"""What open orders could do to an account, kept as sums so that a check never walks them (house rules 5)."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, NamedTuple, Self

from clearing.rules.legs import Deal, Leg
from clearing.rules.market import Valuation
from clearing.rules.money import RUB, ZERO, accumulate

# A risk term: an asset's market risk (with no date), or its interest risk on one date.
Term = tuple[str, date | None]


class Footprint(NamedTuple):
    """One order, as the checks see it."""

    gain: Decimal  # its legs at forward prices
    fee: Decimal
    moves: dict[Term, Decimal]
    draws: dict[tuple[str, date], Decimal]  # by how much its draw on an asset changes on a date
    apart: "FeeApart | None" = None

    @property
    def reserve(self) -> Decimal:
        return self.fee - min(self.gain, ZERO)

    def fee_account_beside(self, level_1: str) -> str | None:
        """The account that bears its fee, if that is not its own level 1."""
        return self.apart.account if self.apart and self.apart.account != level_1 else None

    def on(self, account: str, level: int) -> "Footprint":
        """As it counts on an account of its lineage. Levels 2 and 3 always record the fee (CR 18.11)."""
        return self.apart.without_fee if self.apart and level == 1 and self.fee_account_beside(account) else self


class FeeApart(NamedTuple):
    """The order of a member that has named a fee account, in two parts (house rules 6)."""

    account: str
    without_fee: Footprint
    fee_alone: Footprint


def footprint(valuation: Valuation, deal: Deal) -> Footprint:
    gain = ZERO
    moves: dict[Term, Decimal] = {}
    for asset, day, amount in (*deal.legs, *deal.income):
        gain += amount * valuation.forward(asset, day)
        if asset != RUB:
            accumulate(moves, (asset, None), amount)
            accumulate(moves, (asset, day), amount)
    today, apart = valuation.today, None
    if deal.fee_account:
        without_fee = Footprint(gain, ZERO, moves, _draws(deal._replace(fee=ZERO), today))
        fee_alone = Footprint(ZERO, deal.fee, {}, _draws(deal._replace(legs=()), today))
        apart = FeeApart(deal.fee_account, without_fee, fee_alone)
    return Footprint(gain, deal.fee, moves, _draws(deal, today), apart)


def _draws(deal: Deal, today: date) -> dict[tuple[str, date], Decimal]:
    """A draw is an order's legs in an asset summed up to a date, if negative (house rules 6)."""
    legs = deal.legs
    brings_roubles = next((leg.amount > 0 for leg in legs if leg.asset == RUB), False)
    if not brings_roubles:
        legs = (Leg(RUB, today, -deal.fee), *legs)
    totals: dict[str, Decimal] = {}
    steps: dict[tuple[str, date], Decimal] = {}
    for asset, day, amount in legs:
        before = totals.get(asset, ZERO)
        totals[asset] = after = before + amount
        accumulate(steps, (asset, day), min(after, ZERO) - min(before, ZERO))
    return steps


@dataclass(slots=True)
class OrderSums:
    """Opposite orders never offset, so positive and negative moves are summed apart."""

    reserves: Decimal = ZERO
    rises: dict[Term, Decimal] = field(default_factory=dict)
    falls: dict[Term, Decimal] = field(default_factory=dict)
    draws: dict[tuple[str, date], Decimal] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.reserves or self.rises or self.falls or self.draws)

    def __add__(self, other: "OrderSums") -> "OrderSums":
        total = OrderSums(self.reserves + other.reserves, dict(self.rises), dict(self.falls), dict(self.draws))
        for term, move in other.rises.items():
            accumulate(total.rises, term, move)
        for term, move in other.falls.items():
            accumulate(total.falls, term, move)
        for key, step in other.draws.items():
            accumulate(total.draws, key, step)
        return total

    def count(self, order: Footprint, sign: int = 1) -> None:
        """Adds an order, or with a sign of −1 takes it out."""
        self.reserves += sign * order.reserve
        for term, move in order.moves.items():
            accumulate(self.rises if move > 0 else self.falls, term, sign * move)
        for key, step in order.draws.items():
            accumulate(self.draws, key, sign * step)

    def including(self, order: Footprint) -> "OrderSums":
        total = self + NO_ORDERS
        total.count(order)
        return total


NO_ORDERS = OrderSums()


@dataclass(slots=True)
class OpenOrders:
    """Sums by deadline: an order stops counting when it expires, whether or not it has been swept."""

    by_deadline: dict[datetime, OrderSums] = field(default_factory=dict)

    @property
    def sums(self) -> OrderSums:
        first, *rest = self.by_deadline.values() or [NO_ORDERS]
        return sum(rest, first)

    def count(self, order: Footprint, deadline: datetime, sign: int = 1) -> None:
        sums = self.by_deadline.setdefault(deadline, OrderSums())
        sums.count(order, sign)
        if not sums:
            del self.by_deadline[deadline]

    def to_json(self) -> list[Any]:
        def rows(amounts: dict[Any, Decimal]) -> list[Any]:
            return [[asset, day and day.isoformat(), str(amount)] for (asset, day), amount in amounts.items()]

        return [
            [
                deadline.astimezone(UTC).isoformat(),
                str(sums.reserves),
                rows(sums.rises),
                rows(sums.falls),
                rows(sums.draws),
            ]
            for deadline, sums in self.by_deadline.items()
        ]

    @classmethod
    def from_json(cls, data: list[Any], now: datetime) -> Self:
        def amounts(rows: list[Any]) -> dict[Any, Decimal]:
            return {(asset, day and date.fromisoformat(day)): Decimal(amount) for asset, day, amount in rows}

        live = cls()
        for text, reserves, *maps in data:
            if (deadline := datetime.fromisoformat(text)) > now:
                live.by_deadline[deadline] = OrderSums(Decimal(reserves), *map(amounts, maps))
        return live
