"""General collateral certificates, each of which is 1 RUB of a pool's value (RM 6.2)."""

from collections.abc import Mapping
from datetime import date
from decimal import ROUND_FLOOR, Decimal

from clearing.rules.full_cover import free_by_date
from clearing.rules.market import Publications
from clearing.rules.money import ONE, ZERO
from clearing.rules.open_orders import NO_ORDERS
from clearing.rules.portfolio import Portfolio
from clearing.rules.single_limit import market_risk


def covers_of(
    published: Publications, portfolio: Portfolio, pools: Mapping[str, Mapping[str, Decimal]]
) -> dict[str, Decimal]:
    """How many certificates an account's holdings in each pool cover: their value less their market risk, rounded down.

    Each lies on top of its own long position and its earlier pools, so pooling escapes no concentration limit.
    """
    beneath = {asset: max(sum(days.values(), ZERO), ZERO) for asset, days in portfolio.positions(date.min).items()}
    covers = {}
    for certificate, holdings in sorted(pools.items()):
        worth = ZERO
        for asset in filter(published.is_priced, holdings):
            risk, low = published.risk(asset), beneath.get(asset, ZERO)
            beneath[asset] = high = low + holdings[asset]
            worth += holdings[asset] * risk.price - (market_risk(risk, high) - market_risk(risk, low))
        covers[certificate] = worth.quantize(ONE.scaleb(-published.decimals[certificate]), ROUND_FLOOR)
    return covers


def redeemable_on(today: date, portfolio: Portfolio, certificate: str, amount: Decimal) -> date | None:
    """The first day from which the account has that many to spare, or today if it never has. None means at once."""
    spare_from = None
    for day, free in free_by_date(today, certificate, portfolio, NO_ORDERS):
        spare_from = (spare_from or day) if free >= amount else None
    return None if spare_from == today and portfolio.collateral(certificate) >= amount else spare_from or today
