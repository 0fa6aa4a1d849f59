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


def cover_of(published: Publications, certificate: str, holdings: Mapping[str, Decimal]) -> Decimal:
    """How many the holdings cover: their value less its market risk, rounded down."""
    priced = ((published.risk(asset), held) for asset, held in holdings.items() if published.is_priced(asset))
    worth = sum((held * risk.price - market_risk(risk, held) for risk, held in priced), ZERO)
    return worth.quantize(ONE.scaleb(-published.decimals[certificate]), ROUND_FLOOR)


def redeemable_on(today: date, portfolio: Portfolio, certificate: str, amount: Decimal) -> date | None:
    """The first day from which the account has that many to spare, or today if it never has. None means at once."""
    spare_from = None
    for day, free in free_by_date(today, certificate, portfolio, NO_ORDERS):
        spare_from = (spare_from or day) if free >= amount else None
    return None if spare_from == today and portfolio.collateral(certificate) >= amount else spare_from or today
