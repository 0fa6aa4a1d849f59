"""Risk parameters as they might be, and the move in a price that would bring a margin call (house rules 4 and 7)."""

from dataclasses import replace
from decimal import Decimal
from math import ceil, floor
from typing import NamedTuple

from clearing.rules.market import Publications, Valuation
from clearing.rules.money import ONE, PER_CENT, ZERO, round_to
from clearing.rules.parameters import KeyTerm, RiskParameters
from clearing.rules.portfolio import Portfolio
from clearing.rules.searching import last_not_negative
from clearing.rules.single_limit import single_limit

PRICE_DIGITS = 6
HIGHEST_MULTIPLE = 10  # of today's price


class Trigger(NamedTuple):
    """The nearest price at which the Single Limit is below zero, and how far away that is, in per cent."""

    price: Decimal
    per_cent: Decimal


class PriceMove(NamedTuple):
    """With every other price as it is. There is no trigger if no fall, or no rise to ten times the price, is enough."""

    asset: str
    position: Decimal
    price: Decimal
    tick: Decimal
    down: Trigger | None
    up: Trigger | None


def shocked(parameters: RiskParameters, price: Decimal, carry_points: Decimal, risk_change: Decimal) -> RiskParameters:
    """The carry rate moves by the same points at every term, and S1 to S3 by `risk_change` per cent of themselves.

    What a widening has added to them moves with them.
    """
    down, up = (moved_by(points, risk_change) for points in parameters.widened)
    curve = parameters.curve or ([KeyTerm(1, ZERO, ZERO, ZERO)] if carry_points else [])
    return replace(
        parameters,
        price=price,
        rates=[moved_by(rate, risk_change) for rate in parameters.rates],
        widened=(down, up),
        curve=[term._replace(rate=term.rate + carry_points) for term in curve],
    )


def moved_by(figure: Decimal, per_cent: Decimal) -> Decimal:
    return figure + (figure * per_cent * PER_CENT).normalize() if per_cent else figure


def with_parameters(published: Publications, parameters: RiskParameters) -> Publications:
    return replace(published, parameters={**published.parameters, parameters.asset: parameters})


def price_moves(valuation: Valuation, portfolio: Portfolio) -> list[PriceMove]:
    """For each asset that it holds or is due. None, if its limit is below zero already."""
    workings = single_limit(valuation, portfolio)
    if workings.limit < 0:
        return []
    return [_price_move(valuation, portfolio, each.asset, each.position) for each in workings.assets]


def _price_move(valuation: Valuation, portfolio: Portfolio, asset: str, position: Decimal) -> PriceMove:
    """The limit is concave in one price, so it crosses zero at most once each way."""
    parameters = valuation.published.risk(asset)
    price = parameters.price
    tick = ONE.scaleb(min(price.adjusted() + 1 - PRICE_DIGITS, 0))

    def trigger(behind: int, direction: int, most_ticks: int) -> Trigger | None:
        def price_after(ticks: int) -> Decimal:
            return (behind + direction * ticks) * tick if ticks else price

        def limit_after(ticks: int) -> Decimal:
            published = with_parameters(valuation.published, replace(parameters, price=price_after(ticks)))
            return single_limit(Valuation(published, valuation.today), portfolio).limit

        if (borne := last_not_negative(limit_after, 0, most_ticks)) == most_ticks:
            return None
        found = price_after(borne + 1)
        return Trigger(found, round_to((found / price - 1) * 100, 2))

    above, below = ceil(price / tick), floor(price / tick)
    down, up = trigger(above, -1, above - 1), trigger(below, 1, below * (HIGHEST_MULTIPLE - 1))
    return PriceMove(asset, position, price, tick, down, up)
