"""A whole supposition, from its terms to every level's limits before and after."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from clearing.commands.lookups import bad_terms, not_found
from clearing.models import Order, SettlementAccount, TradeAccount
from clearing.queries.accounts import in_tree_order
from clearing.queries.market import Present
from clearing.queries.scope import visible
from clearing.rules.accounts import Account
from clearing.rules.legs import Deal
from clearing.rules.meeting_calls import Exposure, exposures, payments_to_meet
from clearing.rules.phrases import Amount
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Caller
from clearing.rules.shocks import PriceMove, price_moves
from clearing.rules.single_limit import Workings, single_limit
from clearing.rules.wording import gettext_noop as _
from portal.what_if import steps
from portal.what_if.publishing import publish
from portal.what_if.sandbox import Sandbox
from portal.what_if.terms import SupposedCollateral, SupposedTrade, Supposition
from portal.what_if.tomorrow import Tomorrow, tomorrow

MOST_BENEATH = 20
# Each check of a trade or a movement values every asset on every date, so their product is bounded too.
MOST_DATES = 1000
MOST_VALUED = 250_000


class Limits(NamedTuple):
    """The Single Limit and the planned one, each with its workings."""

    limit: Decimal
    planned_limit: Decimal
    current: Workings
    planned: Workings


class LevelOutcome(NamedTuple):
    """`tomorrow` follows from `after`. A level that is not controlled refuses nothing."""

    account: str
    name: str
    level: int
    is_controlled: bool
    before: Limits
    after: Limits
    tomorrow: Tomorrow


class Outlook(NamedTuple):
    """While the Single Limit is not negative, the `price_moves` that would make it so.

    Once it is, the `payments` and the closing trades of the `exposures` that would each bring it to zero.
    """

    price_moves: list[PriceMove]
    payments: dict[str, Decimal]
    exposures: list[Exposure]


class TradeVerdict(NamedTuple):
    terms: SupposedTrade  # with what was left out filled in
    refusal: Refusal | None
    deal: Deal | None = None  # none if it was not counted


class CollateralVerdict(NamedTuple):
    terms: SupposedCollateral
    refusal: Refusal | None
    is_counted: bool


class Outcome(NamedTuple):
    at: datetime
    account: str
    levels: list[LevelOutcome]
    is_partial: bool  # an account that the caller does not see would be checked too
    trades: list[TradeVerdict]
    collateral: list[CollateralVerdict]
    cancelled: list[Order]
    outlook: Outlook

    @property
    def own(self) -> LevelOutcome:
        return next(each for each in self.levels if each.account == self.account)


def account_asked(caller: Caller, code: str) -> SettlementAccount:
    """With no code, the caller's first open one of the highest level, its own before its clients'."""
    rows = visible(SettlementAccount, caller)
    if code:
        found = rows.filter(code=code).first()
    else:
        rows = rows.filter(is_closed=False).order_by("level", "code")
        found = rows.filter(level=1, purpose=SettlementAccount.Purpose.OWN).first() or rows.first()
    if found is None:
        raise not_found(code) if code else bad_terms("CR 6.1", _("You have no open account."), _("Have one opened."))
    return found


def accounts_beneath(caller: Caller, code: str) -> list[SettlementAccount]:
    """The first few, level 2 before level 3."""
    rows = visible(SettlementAccount, caller).filter(Q(parent=code) | Q(parent__parent=code), is_closed=False)
    return list(rows.order_by("level", "code")[:MOST_BENEATH])


def first_trade_account(caller: Caller, code: str) -> str | None:
    rows = visible(TradeAccount, caller).filter(account=code, is_closed=False)
    return rows.order_by("code").values_list("code", flat=True).first()


def work_out(present: Present, caller: Caller, supposed: Supposition) -> Outcome:
    """Call it within `one_view`. A trade or a movement gets a verdict; whatever else is wrong is raised."""
    code = account_asked(caller, supposed.account).code
    _check_size(supposed)
    trades = _on_trade_accounts(caller, code, supposed.trades)
    collateral = [each.model_copy(update={"account": each.account or code}) for each in supposed.collateral]
    named = {code, *(each.account for each in collateral), *(each.code for each in accounts_beneath(caller, code))}
    books = Sandbox(present, caller, named, {each.trade_account for each in trades})
    account = books.seen_account(code)
    shown = [books.seen_account(row.code) for row in in_tree_order(books.seen.values())]
    is_partial = bool(trades) and books.is_partial(code)
    before = [_limits(books, each) for each in shown]

    steps.count_positions(books, account, supposed.positions, alone=supposed.replace)
    skip = supposed.skip_refused
    moved = {at: _move(books, each, skip) for at, each in enumerate(collateral) if each.amount >= 0}
    traded = [_trade(books, each, skip) for each in trades]
    moved |= {at: _move(books, each, skip) for at, each in enumerate(collateral) if each.amount < 0}
    cancelled = publish(books, supposed.shocks) if supposed.shocks else []

    mornings = tomorrow(books, shown, [code] if supposed.replace else [])
    levels = [
        LevelOutcome(
            each.code,
            books.seen[each.code].name,
            each.level,
            each.is_limit_controlled,
            was,
            _limits(books, each),
            mornings[each.code],
        )
        for each, was in zip(shown, before, strict=True)
    ]
    verdicts = [moved[at] for at in sorted(moved)]
    return Outcome(books.now, code, levels, is_partial, traded, verdicts, cancelled, _outlook(books, account))


def _check_size(supposed: Supposition) -> None:
    dates = len({(each.asset, each.date) for each in supposed.positions if each.date})
    most = min(MOST_DATES, MOST_VALUED // max(len(supposed.trades) + len(supposed.collateral), 1))
    if dates > most:
        message = _("The positions have {dates} pairs of an asset and a value date; at most {most} can be worked out.")
        remedy = _("Put near dates together, or try fewer trades at once.")
        raise bad_terms("House rules 5", message, remedy, dates=Amount(dates, 0), most=Amount(most, 0))


def _on_trade_accounts(caller: Caller, code: str, trades: Sequence[SupposedTrade]) -> list[SupposedTrade]:
    if all(each.trade_account for each in trades):
        return list(trades)
    if (first := first_trade_account(caller, code)) is None:
        message, remedy = _("{account} has no trade account."), _("Name one for each trade, or have one opened.")
        raise bad_terms("CR 6.1", message, remedy, account=code)
    return [each.model_copy(update={"trade_account": each.trade_account or first}) for each in trades]


def _trade(books: Sandbox, trade: SupposedTrade, skip_refused: bool) -> TradeVerdict:
    try:
        intent = steps.intent_of(books, trade)
        trade = trade.model_copy(update={"price": intent.price, "client": intent.client})
        refusal = steps.refusal_of(lambda: intent.check(books))
        if refusal and skip_refused:
            return TradeVerdict(trade, refusal)
        if repo := steps.valued(books, intent).repo:
            trade = trade.model_copy(
                update={"lots": Decimal(repo.lots), "value": repo.value, "discount": repo.discount}
            )
        return TradeVerdict(trade, refusal, steps.count_trade(books, intent, stays_open=trade.stays_open))
    except Refusal as unvalued:
        return TradeVerdict(trade, unvalued)


def _move(books: Sandbox, movement: SupposedCollateral, skip_refused: bool) -> CollateralVerdict:
    try:
        terms = books.seen_account(movement.account), movement.asset, movement.amount
        refusal = steps.refusal_of(lambda: steps.check_movement(books, *terms))
        if is_counted := not (refusal and skip_refused):
            steps.count_movement(books, *terms)
        return CollateralVerdict(movement, refusal, is_counted)
    except Refusal as unvalued:
        return CollateralVerdict(movement, unvalued, False)


def _limits(books: Sandbox, account: Account) -> Limits:
    current = single_limit(books.valuation, account.portfolio)
    planned = single_limit(books.valuation, account.portfolio, account.orders.sums)
    return Limits(current.limit, planned.limit, current, planned)


def _outlook(books: Sandbox, account: Account) -> Outlook:
    valuation, portfolio = books.valuation, account.portfolio
    if single_limit(valuation, portfolio).limit >= 0:
        return Outlook(price_moves(valuation, portfolio), {}, [])
    return Outlook([], payments_to_meet(valuation, portfolio), exposures(valuation, books.now, account))
