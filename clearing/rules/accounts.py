"""Settlement and trade accounts of three levels, and the checks made along them (CR 6, 13; house rules 2, 6)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from clearing.rules.full_cover import check_order_cover, check_short_sale, check_withdrawal_cover
from clearing.rules.instruments import Specification
from clearing.rules.legs import Payer
from clearing.rules.limit_checks import check_order_limit, check_withdrawal_limit, is_closing
from clearing.rules.market import Publications, Valuation
from clearing.rules.money import RUB, accumulate
from clearing.rules.open_orders import Footprint, OpenOrders
from clearing.rules.portfolio import Book, Portfolio, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.rollovers import CLOSING_DAY
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _

LOWEST_LEVEL = 3
FULLY_COVERED = "C"
CLEARS_FOR_OTHERS = "O"


class Flag(StrEnum):
    NO_SHORT_SALES = auto()
    NO_UNSECURED_PURCHASES = auto()
    CONTROL_LIMIT = auto()
    BLOCKED = auto()


ACCOUNT_FLAGS = (Flag.CONTROL_LIMIT, Flag.NO_UNSECURED_PURCHASES, Flag.BLOCKED)
TRADE_ACCOUNT_FLAGS = (Flag.NO_SHORT_SALES, Flag.BLOCKED)


@dataclass(slots=True)
class Account:
    """A settlement account, with all that a check needs to know of it."""

    code: str
    member: str
    trading_member: str | None = None
    parent: str | None = None
    level: int = 1
    category: str = ""  # its member's
    flags: Collection[str] = ()  # the member's and the house's together
    client_identity: str | None = None
    is_closed: bool = False
    call_due_at: datetime | None = None  # of its open margin call
    short_days: int = 0  # how many Settlement Days running it has been short
    portfolio: Portfolio = field(default_factory=Portfolio)
    orders: OpenOrders = field(default_factory=OpenOrders)

    def __post_init__(self) -> None:
        self.portfolio.owner = self.code

    @property
    def is_fully_covered(self) -> bool:
        return self.level == 1 and self.category == FULLY_COVERED

    @property
    def is_limit_controlled(self) -> bool:
        """On level 1 it cannot be switched off (CR 13.11.2)."""
        return self.level == 1 or Flag.CONTROL_LIMIT in self.flags

    @property
    def payer(self) -> Payer:
        return Payer(self.member, self.trading_member)

    @property
    def is_short_too_long(self) -> bool:
        return self.short_days >= CLOSING_DAY

    def is_in_closing(self, now: datetime) -> bool:
        """Mandatory closing (house rules 7 and 8). A deadline is judged from the clock, swept or not."""
        return self.is_short_too_long or bool(self.call_due_at and self.call_due_at <= now)

    def limits(self, valuation: Valuation) -> tuple[Decimal, Decimal]:
        """The Single Limit, and the planned one."""
        limit, orders = single_limit(valuation, self.portfolio).limit, self.orders.sums
        return limit, single_limit(valuation, self.portfolio, orders).limit if orders else limit


class Level(NamedTuple):
    """A trade account and the settlement account that it sits on."""

    trade_account: str
    flags: Collection[str]
    is_closed: bool
    account: Account


def check_usable(code: str, flags: Collection[str], is_closed: bool) -> None:
    if is_closed:
        message, remedy = _("{account} is closed."), _("Use another account.")
        raise Refusal(Code.NOT_ADMITTED, "CR 6.8", message, remedy, account=code)
    if Flag.BLOCKED in flags:
        message, remedy = _("{account} is blocked."), _("Ask whoever blocked it to lift the block.")
        raise Refusal(Code.NOT_ADMITTED, "CR 6.7", message, remedy, account=code)


def check_not_in_closing(account: Account, now: datetime) -> None:
    if account.is_in_closing(now):
        remedy = _("Meet its margin call.") if account.call_due_at else _("Pay in what its next settlement needs.")
        message = _("{account} is in mandatory closing, and takes no offers.")
        raise Refusal(Code.NOT_ADMITTED, "House rules 7", message, remedy, account=account.code)


def check_client(levels: Sequence[Level], identity: str) -> None:
    """An account that was opened for one client takes no one else's orders. Lowest level first."""
    for level in levels:
        if level.account.client_identity not in (None, identity):
            raise Refusal(
                Code.WRONG_CLIENT,
                "CR 13.13",
                _("{account} is kept for one client, and this deal is not that client's."),
                _("Give that client's code, or use another account."),
                account=level.account.code,
            )


