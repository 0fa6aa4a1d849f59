"""Why a Single Limit changed: it is worked out again after each thing that happened, in their order.

Each step is the difference of two limits, so the steps add up to the whole change with nothing left over.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import StrEnum, auto
from typing import Any, NamedTuple

from clearing.rules.calendars import MOSCOW, business_date
from clearing.rules.market import Valuation
from clearing.rules.money import accumulate
from clearing.rules.parameters import RiskParameters
from clearing.rules.portfolio import Portfolio, Slot
from clearing.rules.single_limit import single_limit
from clearing.rules.spreads import SpreadGroup


class Factor(StrEnum):
    TRADES = auto()
    COLLATERAL = auto()
    PRICES = auto()
    RATES = auto()
    TIME = auto()
    FEES = auto()


class Happening(StrEnum):
    """What moves a limit besides the ledger."""

    PRICE = auto()
    PARAMETERS = auto()
    WIDENING = auto()
    SPREAD_GROUPS = auto()
    MULTIPLIERS = auto()
    NEW_DAY = auto()
    # Many commands' entries, summed because the period has too many to list.
    MANY = auto()


class Entries(NamedTuple):
    """What one command put into the account's books for one factor."""

    at: datetime
    journal: int
    factor: Factor
    cause: str
    source: int | None
    amounts: dict[Slot, Decimal]


class Publication(NamedTuple):
    at: datetime
    journal: int
    parameters: RiskParameters


class Regrouping(NamedTuple):
    at: datetime
    journal: int
    groups: Mapping[str, SpreadGroup]


Event = Entries | Publication | Regrouping


class LimitStep(NamedTuple):
    """`source` is the number of the trade, payment, session or the like; `limit` is what the step left.

    A publication has the `asset`, and its central rate as `price`.
    """

    at: datetime
    factor: Factor
    cause: str
    source: int | None
    asset: str
    price: Decimal | None
    change: Decimal
    limit: Decimal


def midnight(day: date) -> datetime:
    return datetime.combine(day, time.min, MOSCOW)


def limit_steps(valuation: Valuation, portfolio: Portfolio, events: Iterable[Event], until: date) -> list[LimitStep]:
    """From an account and a market as they stood at first. What leaves the limit as it was makes no step."""
    walk = _Walk(valuation, portfolio.copy())
    for event in sorted(events, key=lambda each: (each.at, each.journal)):
        walk.pass_days(business_date(event.at))
        walk.take(event)
    walk.pass_days(until)
    return walk.steps


def by_factor(steps: Iterable[LimitStep]) -> dict[Factor, Decimal]:
    totals = dict.fromkeys(Factor, Decimal("0.00"))
    for step in steps:
        totals[step.factor] += step.change
    return totals


class _Walk:
    def __init__(self, valuation: Valuation, portfolio: Portfolio) -> None:
        self._valuation, self._portfolio = valuation, portfolio
        self._limit = single_limit(valuation, portfolio).limit
        self.steps: list[LimitStep] = []

    def take(self, event: Event) -> None:
        if isinstance(event, Entries):
            for slot, amount in event.amounts.items():
                accumulate(self._portfolio.balances, slot, amount)
            self._note(event.at, event.factor, event.cause, event.source)
        elif isinstance(event, Regrouping):
            self._republish(spread_groups=event.groups)
            self._note(event.at, Factor.RATES, Happening.SPREAD_GROUPS)
        else:
            self._publish(event)

    def pass_days(self, until: date) -> None:
        """A day passes on yesterday's multipliers, and then its own take effect."""
        while (eve := self._valuation).today < until:
            today = eve.today + timedelta(days=1) if self._portfolio.balances else until
            self._valuation = Valuation(replace(eve.of(self._portfolio.owner).published, multipliers={}), today)
            self._note(midnight(today), Factor.TIME, Happening.NEW_DAY)
            self._valuation = Valuation(eve.published, today)
            self._note(midnight(today), Factor.RATES, Happening.MULTIPLIERS)

    def _publish(self, event: Publication) -> None:
        """The price moves first, at the old rates; then the rates, at the new price."""
        new, standing = event.parameters, self._valuation.published.parameters
        is_wider = new.widened > standing.get(new.asset, new).widened
        for parameters, factor, happening in (
            (replace(standing.get(new.asset, new), price=new.price), Factor.PRICES, Happening.PRICE),
            (new, Factor.RATES, Happening.WIDENING if is_wider else Happening.PARAMETERS),
        ):
            self._republish(parameters={**standing, new.asset: parameters})
            self._note(event.at, factor, happening, asset=new.asset, price=new.price)

    def _republish(self, **changes: Any) -> None:
        self._valuation = Valuation(replace(self._valuation.published, **changes), self._valuation.today)

    def _note(
        self,
        at: datetime,
        factor: Factor,
        cause: str,
        source: int | None = None,
        asset: str = "",
        price: Decimal | None = None,
    ) -> None:
        before, self._limit = self._limit, single_limit(self._valuation, self._portfolio).limit
        if self._limit != before:
            self.steps.append(LimitStep(at, factor, cause, source, asset, price, self._limit - before, self._limit))
