"""Closing an account's positions against the other members' own accounts (OPS, Mandatory closing; RM 22)."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import Field

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.lookups import bad_terms, check_amount, own_account
from clearing.commands.notices import News, notify, tell_member_and_operator
from clearing.commands.path.ledger import Line
from clearing.commands.path.numbers import Series
from clearing.commands.path.terms import CodeOf, Figure
from clearing.models import BalancingTrade, Cause, Notice
from clearing.queries import changes
from clearing.queries.audit import AUDITS
from clearing.queries.balancing import (
    audit_balancing,
    fit_to_take,
    has_defaulted,
    own_accounts_of_others,
    proposed_trades,
)
from clearing.rules.accounts import Account
from clearing.rules.balancing import Balancing, after, balancing, closable, other_sides, share_out
from clearing.rules.closing_checks import CLAUSE, check_closable, check_not_harmed, check_within_position
from clearing.rules.closing_trades import close_out_trades
from clearing.rules.instruments import Side
from clearing.rules.money import ZERO, as_text
from clearing.rules.phrases import Amount
from clearing.rules.portfolio import Book, Slot
from clearing.rules.refusals import Code, Refusal
from clearing.rules.roles import Power
from clearing.rules.single_limit import single_limit
from clearing.rules.wording import gettext_noop as _

AUDITS.append(audit_balancing)

PAGE = "/balancing-trades/"
_NEWS = {
    Side.BUY: News(
        Notice.Kind.BALANCING,
        _(
            "The clearing house made a balancing trade on {account}: it buys {quantity} {asset} at {price} "
            "and pays {value} RUB on {date}. There is no fee."
        ),
        _("Balancing trade: {account} buys {quantity} {asset}"),
        page=PAGE,
    ),
    Side.SELL: News(
        Notice.Kind.BALANCING,
        _(
            "The clearing house made a balancing trade on {account}: it sells {quantity} {asset} at {price} "
            "and receives {value} RUB on {date}. There is no fee."
        ),
        _("Balancing trade: {account} sells {quantity} {asset}"),
        page=PAGE,
    ),
}


class BalanceAccount(Command):
    """Closes positions of an account that is in mandatory closing, or whose member is in default.

    `quantities` says how much of each asset, without a sign. With none, it makes the trades that are proposed.
    It is refused if any of the `prices` that are given is no longer the balancing price.
    """

    power = Power.OPERATE

    account: CodeOf
    quantities: dict[CodeOf, Figure] = Field(default_factory=dict)
    prices: dict[CodeOf, Figure] = Field(default_factory=dict)

    def state_needs(self, needs: Needs) -> None:
        needs.whole_market = True

    def apply(self, books: Books) -> Result:
        account = own_account(books, self.account)
        trades, takers = self.check(books, account, _others(books, account))
        made = _balance(books, account, trades, takers, BalancingTrade.Reason.CLOSING)
        limit = single_limit(books.valuation, account.portfolio).limit
        return {"trades": [each.number for each in made], "limit": as_text(limit)}

    def check(
        self, books: Books, account: Account, others: Mapping[str, Account]
    ) -> tuple[list[Balancing], dict[str, Account]]:
        """Gives the trades and who takes them. A defaulter's limit may fall; no one else's, below zero."""
        valuation, is_defaulted = books.valuation, has_defaulted(books.present, account)
        check_closable(account, books.now, is_defaulted=is_defaulted)
        trades = self.trades(books, account)
        for each in trades:
            if self.prices.get(each.asset, each.price) != each.price:
                message = _("The balancing price of {asset} is now {price}, so nothing was traded.")
                remedy = _("Review the trades again.")
                raise Refusal(Code.NOT_OPEN, "RM 22.1", message, remedy, asset=each.asset, price=each.price)
        if not is_defaulted:
            now, then = (single_limit(valuation, after(account.portfolio, *made)).limit for made in ((), trades))
            check_not_harmed(account.code, now, then, _("Close other positions, or hold an auction."))
        _check_some(takers := fit_to_take(books.present, others, trades))
        for taken in share_out(valuation, trades, {code: each.portfolio for code, each in takers.items()}):
            check_not_harmed(taken.account, taken.limit, taken.limit_after, _("Close less, or hold an auction."))
        return trades, takers

    def trades(self, books: Books, account: Account) -> list[Balancing]:
        positions, trades = closable(books.valuation, account), []
        for asset, quantity in sorted(self.quantities.items()):
            check_amount(books, asset, quantity)
            check_within_position(account, asset, quantity, abs(positions[asset].held) if asset in positions else ZERO)
            trades.append(balancing(books.valuation, positions[asset], quantity))
        if not (trades := trades or proposed_trades(books.present, account)):
            message = _("No balancing trade would help {account}.")
            remedy = _("Hold an auction, name the quantities yourself, or declare a default.")
            raise bad_terms(CLAUSE, message, remedy, account=account.code)
        return trades


def flatten(books: Books, account: Account) -> list[BalancingTrade]:
    """For close-out: brings each of a level-1 account's positions to zero, date by date. Returns its sides.

    No limit is checked, and if no account is fit to take them, those of any member that is not in default do.
    An asset with no parameters has no price, and stays.
    """
    if not (trades := close_out_trades(books.valuation, account.portfolio)):
        return []
    others = _others(books, account)
    _check_some(others)
    takers = fit_to_take(books.present, others, trades) or others
    return _balance(books, account, trades, takers, BalancingTrade.Reason.CLOSE_OUT)


def _others(books: Books, account: Account) -> dict[str, Account]:
    books.hold_market()
    codes = own_accounts_of_others(account.member)
    books.load(Needs(accounts=set(codes)))
    return {code: books.lineage(code)[0] for code in codes}


def _check_some(takers: Mapping[str, Account]) -> None:
    if not takers:
        message = _("No other member has an own account that could take a balancing trade.")
        raise Refusal(Code.NOT_ADMITTED, "RM 22.1", message, _("Admit or restore a member that can take it."))


def _balance(
    books: Books,
    account: Account,
    trades: Sequence[Balancing],
    takers: Mapping[str, Account],
    reason: BalancingTrade.Reason,
) -> list[BalancingTrade]:
    """Each trade is one entry among members alone, so the house stays flat."""
    portfolios, made = {code: each.portfolio for code, each in takers.items()}, []
    for terms in trades:
        shares = other_sides(books.valuation, terms, portfolios, is_close_out=reason == BalancingTrade.Reason.CLOSE_OUT)
        closed, lines = _register(books, account, terms, reason)
        for code, share in shares.items():
            lines += _register(books, takers[code], share, BalancingTrade.Reason.OTHER_SIDE, closed.number)[1]
        books.post(lines)
        made.append(closed)
    return made


def _register(
    books: Books, account: Account, terms: Balancing, reason: BalancingTrade.Reason, match: int | None = None
) -> tuple[BalancingTrade, list[Line]]:
    number, side = books.numbers.draw(Series.BALANCING_TRADE), Side.BUY if terms.quantity > 0 else Side.SELL
    trade = BalancingTrade.objects.create(
        number=number,
        match=match or number,
        at=books.now,
        trade_date=books.today,
        account_id=account.code,
        reason=reason,
        side=side.value,
        asset=terms.asset,
        quantity=abs(terms.quantity),
        price=terms.price,
        value=abs(terms.value),
        value_date=terms.value_date,
    )
    amounts: dict[str, Any] = {
        "quantity": Amount(trade.quantity, books.published.decimals[terms.asset]),
        "value": Amount(trade.value, 2),
    }
    notify(books, _NEWS[side], account, terms.asset, price=terms.price, date=terms.value_date, **amounts)
    tell_member_and_operator(books, account.member, changes.mention("balancing_trade", number))
    pool = books.market.open_pool(terms.value_date, books.published.lane_against_roubles(terms.asset))
    return trade, [
        Line(account, Slot(Book.OBLIGATIONS, asset, pool), amount, Cause.BALANCING, number)
        for asset, amount in terms.legs
    ]
