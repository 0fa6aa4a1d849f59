"""Trades, collateral and positions, judged by the commands' own checks and posted to a sandbox."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from clearing.commands.collateral import Allocate, level_1
from clearing.commands.lookups import bad_terms, check_amount, own_levels
from clearing.commands.outgoing import amount_to_take
from clearing.commands.path.ledger import Line
from clearing.commands.trades import register_trade
from clearing.models import Cause, Mode
from clearing.queries.footprints import deal_of, footprint_of
from clearing.rules.access import ALL_INSTRUMENTS, Access
from clearing.rules.accounts import Account
from clearing.rules.legs import Deal
from clearing.rules.money import ONE, ZERO, accumulate
from clearing.rules.portfolio import Book, Slot
from clearing.rules.price_band import Band, price_band
from clearing.rules.refusals import Refusal
from clearing.rules.roles import Caller
from clearing.rules.wording import gettext_noop as _
from otc.commands.entry import REPO_MODES, Admitted, Intent
from otc.rules.offers import check_dates, check_repo_terms, check_terms
from portal.what_if.sandbox import Sandbox
from portal.what_if.terms import SupposedPosition, SupposedTrade


def refusal_of(check: Callable[[], object]) -> Refusal | None:
    try:
        check()
    except Refusal as refusal:
        return refusal
    return None


def band_of(books: Sandbox, code: str) -> Band:
    instrument = check_terms(books.published, code, ONE, None)
    return price_band(books.valuation, instrument, check_dates(books.valuation, instrument))


def as_dealer(books: Sandbox, trade_account: str, access: Access) -> Caller:
    """Whoever sees an account may ask, as if a dealer of its clearing member. The caller's own deal cap stands."""
    member = own_levels(books, trade_account)[0].account.member
    granted = frozenset({(access.value, ALL_INSTRUMENTS)})
    return replace(books.caller, member=books.caller.member and member, access=granted)


def intent_of(books: Sandbox, trade: SupposedTrade) -> Intent:
    accounts = [level.account for level in own_levels(books, trade.trade_account)]
    access = Access.SUPPLIER if books.members[accounts[0].member].is_provider else Access.OFFERS
    kept_for = next(filter(None, (books.seen[each.code].client_code for each in accounts)), "")
    price = band_of(books, trade.instrument).fair if trade.price is None else trade.price
    terms = trade.trade_account, trade.instrument, trade.side, trade.lots or ZERO, price
    sender = as_dealer(books, trade.trade_account, access)
    return Intent(
        sender, Mode.CCP, access, *terms, client=trade.client or kept_for, value=trade.value, discount=trade.discount
    )


def valued(books: Sandbox, intent: Intent) -> Admitted:
    """Its terms, past only those checks without which it has no value."""
    instrument = check_terms(
        books.published, intent.instrument, None if intent.is_by_value else intent.lots, intent.price
    )
    check_repo_terms(instrument, intent.value, intent.discount, takes_repo=intent.mode in REPO_MODES)
    dates, deadline = check_dates(books.valuation, instrument), books.published.timetable.end_of(books.today)
    repo = intent.repo_terms(books, instrument, dates) if instrument.is_repo else None
    return Admitted(own_levels(books, intent.trade_account), instrument, dates, deadline, repo)


def count_trade(
    books: Sandbox, intent: Intent, *, stays_open: bool = False, fills: Sequence[tuple[Decimal, int]] | None = None
) -> Deal:
    """Whether or not it would pass. It is refused only if it cannot be valued. Each of `fills` is a price and lots."""
    order = intent.order(books, valued(books, intent), "")
    if stays_open:
        books.count_order(order, footprint_of(books.valuation, order))
        books.offers.append(order)
    else:
        for price, lots in [(order.price, order.lots)] if fills is None else fills:
            books.post(register_trade(books, order, lots, price, 0, 0, order.rate)[1])
    return deal_of(books.valuation, order, order.lots)


def check_movement(books: Sandbox, account: Account, asset: str, amount: Decimal) -> None:
    """As a deposit, a return or an allocation, whichever its level and its sign make it."""
    if account.level > 1:
        Allocate(account=account.code, asset=asset, amount=amount).check(books)
        return
    level_1(books, account.code)
    check_amount(books, asset, abs(amount))
    if amount < 0:
        amount_to_take(books, account, asset, -amount)


def count_movement(books: Sandbox, account: Account, asset: str, amount: Decimal) -> None:
    check_amount(books, asset, abs(amount))
    books.post([Line(account, Slot(Book.COLLATERAL, asset), amount, Cause.DEPOSIT)])


def count_positions(books: Sandbox, account: Account, positions: Sequence[SupposedPosition], *, alone: bool) -> None:
    """What has a date is recorded on every level above too, as a trade is. A debt and open offers are not replaced."""
    changes: dict[Slot, Decimal] = {}
    if alone:
        changes = {slot: -amount for slot, amount in account.portfolio.balances.items() if slot.book is not Book.DEBT}
    for each in (each for each in positions if each.amount):
        check_amount(books, each.asset, abs(each.amount))
        if not books.published.is_priced(each.asset) and (each.date or each.amount < 0):
            message, remedy = _("{asset} has no risk parameters yet, so it cannot be due."), _("Leave it out.")
            raise bad_terms("House rules 4", message, remedy, asset=each.asset)
        accumulate(changes, _slot(books, each.asset, each.date), each.amount)
    lineage = books.lineage(account.code)
    for slot, amount in changes.items():
        books.post([Line(each, slot, amount, Cause.TRADE) for each in (lineage if slot.pool else lineage[:1])])


def _slot(books: Sandbox, asset: str, day: date | None) -> Slot:
    return Slot(Book.OBLIGATIONS, asset, books.market.open_pool(day)) if day else Slot(Book.COLLATERAL, asset)
