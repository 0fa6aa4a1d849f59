"""A REPO before it is sent: its terms as the house would fix them, both legs, and the limits that it would leave."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from clearing.commands.lookups import bad_terms
from clearing.rules.calendars import ValueDates
from clearing.rules.instruments import Specification
from clearing.rules.legs import Leg
from clearing.rules.market import Valuation
from clearing.rules.money import ZERO
from clearing.rules.price_band import Band, price_band
from clearing.rules.refusals import Refusal
from clearing.rules.repo import discount_reach, last_day_of, settlement_price
from clearing.rules.wording import gettext_noop as _
from exchange.queries.repo import day_terms
from otc.commands.entry import Intent
from portal.what_if.sandbox import Sandbox
from portal.what_if.steps import count_trade
from portal.what_if.tickets import Effect, Tried, try_offer


class RepoDay(NamedTuple):
    """What holds today for any deal in an instrument. Prices are in RUB for one security.

    The book trades at `book_price` and `book_discount`. A negotiated discount is within ± `most_discount`.
    An open REPO is extended from its `far_date` a day at a time, until it is called or reaches its `last_date`.
    """

    near_date: date
    far_date: date
    days: int
    band: Band
    settlement_price: Decimal
    book_price: Decimal
    book_discount: Decimal
    most_discount: Decimal
    last_date: date | None


class RepoLeg(NamedTuple):
    """What the account gets: securities, and RUB."""

    date: date
    quantity: Decimal
    amount: Decimal


class RepoDeal(NamedTuple):
    """`interest` is signed for the account, as is the `income` that a bond is known to pay meanwhile."""

    lots: int
    rate: Decimal
    days: int
    unit_price: Decimal
    discount: Decimal
    value: Decimal
    buyback: Decimal
    interest: Decimal
    fee: Decimal
    legs: list[RepoLeg]
    income: Sequence[Leg]


class TriedRepo(NamedTuple):
    """It has no `deal` until it has a size, or if its terms cannot be worked out."""

    deal: RepoDeal | None
    refusal: Refusal | None
    effects: Sequence[Effect]
    largest_lots: int | None
    is_partial: bool


def repo_day(valuation: Valuation, instrument: Specification, dates: ValueDates) -> RepoDay:
    assert dates.far
    return RepoDay(
        *(dates.near, dates.far, (dates.far - dates.near).days, price_band(valuation, instrument, dates)),
        settlement_price(valuation, instrument, dates.near),
        *day_terms(valuation, instrument, dates.near),
        discount_reach(valuation.published.risk(instrument.base).rates[0]),
        last_day_of(valuation.published, instrument, valuation.today) if instrument.is_open_repo else None,
    )


def try_repo(books: Sandbox, intent: Intent, counter: Intent | None = None) -> TriedRepo:
    """A complex deal has its `counter` side too, and then no largest size."""
    tried = try_offer(books, intent, seeks=counter is None)
    if not (deal := _deal_of(tried)):
        return TriedRepo(None, tried.refusal, (), None, tried.is_partial)
    if counter is None:
        return TriedRepo(deal, tried.refusal, tried.effects, tried.largest.lots, tried.is_partial)
    if (intent.trade_account, intent.client) == (counter.trade_account, counter.client):
        remedy = _("Give two of one member's trade accounts, or two of its clients.")
        refusal = bad_terms("OPS", _("These cannot be the sides of a complex deal."), remedy)
        return TriedRepo(deal, refusal, (), None, tried.is_partial)
    intent.price = counter.price = deal.rate
    others = []
    # The second side is checked with the first open, and leaves its limits with the first traded.
    for stays_open in (True, False):
        with books.for_a_moment():
            count_trade(books, intent, stays_open=stays_open)
            others.append(try_offer(books, counter, seeks=False))
    checked, traded = others
    effects = {each.account: each for each in tried.effects}
    for each in traded.effects:
        effects[each.account] = effects.get(each.account, each)._replace(once_traded=each.once_traded)
    at_once = [each._replace(planned_limit=each.once_traded) for each in effects.values()]
    return TriedRepo(deal, tried.refusal or checked.refusal, at_once, None, tried.is_partial or traded.is_partial)


def _deal_of(tried: Tried) -> RepoDeal | None:
    if not (tried.deal and tried.repo and tried.price is not None):
        return None
    lots, unit_price, value, discount = tried.repo
    held, paid = tried.deal.legs[::2], tried.deal.legs[1::2]
    near, far = legs = [
        RepoLeg(cash.date, each.amount + ZERO, cash.amount) for each, cash in zip(held, paid, strict=True)
    ]
    figures = unit_price, discount, value, abs(far.amount), near.amount + far.amount, tried.deal.fee
    return RepoDeal(lots, tried.price, (far.date - near.date).days, *figures, legs, tried.deal.income)
