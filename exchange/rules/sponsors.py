"""The limits that a member sets on the logins of clients whom it lets send orders themselves (TR 1.25.5)."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.money import round_ratio, round_to
from clearing.rules.phrases import Amount, Phrase
from clearing.rules.refusals import Code, Refusal
from clearing.rules.wording import gettext_noop as _
from exchange.rules.prices import deviation

CLAUSE = "TR 1.25.5"


@dataclass(frozen=True)
class SponsorLimits:
    """Of one login, or of a group whose sums count together. What is None or empty is not limited. Values are RUB."""

    code: str
    logins: Collection[str]
    modes: Collection[str] = ()
    assets: Collection[str] = ()
    trade_accounts: Collection[str] = ()
    price_variance: Decimal | None = None
    order_lots: int | None = None
    order_value: Decimal | None = None
    market_lots: int | None = None
    market_value: Decimal | None = None
    day_orders: int | None = None
    day_value: Decimal | None = None
    position: Decimal | None = None
    net_value: Decimal | None = None
    actions_a_second: int | None = None

    @property
    def counts_the_day(self) -> bool:
        return any(each is not None for each in (self.day_orders, self.day_value, self.position, self.net_value))


class Instruction(NamedTuple):
    mode: str
    asset: str
    trade_account: str
    lots: int
    value: Decimal
    price: Decimal | None  # none for a market order
    current_price: Decimal | None


class DayTotals(NamedTuple):
    """The group's day with the new order, if it and every open order of its side traded. Plus is that side."""

    orders: int
    value: Decimal
    position: Decimal
    net_value: Decimal


def check_instruction(limits: SponsorLimits, order: Instruction, day: DayTotals | None) -> None:
    for named, allowed in (
        (order.mode, limits.modes),
        (order.asset, limits.assets),
        (order.trade_account, limits.trade_accounts),
    ):
        if allowed and named not in allowed:
            message, remedy = _("The limits {limits} do not allow {code}."), _("They allow {allowed}.")
            raise Refusal(
                Code.SPONSOR_LIMIT, CLAUSE, message, remedy, limits=limits.code, code=named, allowed=", ".join(allowed)
            )
    for what, needed, most in _measures(limits, order, day):
        check_within(limits, what, needed, most)


def check_within(limits: SponsorLimits, what: str, needed: Decimal | int, most: Decimal | int | None) -> None:
    if most is not None and needed > most:
        raise Refusal(
            Code.SPONSOR_LIMIT,
            CLAUSE,
            _("{what}: {needed}, and the limits {limits} allow {available}."),
            _("Keep within it, or ask your member's administrator to raise it."),
            what=Phrase(what),
            limits=limits.code,
            needed=Amount(needed),
            available=Amount(most),
        )


def _measures(
    limits: SponsorLimits, order: Instruction, day: DayTotals | None
) -> Iterator[tuple[str, Decimal | int, Decimal | int | None]]:
    if order.price is None:
        yield _("Lots in a market order"), order.lots, limits.market_lots
        yield _("Value of a market order, RUB"), order.value, limits.market_value
    elif order.current_price:
        away = round_ratio(deviation(order.price, order.current_price), 4)
        yield _("Distance from the current price, %"), away, limits.price_variance
    yield _("Lots in an order"), order.lots, limits.order_lots
    yield _("Value of an order, RUB"), order.value, limits.order_value
    if day:
        yield _("Orders in a day"), day.orders, limits.day_orders
        yield _("Value of a day's orders, RUB"), day.value, limits.day_value
        yield _("Position in one asset"), day.position, limits.position
        yield _("Net position, RUB"), round_to(day.net_value, 2), limits.net_value
