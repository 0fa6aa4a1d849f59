"""What the house would have to pay in a currency or metal in place of members that fail (house rules 8)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from clearing.rules.money import ZERO
from clearing.rules.pools import NOTIONAL
from clearing.rules.portfolio import Book, Portfolio
from risk.rules.stress_losses import Largest, two_largest

HORIZON_DAYS = 2  # Settlement Days after today


class Payer(NamedTuple):
    """A level-1 account. Each settles alone, so one's claim does not pay another's obligation."""

    group: str
    portfolio: Portfolio


def unpaid(portfolio: Portfolio, today: date, until: date) -> dict[str, Decimal]:
    """By asset, the most that it is short on any date, if it pays nothing in.

    A debt is left out, since the house has borrowed that already; so is what is never delivered.
    """
    flows: dict[str, dict[date, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for (book, asset, pool), amount in portfolio.balances.items():
        if book is Book.COLLATERAL:
            flows[asset][today] += amount
        elif pool and pool.lane != NOTIONAL and pool.date <= until:
            flows[asset][max(pool.date, today)] += amount
    lowest = {asset: min(accumulate(dated[day] for day in sorted(dated))) for asset, dated in flows.items()}
    return {asset: -amount for asset, amount in lowest.items() if amount < 0}


def largest_needs(payers: Iterable[Payer], today: date, until: date) -> Mapping[str, Largest]:
    """For each asset, the two groups that are shortest of it; no other pair needs more."""
    needs: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for group, portfolio in payers:
        for asset, amount in unpaid(portfolio, today, until).items():
            needs[asset][group] = needs[asset].get(group, ZERO) + amount
    return {asset: two_largest(groups.items()) for asset, groups in needs.items()}