def check_section(published: Publications, level_1: str, instrument: Specification) -> None:
    if (section := published.sections.get(level_1)) and section != published.section_of(instrument):
        message = _("{account} is kept for another part of the market than that of {instrument}.")
        remedy = _("Use another account.")
        raise Refusal(Code.NOT_ADMITTED, "CR 2.10", message, remedy, account=level_1, instrument=instrument.code)


def check_order(
    valuation: Valuation,
    levels: Sequence[Level],
    instrument: Specification,
    order: Footprint,
    fee_account: Account | None = None,
) -> None:
    """Full cover on every level, then the limit on every level, each from the lowest up (CR 13.11, 13.12).

    A separate fee account is checked for the fee after level 1, unless the order is closing there.
    """
    shares = [(level.account, level.flags, order.on(level.account.code, level.account.level)) for level in levels]
    if fee_account and order.apart:
        top, _flags, share = shares[-1]
        if not is_closing(valuation, top.portfolio, top.orders.sums, share):
            shares.append((fee_account, (), order.apart.fee_alone))
    for account, flags, share in shares:
        for asset, applies in {
            RUB: False,
            instrument.base: Flag.NO_SHORT_SALES in flags,
            instrument.quote: Flag.NO_UNSECURED_PURCHASES in account.flags,
        }.items():
            if applies or account.is_fully_covered or (instrument.is_prefunded and account.level == 1):
                check_order_cover(valuation.today, account.code, asset, account.portfolio, account.orders.sums, share)
    for _trade_account, _flags, _is_closed, account in levels if valuation.published.short_limits else ():
        if (most := valuation.published.short_limits.get((account.code, instrument.base))) is not None:
            held = account.portfolio, account.orders.sums
            check_short_sale(valuation.today, account.code, instrument.base, *held, order, most)
    for account, _flags, share in shares:
        if account.is_limit_controlled:
            check_order_limit(valuation, account.code, account.level, account.portfolio, account.orders.sums, share)


def check_held(account: Account, asset: str, amount: Decimal) -> None:
    if amount > (held := account.portfolio.collateral(asset)):
        raise Refusal(
            Code.NOT_COVERED,
            "House rules 6",
            _("{account} holds {available} {asset}, which is less than {needed} {asset}."),
            _("Take no more than it holds."),
            account=account.code,
            asset=asset,
            needed=amount,
            available=held,
        )


def check_withdrawal(
    valuation: Valuation, account: Account, asset: str, amount: Decimal, *, no_short_sales: bool
) -> None:
    """`no_short_sales` says whether any of the account's trade accounts prohibits them."""
    portfolio, orders = account.portfolio, account.orders.sums
    if portfolio.debt > 0:
        message, remedy = _("{account} has a debt of {debt} RUB."), _("Pay the debt first.")
        raise Refusal(Code.IN_DEBT, "House rules 6", message, remedy, account=account.code, debt=portfolio.debt)
    check_held(account, asset, amount)
    instruments = valuation.published.instruments.values()
    if (
        account.is_fully_covered
        or (no_short_sales and any(each.base == asset for each in instruments))
        or (Flag.NO_UNSECURED_PURCHASES in account.flags and any(each.quote == asset for each in instruments))
    ):
        check_withdrawal_cover(valuation.today, account.code, asset, portfolio, orders, amount)
    elif (most := valuation.published.short_limits.get((account.code, asset))) is not None:
        check_withdrawal_cover(valuation.today, account.code, asset, portfolio, orders, amount, most)
    after = portfolio.copy()
    accumulate(after.balances, Slot(Book.COLLATERAL, asset), -amount)
    check_withdrawal_limit(valuation, account.code, portfolio, after, orders)
