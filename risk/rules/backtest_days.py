"""The days of a backtest: what covered an asset or an account each evening, and the move that followed."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from clearing.rules.money import PER_CENT, ZERO
from clearing.rules.parameters import RiskParameters
from clearing.rules.single_limit import market_risk
from clearing.rules.spreads import Sides, SpreadGroup, discounts
from risk.rules.backtest import Side, Trial, Verdict, judge


class Basis(StrEnum):
    """Whose rates are tried."""

    CURRENT = auto()  # worked out with the static parameters as they stand
    PROPOSED = auto()  # with the risk manager's in place of some
    PUBLISHED = auto()  # those that really stood on each evening


class Cover(NamedTuple):
    rates: Sequence[Decimal]  # S1, S2, S3
    limits: Sequence[Decimal]  # LK1, LK2
    widened: tuple[Decimal, Decimal] = (ZERO, ZERO)


class TriedDay(NamedTuple):
    """An asset's are in per cent of its price. An account's are in RUB, and it has no `up`: it can only lose."""

    date: date
    value: Decimal  # the price; or the account's long and short positions, added without their signs
    down: Decimal
    up: Decimal | None
    move: Decimal

    def cover(self, side: Side) -> Decimal:
        return self.up if side == Side.UP and self.up is not None else self.down

    def trial(self, side: Side) -> Trial:
        scale = 1 if self.up is not None else self.value * PER_CENT
        return Trial(self.date, self.cover(side) / scale, self.move / scale)

    @property
    def sides(self) -> list[Side]:
        return [Side.DOWN] if self.up is None else list(Side)

    @property
    def breached(self) -> Side | None:
        return next((side for side in self.sides if self.trial(side).is_breached(side)), None)


class History(NamedTuple):
    """One asset through the period, in today's shares. Only a day with a move is tried."""

    prices: Mapping[date, Decimal]
    moves: Mapping[date, Decimal]
    covers: Mapping[Basis, Mapping[date, Cover]]

    def tried(self, basis: Basis) -> list[TriedDay]:
        covers = self.covers.get(basis, {})
        return [
            TriedDay(day, self.prices[day], cover.rates[0] + cover.widened[0], cover.rates[0] + cover.widened[1], move)
            for day, move in self.moves.items()
            if (cover := covers.get(day))
        ]


class Evening:
    """One evening's market under one set of rates."""

    def __init__(
        self, day: date, basis: Basis, histories: Mapping[str, History], groups: Mapping[str, SpreadGroup]
    ) -> None:
        self._day, self._groups = day, groups
        self._assets = {
            asset: (
                RiskParameters(asset, each.prices[day], cover.rates, cover.limits, (), (), widened=cover.widened),
                each.moves[day],
            )
            for asset, each in histories.items()
            if day in each.moves and (cover := each.covers.get(basis, {}).get(day))
        }

    def tried(self, positions: Mapping[str, Decimal]) -> TriedDay | None:
        """The market risk less spread discounts (house rules 5), and the gain in two days. None if nothing is at risk.

        An asset that cannot be tried on this day counts in neither.
        """
        value = charged = gain = ZERO
        risks = {}
        for asset, units in positions.items():
            if units and asset in self._assets:
                parameters, move = self._assets[asset]
                risk, worth = market_risk(parameters, units), units * parameters.price
                risks[asset] = Sides(long=risk) if units > 0 else Sides(short=risk)
                value, charged, gain = value + abs(worth), charged + risk, gain + worth * move * PER_CENT
        if len(risks) > 1:
            charged -= sum(each.amount for each in discounts(self._groups, risks))
        return TriedDay(self._day, value, charged, None, gain) if value else None


def verdicts(days: Sequence[TriedDay]) -> list[Verdict]:
    """Of at least one day. An account's rate is its charge in per cent of its positions."""
    return [judge([each.trial(side) for each in days], side) for side in days[0].sides]
