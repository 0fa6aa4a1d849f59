"""One default as its reader may know it, for its page and the API."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from clearing.models import CloseOutSum, Default, SettlementAccount, Share
from clearing.queries.accounts import load_accounts
from clearing.queries.market import Present
from clearing.queries.resources import waterfall_of
from clearing.queries.scope import visible
from clearing.rules.balancing import after, position
from clearing.rules.closing_trades import close_out_trades
from clearing.rules.default_waterfall import Layer, collateral_value
from clearing.rules.money import RUB, ZERO
from clearing.rules.roles import Caller

Status = Default.Status


class ClosedAccount(NamedTuple):
    """`collateral` is at the central rates. A `close_out_sum` below zero is a deficit."""

    account: str
    purpose: SettlementAccount.Purpose
    collateral: Decimal
    result: Decimal
    close_out_sum: Decimal


class LayerFigures(NamedTuple):
    """Only the house is told what a layer `held`."""

    layer: Layer
    held: Decimal | None
    taken: Decimal
    returned: Decimal


class ShareFigures(NamedTuple):
    """The house's has no `member`, and a fund's no `account`."""

    layer: Layer
    member: str | None
    account: str | None
    held: Decimal
    taken: Decimal
    returned: Decimal


class DefaultCase(NamedTuple):
    """In RUB. A member gets its own accounts and shares, and the `reason` only of its own default.

    The house gets the next step's figures beforehand: `accounts` until the close-out, as they would be at today's
    prices, and then `layers`, `shares` and `uncovered` until the waterfall.
    """

    number: int
    member: str
    status: Default.Status
    reason: str
    decided_at: datetime | None
    closed_out_at: datetime | None
    completed_at: datetime | None
    loss: Decimal
    deficit: Decimal
    uncovered: Decimal
    recovered: Decimal
    accounts: list[ClosedAccount]
    layers: list[LayerFigures]
    shares: list[ShareFigures]


def default_case(present: Present, caller: Caller, default: Default) -> DefaultCase:
    sums = visible(CloseOutSum, caller).filter(default=default).select_related("account")
    case = DefaultCase(
        default.number,
        default.member_id,
        Status(default.status),
        default.reason if caller.acts_for(default.member_id) else "",
        default.decided_at,
        default.closed_out_at,
        default.completed_at,
        default.loss,
        default.deficit,
        default.still_uncovered,
        default.recovered,
        [_closed(each.account, each.collateral, each.amount) for each in sums],
        _layers(caller, default),
        [
            ShareFigures(Layer(each.layer), each.member_id, each.account_id, each.held, each.amount, each.returned)
            for each in visible(Share, caller).filter(default=default)
        ],
    )
    if caller.is_house and default.status in (Status.PROPOSED, Status.DECLARED):
        return case._replace(accounts=_as_if_closed(present, default.member_id))
    if caller.is_house and default.status == Status.CLOSED_OUT:
        return _as_if_applied(present, default, case)
    return case


def _closed(account: SettlementAccount, collateral: Decimal, amount: Decimal) -> ClosedAccount:
    purpose = SettlementAccount.Purpose(account.purpose)
    return ClosedAccount(account.code, purpose, collateral, amount - collateral, amount)


def _layers(caller: Caller, default: Default) -> list[LayerFigures]:
    returned = dict(default.shares.order_by().values_list("layer").annotate(Sum("returned")))
    return [
        LayerFigures(Layer(use.layer), use.held if caller.is_house else None, use.taken, returned.get(use.layer, ZERO))
        for use in default.layers.all()
    ]


def _as_if_closed(present: Present, member: str) -> list[ClosedAccount]:
    rows = list(SettlementAccount.objects.filter(member=member, level=1, is_closed=False))
    accounts, valuation, found = load_accounts(present, [row.code for row in rows]), present.valuation, []
    for row in rows:
        portfolio = accounts[row.code].portfolio
        flat = after(portfolio, *close_out_trades(valuation, portfolio))
        found.append(_closed(row, collateral_value(valuation, portfolio), position(flat, RUB)))
    return found


def _as_if_applied(present: Present, default: Default, case: DefaultCase) -> DefaultCase:
    waterfall = waterfall_of(present, default)
    return case._replace(
        uncovered=waterfall.uncovered,
        layers=[LayerFigures(layer, waterfall.held(layer), waterfall.taken(layer), ZERO) for layer in Layer],
        shares=[
            ShareFigures(layer, *bearer, waterfall.stakes[layer][bearer], amount, ZERO)
            for layer in Layer
            for bearer, amount in waterfall.shares[layer].items()
        ],
    )
