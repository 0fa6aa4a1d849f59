"""Whether an account bears the move of a trade onto it, or off it (CR 16.1)."""

from collections.abc import Collection

from clearing.rules.accounts import Account, Flag
from clearing.rules.full_cover import free_by_date
from clearing.rules.instruments import Specification
from clearing.rules.market import Valuation
from clearing.rules.money import RUB, ZERO
from clearing.rules.portfolio import Portfolio
from clearing.rules.refusals import Code, Refusal
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _


def check_reassignment(
    valuation: Valuation, account: Account, flags: Collection[str], instrument: Specification, before: Portfolio
) -> None:
    """Neither its full cover nor its planned limit may fall below zero, or further below.

    `flags` are those of its trade account.
    """
    orders, both = account.orders.sums, (before, account.portfolio)
    remedy = _("Add {missing} {asset} to it first.")
    for asset, applies in {
        RUB: False,
        instrument.base: Flag.NO_SHORT_SALES in flags,
        instrument.quote: Flag.NO_UNSECURED_PURCHASES in account.flags,
    }.items():
        if applies or account.is_fully_covered or (instrument.is_prefunded and account.level == 1):
            was, left = (
                min(free for _day, free in free_by_date(valuation.today, asset, each, orders)) for each in both
            )
            if left < min(was, ZERO):
                message = _("{account} would no longer cover its obligations in {asset} in full.")
                raise Refusal(
                    Code.NOT_COVERED, "CR 16.1", message, remedy, account=account.code, asset=asset, missing=-left
                )
    if account.is_limit_controlled:
        was, left = (single_limit(valuation, each, orders).limit for each in both)
        if left < min(was, ZERO):
            message = _("It would put the planned limit of {account} {missing} {asset} below zero.")
            raise Refusal(Code.LIMIT, "CR 16.1", message, remedy, account=account.code, asset=RUB, missing=-left)
