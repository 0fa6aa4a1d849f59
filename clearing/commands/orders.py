"""An order's life in the register: entered, traded or ended. Every trading mode goes through these."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.path.numbers import Series
from clearing.commands.trades import against_deposits, register_trade
from clearing.models import Mode, OpenOrderSums, Order, Trade
from clearing.queries import changes
from clearing.queries.footprints import footprint_of
from clearing.queries.orders import open_at, overdue_at
from clearing.reactions import Reaction
from clearing.rules.open_orders import Footprint
from clearing.rules.roles import Power

order_cancelled: Reaction[[Books, Order]] = Reaction()
# With the maker's trade and the taker's.
concluded: Reaction[[Books, Trade, Trade]] = Reaction()
republished: Reaction[[Books]] = Reaction()


def open_orders(books: Books, *selected: Q) -> list[Order]:
    """Newest first, with their accounts loaded. The caller holds their members' locks."""
    orders = books.track(Order.objects.filter(open_at(books.now), *selected))
    books.load(Needs(accounts={order.account_id for order in orders}))
    return [order for order in orders if order.status == Order.Status.OPEN]


def rest(books: Books, order: Order, footprint: Footprint) -> None:
    """From now on it counts in the planned limit of every level (CR 10.11.2)."""
    books.count_order(order, footprint)
    _save(books, order)
    _tell_counterparty(books, order)


class Fill(NamedTuple):
    """What one maker's order gives a taker's."""

    maker: Order
    lots: int
    price: Decimal


def match(books: Books, resting: Order, incoming: Order) -> Trade:
    """Returns the incoming order's trade."""
    release(books, resting)
    [made] = trade(books, incoming, [Fill(resting, resting.lots, resting.price)])
    _tell_counterparty(books, resting)
    return made


def release(books: Books, order: Order) -> None:
    """A resting order stops counting in the planned limit."""
    books.count_order(order, footprint_of(books.valuation, order), -1)


def trade(books: Books, taker: Order, fills: Sequence[Fill]) -> list[Trade]:
    """The house becomes the other side of each (CR 10.16, 10.17). What is left of any of the orders lapses.

    None of them may still count in a planned limit. Returns the taker's trades.
    """
    trades = [conclude(books, taker, fill) for fill in fills]
    for order in (*(fill.maker for fill in fills), taker):
        _end(books, order, Order.Reason.LAPSED)
    return trades


def conclude(books: Books, taker: Order, fill: Fill) -> Trade:
    """One match, of orders that do not count in a planned limit just now. Returns the taker's trade."""
    match, number = books.numbers.draw(Series.TRADE), books.numbers.draw(Series.TRADE)
    made, makers = register_trade(books, fill.maker, fill.lots, fill.price, match, match, fill.maker.rate)
    taken, takers = register_trade(books, taker, fill.lots, fill.price, number, match, fill.maker.rate)
    lines = makers + takers
    books.post(lines + against_deposits(books, lines) if made.is_deposit or taken.is_deposit else lines)
    concluded(books, made, taken)
    return taken


def carry_on(books: Books, order: Order, footprint: Footprint | None = None) -> None:
    """After `release` and a change: what is left of it counts again or, if nothing is, it ends.

    Lots that were dropped have left their reason on it.
    """
    if order.left:
        rest(books, order, footprint or footprint_of(books.valuation, order))
    else:
        _end(books, order, order.reason)


def _end(books: Books, order: Order, reason: str) -> None:
    order.status, order.reason, order.ended_at = Order.Status.TRADED, "", books.now
    if order.filled < order.lots:
        order.status, order.reason = Order.Status.CANCELLED, reason
    _save(books, order)


def withdraw(books: Books, order: Order, reason: Order.Reason = Order.Reason.WITHDRAWN) -> None:
    """At its member's wish. Lots that are with a provider for its last look wait for the answer (TR 1.9.10)."""
    if not order.held:
        cancel(books, [order], reason)
        return
    release(books, order)
    order.dropped, order.shown = order.lots - order.filled - order.held, 0
    order.rest, order.reason = Order.Rest.CANCEL, reason
    carry_on(books, order)


def cancel(books: Books, orders: Iterable[Order], reason: Order.Reason) -> None:
    """Their accounts' sums must stand on the current parameters: `resum` comes first if those changed."""
    for order in orders:
        if order.status == Order.Status.OPEN:  # an earlier one may have taken it along
            release(books, order)
            order.status, order.reason, order.ended_at = Order.Status.CANCELLED, reason, books.now
            _save(books, order)
            _tell_counterparty(books, order)
            order_cancelled(books, order)


def resum(books: Books) -> list[Order]:
    """Values every open order afresh, on what has just been published. Returns those still open.

    One whose value dates have moved is cancelled: its price was given, and checked, for the old ones.
    """
    books.republish()
    republished(books)
    orders = open_orders(books)
    # A fee account may have sums and no order of its own.
    summed = OpenOrderSums.objects.exclude(sums=[]).values_list("account", flat=True)
    books.clear_order_sums({*summed, *(order.account_id for order in orders)})
    misdated = []
    for order in orders:
        dates = books.valuation.value_dates(books.published.instruments[order.instrument_id])
        if dates != order.dates or not books.published.is_settlement_day(books.today):
            misdated.append(order)
        books.count_order(order, footprint_of(books.valuation, order))
    cancel(books, misdated, Order.Reason.CALENDAR)
    return [order for order in orders if order.status == Order.Status.OPEN]


class ExpireOrders(Command):
    """Writes down what is already so: an order stopped counting at its deadline (CR 10.6.1)."""

    power = Power.AUTOMATE
    is_market_wide = True

    def apply(self, books: Books) -> Result:
        orders = books.track(Order.objects.filter(overdue_at(books.now)))
        for order in orders:
            order.status, order.ended_at = Order.Status.EXPIRED, order.expires_at
            _save(books, order)
            _tell_counterparty(books, order)
        return {"expired": len(orders)}


def _save(books: Books, order: Order) -> None:
    books.save_order(order)
    books.outbox.tell_members(changes.offer(order), order.member_id, order.trading_member_id)


def _tell_counterparty(books: Books, order: Order) -> None:
    if order.mode == Mode.CCP:
        books.outbox.tell_members(changes.incoming(order), order.counterparty_id)
