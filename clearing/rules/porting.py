"""Whether a recipient's account bears what a porting would bring to it (CR 20)."""

from collections.abc import Iterable

from clearing.rules.accounts import Account, Flag
from clearing.rules.full_cover import free_by_date
from clearing.rules.market import Valuation
from clearing.rules.money import RUB, ZERO, accumulate
from clearing.rules.portfolio import Portfolio
from clearing.rules.refusals import Code, Refusal
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _


def merged(owner: str, portfolios: Iterable[Portfolio]) -> Portfolio:
    """It is valued with the owner's multipliers, not with those of the accounts that it came from."""
    whole = Portfolio(owner=owner)
    for portfolio in portfolios:
        for slot, amount in portfolio.balances.items():
            accumulate(whole.balances, slot, amount)
    return whole


def check_bears(valuation: Valuation, account: Account, after: Portfolio, *, no_short_sales: bool) -> None:
    """Neither its full cover nor its planned limit may fall below zero, or further below."""
    orders, both = account.orders.sums, (account.portfolio, after)
    remedy = _("Add {missing} {asset} to it first.")
    for asset in sorted(_to_cover(valuation, account, after, no_short_sales)):
        was, left = (min(free for _day, free in free_by_date(valuation.today, asset, each, orders)) for each in both)
        if left < min(was, ZERO):
            message = _("{account} would no longer cover its obligations in {asset} in full.")
            raise Refusal(Code.NOT_COVERED, "CR 20", message, remedy, account=account.code, asset=asset, missing=-left)
    was, left = (single_limit(valuation, each, orders).limit for each in both)
    if left < min(was, ZERO):
        message = _("It would put the planned limit of {account} {missing} {asset} below zero.")
        raise Refusal(Code.LIMIT, "CR 20", message, remedy, account=account.code, asset=RUB, missing=-left)


def _to_cover(valuation: Valuation, account: Account, after: Portfolio, no_short_sales: bool) -> set[str]:
    if account.is_fully_covered:
        return {slot.asset for slot in after.balances}
    instruments = valuation.published.instruments.values()
    sold = {each.base for each in instruments if no_short_sales}
    return sold | {each.quote for each in instruments if Flag.NO_UNSECURED_PURCHASES in account.flags}
