"""What the house may close, by auction or by balancing trades (OPS, Mandatory closing)."""

from datetime import datetime
from decimal import Decimal

from clearing.rules.accounts import Account
from clearing.rules.money import ZERO
from clearing.rules.phrases import Amount
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _

CLAUSE = "House rules 7"


def check_closable(account: Account, now: datetime, *, is_defaulted: bool) -> None:
    if account.level > 1:
        message, remedy = _("Only a level-1 account is closed by the house."), _("Name the account above it.")
        raise Refusal(Code.BAD_TERMS, CLAUSE, message, remedy, account=account.code)
    if not (is_defaulted or account.is_in_closing(now)):
        message = _("{account} is not in mandatory closing.")
        remedy = _("Its member trades for it, until a margin call goes unmet.")
        raise Refusal(Code.NOT_OPEN, CLAUSE, message, remedy, account=account.code)


def check_within_position(account: Account, asset: str, quantity: Decimal, most: Decimal) -> None:
    if most <= 0:
        message, remedy = _("{account} has no such position in {asset} to close."), _("Look at its positions again.")
        raise Refusal(Code.BAD_TERMS, CLAUSE, message, remedy, account=account.code, asset=asset)
    if quantity > most:
        raise Refusal(
            Code.BAD_TERMS,
            CLAUSE,
            _("{quantity} {asset} is more than closes the position of {account}."),
            _("Close no more than {most} {asset}."),
            account=account.code,
            asset=asset,
            quantity=Amount(quantity),
            most=Amount(most),
        )


def is_harmed(before: Decimal, after: Decimal) -> bool:
    """Its Single Limit would be below zero, and lower than it is."""
    return after < min(before, ZERO)


def check_not_harmed(account: str, before: Decimal, after: Decimal, remedy: str) -> None:
    if is_harmed(before, after):
        message = _("It would take the Single Limit of {account} from {available} RUB to {left} RUB.")
        figures = {"needed": before - after, "available": before, "left": after}
        raise Refusal(Code.LIMIT, CLAUSE, message, remedy, account=account, **figures)
