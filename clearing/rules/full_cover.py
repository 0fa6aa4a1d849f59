"""Full cover: an account must be able to deliver, on every date, all that it may owe (CR 13.1.2, 13.2.2)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from clearing.rules.money import ZERO
from clearing.rules.open_orders import Footprint, OrderSums
from clearing.rules.pools import NOTIONAL
from clearing.rules.portfolio import Portfolio
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _


def free_by_date(
    today: date, asset: str, portfolio: Portfolio, orders: OrderSums, *more_dates: date
) -> Iterator[tuple[date, Decimal]]:
    """Collateral + net amounts − debts + open orders' draws, up to today and each later date that moves it."""
    steps = dict.fromkeys((today, *more_dates), ZERO)
    draws = [(day, step) for (drawn, day), step in orders.draws.items() if drawn == asset]
    # A cash-settled contract delivers nothing, so its claims cover nothing.
    real = (
        (slot.pool.date if slot.pool else today, amount)
        for slot, amount in portfolio.balances.items()
        if slot.asset == asset and not (slot.pool and slot.pool.lane == NOTIONAL and amount > 0)
    )
    for day, step in (*real, *draws):
        steps[max(day, today)] = steps.get(max(day, today), ZERO) + step
    free = ZERO
    for day, step in sorted(steps.items()):
        free += step
        yield day, free


def check_order_cover(
    today: date, account: str, asset: str, portfolio: Portfolio, others: OrderSums, order: Footprint
) -> None:
    own = {day: step for (drawn, day), step in order.draws.items() if drawn == asset}
    needed = ZERO
    for day, free in free_by_date(today, asset, portfolio, others, *own):
        needed -= own.get(day, ZERO)
        if needed > 0 and needed > free:
            raise _not_covered(account, asset, day, needed, free, _("Add {missing} {asset}, or offer fewer lots."))


def check_short_sale(
    today: date, account: str, asset: str, portfolio: Portfolio, others: OrderSums, order: Footprint, most: Decimal
) -> None:
    """From the order's date on, with all open sales, the account may be short of `most` units at most (OPS)."""
    if not (own := {day: step for (drawn, day), step in order.draws.items() if drawn == asset}):
        return
    frees = (free for day, free in free_by_date(today, asset, portfolio, others, *own) if day >= min(own))
    if (short := -min(frees) - sum(own.values())) > most:
        raise Refusal(
            Code.NOT_COVERED,
            "OPS",
            _("{account} would be short of {needed} {asset}, and its limit of short sales is {available}."),
            _("Add {missing} {asset}, or offer fewer lots."),
            account=account,
            asset=asset,
            needed=short,
            available=most,
            missing=short - most,
        )


def check_withdrawal_cover(
    today: date,
    account: str,
    asset: str,
    portfolio: Portfolio,
    orders: OrderSums,
    amount: Decimal,
    short: Decimal = ZERO,
) -> None:
    """It may be left `short` of so much."""
    day, free = min(free_by_date(today, asset, portfolio, orders), key=lambda each: each[1])
    if amount > free + short:
        raise _not_covered(account, asset, day, amount, free + short, _("Withdraw {missing} {asset} less."))


def _not_covered(account: str, asset: str, day: date, needed: Decimal, free: Decimal, remedy: str) -> Refusal:
    return Refusal(
        Code.NOT_COVERED,
        "CR 13.1.2, 13.2.2",
        _("{account} must cover {needed} {asset} in full on {date}, and will have {available} {asset} free."),
        remedy,
        account=account,
        asset=asset,
        date=day,
        needed=needed,
        available=free,
        missing=needed - free,
    )
