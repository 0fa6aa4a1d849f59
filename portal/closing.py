"""What the house proposes for an account in mandatory closing, and what that would do. For the house alone."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from clearing.models import TradeAccount
from clearing.queries.accounts import load_accounts
from clearing.queries.balancing import fit_to_take, has_defaulted, own_accounts_of_others, proposed_trades
from clearing.queries.market import Present
from clearing.rules.accounts import Account
from clearing.rules.balancing import Balancing, after, balancing, closable, open_positions, share_out
from clearing.rules.money import ZERO, round_to
from clearing.rules.single_limit import single_limit
from otc.rules.closing import EXPECTED_REACH, best_instrument, lots_for


class ClosingPosition(NamedTuple):
    """`quantity` is what the proposed balancing trade buys, or below zero sells; it is zero if none is.

    Such a trade is at `price` for `value_date`, and closes `most` at most: no cash-settled contract.
    `lots` of `instrument` are for an auction instead, where a better price is expected.
    """

    asset: str
    position: Decimal
    market_risk: Decimal
    quantity: Decimal
    price: Decimal | None
    value_date: date | None
    most: Decimal
    instrument: str | None
    lots: int


class OtherSide(NamedTuple):
    account: str
    asset: str
    quantity: Decimal
    limit: Decimal
    limit_after: Decimal


class ClosingProposal(NamedTuple):
    """Nothing may be done until `may_close`. `limit_after` is the Single Limit after the balancing trades."""

    account: str
    member: str
    may_close: bool
    is_defaulted: bool
    trade_account: str | None
    limit: Decimal
    limit_after: Decimal
    positions: list[ClosingPosition]
    other_sides: list[OtherSide]


def closing_proposal(present: Present, code: str) -> ClosingProposal:
    account, valuation = load_accounts(present, [code])[code], present.valuation
    is_defaulted = has_defaulted(present, account)
    may_close = is_defaulted or account.is_in_closing(present.now)
    trades, by_auction = proposed_trades(present, account), proposed_trades(present, account, EXPECTED_REACH)
    return ClosingProposal(
        code,
        account.member,
        may_close,
        is_defaulted,
        TradeAccount.objects.filter(account=code, is_closed=False).values_list("code", flat=True).first(),
        single_limit(valuation, account.portfolio).limit,
        single_limit(valuation, after(account.portfolio, *trades)).limit,
        _positions(present, account, trades, by_auction),
        _other_sides(present, account, trades),
    )


def _positions(
    present: Present, account: Account, trades: list[Balancing], by_auction: list[Balancing]
) -> list[ClosingPosition]:
    risks = {each.asset: each.market_risk for each in single_limit(present.valuation, account.portfolio).assets}
    proposed, auctioned = ({each.asset: each for each in some} for some in (trades, by_auction))
    found, positions = [], closable(present.valuation, account)
    for asset, held in open_positions(present.valuation, account.portfolio).items():
        trade, instrument = proposed.get(asset), best_instrument(present.valuation, account, asset)
        whole = balancing(present.valuation, each, abs(each.held)) if (each := positions.get(asset)) else None
        found.append(
            ClosingPosition(
                asset,
                held,
                round_to(risks[asset], 2),
                trade.quantity if trade else ZERO,
                whole.price if whole else None,
                whole.value_date if whole else None,
                abs(whole.quantity) if whole else ZERO,
                instrument.code if instrument else None,
                lots_for(instrument, auctioned[asset].quantity) if instrument and asset in auctioned else 0,
            )
        )
    return found


def _other_sides(present: Present, account: Account, trades: list[Balancing]) -> list[OtherSide]:
    takers = fit_to_take(present, load_accounts(present, own_accounts_of_others(account.member)), trades)
    portfolios = {code: each.portfolio for code, each in takers.items()}
    return [
        OtherSide(taken.account, each.asset, each.quantity, taken.limit, taken.limit_after)
        for taken in share_out(present.valuation, trades if takers else [], portfolios)
        for each in taken.trades
    ]
