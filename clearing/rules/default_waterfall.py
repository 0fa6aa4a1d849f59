"""Who bears what a default has lost, and who gets back what is recovered (house rules 9)."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from clearing.rules.market import Valuation
from clearing.rules.money import RUB, ZERO, round_down_to_kopeck
from clearing.rules.portfolio import Portfolio
from clearing.rules.pro_rata import pro_rata


class Layer(StrEnum):
    """In the order in which they are used."""

    COLLATERAL = auto()
    OTHER_ACCOUNTS = auto()
    STRESS_COLLATERAL = auto()
    CONTRIBUTION = auto()
    DEDICATED_CAPITAL = auto()
    OTHERS_CONTRIBUTIONS = auto()
    ADDITIONAL_CAPITAL = auto()
    HAIRCUT = auto()


DEFAULTERS_LAYERS = (Layer.COLLATERAL, Layer.OTHER_ACCOUNTS, Layer.STRESS_COLLATERAL, Layer.CONTRIBUTION)


class Bearer(NamedTuple):
    """The house has no member, and a fund no account."""

    member: str | None = None
    account: str | None = None


HOUSE = Bearer()

Stakes = Mapping[Layer, Mapping[Bearer, Decimal]]


class Waterfall(NamedTuple):
    """Every layer is in both maps, in its order. A bearer that gives nothing is not in `shares`."""

    stakes: Stakes
    shares: Stakes
    uncovered: Decimal

    def held(self, layer: Layer) -> Decimal:
        return sum(self.stakes[layer].values(), ZERO)

    def taken(self, layer: Layer) -> Decimal:
        return sum(self.shares[layer].values(), ZERO)


def collateral_value(valuation: Valuation, portfolio: Portfolio) -> Decimal:
    """At the central rates. An asset with no parameters is worth nothing."""
    prices = {asset: each.price for asset, each in valuation.published.parameters.items()} | {RUB: Decimal(1)}
    worth = (held * prices.get(asset, ZERO) for asset, held in portfolio.holdings().items())
    return round_down_to_kopeck(sum(worth, ZERO))


def loss_of(collateral: Decimal, close_out_sum: Decimal) -> Decimal:
    """What closing an account cost, before its collateral is counted."""
    return max(collateral - close_out_sum, ZERO)


def run_waterfall(losses: Mapping[Bearer, Decimal], stakes: Stakes) -> Waterfall:
    """An account's collateral meets that account's loss alone. Each later layer meets what is left of them all."""
    stakes = {layer: stakes.get(layer, {}) for layer in Layer}
    own = {account: min(loss, stakes[Layer.COLLATERAL].get(account, ZERO)) for account, loss in losses.items()}
    shares, uncovered = _in_turn(sum(losses.values(), ZERO) - sum(own.values()), stakes, list(Layer)[1:])
    return Waterfall(stakes, {Layer.COLLATERAL: _without_zeros(own), **shares}, uncovered)


def return_recovery(amount: Decimal, uncovered: Decimal, outstanding: Stakes) -> Stakes:
    """What no layer met comes first, then the layers from the last. Collateral met its own loss, and gets nothing."""
    return _in_turn(max(amount - uncovered, ZERO), outstanding, list(Layer)[:0:-1])[0]


def _in_turn(amount: Decimal, stakes: Stakes, layers: Iterable[Layer]) -> tuple[Stakes, Decimal]:
    """A layer is touched only once those before it are empty. Of equal remainders, the first by code has the kopeck."""
    shares = {}
    for layer in layers:
        weights = dict(sorted(_without_zeros(stakes.get(layer, {})).items(), key=_by_code))
        part = min(amount, sum(weights.values(), ZERO))
        shares[layer] = _without_zeros(pro_rata(part, weights)) if part else {}
        amount -= part
    return shares, amount


def _by_code(stake: tuple[Bearer, Decimal]) -> list[str]:
    return [code or "" for code in stake[0]]


def _without_zeros(amounts: Mapping[Bearer, Decimal]) -> dict[Bearer, Decimal]:
    return {bearer: amount for bearer, amount in amounts.items() if amount > 0}
