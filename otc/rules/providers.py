"""A liquidity provider's credit limit, and the order in which its quotations are taken (CR 11.4, 11.7)."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal

from clearing.rules.accounts import Account
from clearing.rules.instruments import Side
from clearing.rules.legs import Leg
from clearing.rules.market import Valuation
from clearing.rules.money import ZERO, accumulate, round_to
from clearing.rules.portfolio import Portfolio
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _


def exposure(valuation: Valuation, portfolio: Portfolio, legs: Iterable[Leg] = ()) -> Decimal:
    """All that it has yet to deliver, net in each asset on each date, in RUB at central rates, to the kopeck.

    Its claims in other assets or on other dates offset nothing, and neither does what it has paid in.
    """
    nets: dict[tuple[str, date], Decimal] = {}
    for day, amounts in portfolio.net().items():
        for asset, amount in amounts.items():
            accumulate(nets, (asset, day), amount)
    for asset, day, amount in legs:
        accumulate(nets, (asset, day), amount)
    owed = (-net * valuation.published.risk(asset).price for (asset, _day), net in nets.items() if net < 0)
    return round_to(sum(owed, ZERO), 2)


def fits_credit(valuation: Valuation, portfolio: Portfolio, limit: Decimal | None, legs: Iterable[Leg]) -> bool:
    """A trade that does not add to the exposure always fits."""
    return limit is None or exposure(valuation, portfolio, legs) <= max(limit, exposure(valuation, portfolio))


def check_credit(valuation: Valuation, account: Account, limit: Decimal | None, legs: Iterable[Leg]) -> None:
    legs = list(legs)
    if limit is not None and not fits_credit(valuation, account.portfolio, limit, legs):
        raise Refusal(
            Code.CREDIT_LIMIT,
            "CR 11.4",
            _("It would take what {account} owes to {needed} RUB, and its credit limit is {available} RUB."),
            _("Let its trades settle, or ask the clearing house for a higher limit."),
            account=account.code,
            needed=exposure(valuation, account.portfolio, legs),
            available=limit,
        )


def most_that_fits(lots: int, fits: Callable[[int], bool]) -> int:
    """Exposure is convex in the size of a trade, so the sizes that fit run from zero to this one."""
    return lots if fits(lots) else bisect_left(range(1, lots), True, key=lambda each: not fits(each))


def satisfies(side: Side, limit: Decimal | None, quoted: Decimal) -> bool:
    """Whether a member on this side, with this limit or none, takes the quoted price (CR 11.7)."""
    return limit is None or (quoted <= limit if side is Side.BUY else quoted >= limit)
