"""A REPO book's terms for the day, and the register of offers that deposits make (TR 1.19.11)."""

from collections.abc import Collection, Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from clearing.models import CorporateAction, Mode, Order, Trade
from clearing.models.orders import OF_REPO
from clearing.queries.legs import other_sides
from clearing.queries.scope import visible
from clearing.rules.instruments import Specification
from clearing.rules.market import Valuation
from clearing.rules.repo import book_price
from clearing.rules.roles import Caller


def day_terms(
    valuation: Valuation, instrument: Specification, near: date, unsaved: Iterable[Order] = ()
) -> tuple[Decimal, Decimal]:
    """The price of one security, and the discount. The day's first order fixes them, unless a split comes after it."""
    for order in unsaved:
        if order.mode == Mode.BOOK and order.trade_date == valuation.today and (terms := order.repo_terms):
            return terms.unit_price, terms.discount
    split = CorporateAction.objects.filter(asset=instrument.base, at__gt=OuterRef("at")).exclude(ratio=1)
    today = Order.objects.filter(
        mode=Mode.BOOK, rate__isnull=False, instrument=instrument.code, trade_date=valuation.today
    )
    last = today.annotate(is_stale=Exists(split)).first()
    if last and not last.is_stale and last.reason != Order.Reason.CORPORATE and (terms := last.repo_terms):
        return terms.unit_price, terms.discount
    return book_price(valuation, instrument, near)


class DepositOffer(NamedTuple):
    """The house's offer of a deposit, which its REPO with the borrower backs. Only the house sees the borrower."""

    number: int
    at: datetime
    order: int
    repo: int  # the match
    member: str
    trade_account: str
    client: str
    login: str
    reference: str
    instrument: str
    amount: Decimal
    rate: Decimal
    near_date: date
    far_date: date | None
    repayment: Decimal | None
    fee: Decimal
    status: str
    borrower: str
    borrowers_client: str


def deposits(caller: Caller) -> QuerySet[Trade]:
    return visible(Trade, caller).filter(OF_REPO, is_deposit=True)


def deposit_offers(caller: Caller, trades: Collection[Trade] | None = None) -> list[DepositOffer]:
    """Of those of the caller's `deposits`, or of all."""
    trades = list(deposits(caller)) if trades is None else trades
    borrowers = other_sides(trades) if caller.is_house else {}
    return [
        DepositOffer(
            *(each.number, each.at, each.order_id, each.match, each.member_id, each.trade_account_id, each.client),
            *(each.login, each.reference, each.instrument_id, each.value, each.price, each.near_date, each.far_date),
            *(each.far_value, each.fee, each.status),
            *((other.member_id, other.client) if (other := borrowers.get(each.number)) else ("", "")),
        )
        for each in trades
    ]
