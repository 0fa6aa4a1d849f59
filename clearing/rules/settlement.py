"""Netting and settlement of one account (CR 16.3; house rules 8)."""

from decimal import Decimal

from clearing.rules.money import ZERO
from clearing.rules.portfolio import Pool, Portfolio, Slot


def due(portfolio: Portfolio, last: Pool) -> dict[Slot, Decimal]:
    """Everything in the pools up to the last one closed, with what earlier sessions left unsettled."""
    return dict(sorted(each for each in portfolio.balances.items() if each[0].pool and each[0].pool <= last))


def total_net(amounts: dict[Slot, Decimal]) -> dict[str, Decimal]:
    """The Total Net Claim (+) or Obligation (−) in each asset. A zero is kept: it was in the pool."""
    totals: dict[str, Decimal] = {}
    for slot, amount in amounts.items():
        totals[slot.asset] = totals.get(slot.asset, ZERO) + amount
    return totals


def shortfalls(portfolio: Portfolio, totals: dict[str, Decimal]) -> dict[str, Decimal]:
    """By how much the collateral in each asset falls short of the obligation in it."""
    left = {asset: portfolio.collateral(asset) + net for asset, net in totals.items()}
    return {asset: -amount for asset, amount in left.items() if amount < 0}
