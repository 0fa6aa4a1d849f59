"""An order's life in the register: entered, traded or ended. Every trading mode goes through these."""

from collections.abc import Iterable
from decimal import Decimal

from django.db.models import Q

from clearing.commands import Books, Command, Needs, Result
from clearing.commands.path.ledger import Line
from clearing.commands.path.numbers import Series
from clearing.models import Cause, Order, Trade
from clearing.models.orders import Terms
from clearing.queries import changes
from clearing.queries.footprints import deal_of, footprint_of
from clearing.queries.orders import open_at, overdue_at
from clearing.rules.money import RUB
from clearing.rules.open_orders import Footprint
from clearing.rules.portfolio import Book, Slot
from clearing.rules.roles import Power

_REPEATED = [field.attname for field in Terms._meta.fields if field.name not in ("number", "at")]


def open_orders(books: Books, *selected: Q) -> list[Order]:
    """Newest first, with their accounts loaded. The caller holds their members' locks."""
    orders = books.track(Order.objects.filter(open_at(books.now), *selected))
    books.load(Needs(accounts={order.account_id for order in orders}))
    return [order for order in orders if order.status == Order.Status.OPEN]


def rest(books: Books, order: Order, footprint: Footprint) -> None:
    """From now on it counts in the planned limit of every level (CR 10.11.2)."""
    books.count_order(order, footprint)
    _save(books, order)


def match(books: Books, resting: Order, incoming: Order) -> Trade:
    """The house becomes the other side of both (CR 10.16, 10.17). Returns the incoming order's trade."""
    books.count_order(resting, footprint_of(books.valuation, resting), -1)
    numbers = books.numbers.draw(Series.TRADE), books.numbers.draw(Series.TRADE)
    lines: list[Line] = []
    for order, number in zip((resting, incoming), numbers, strict=True):
        deal = deal_of(books.valuation, order)
        trade = Trade(
            number=number,
            match=numbers[0],
            at=books.now,
            order_id=order.number,
            rate=deal.rate,
            value=abs(deal.legs[1].amount),
            far_value=abs(deal.legs[3].amount) if order.far_date else None,
            fee=deal.fee,
            **{name: getattr(order, name) for name in _REPEATED},
        )
        today = books.market.open_pool(books.today)
        due: list[tuple[Slot, Decimal, Cause]] = [
            (Slot(Book.OBLIGATIONS, asset, books.market.open_pool(day)), amount, Cause.TRADE)
            for asset, day, amount in deal.legs
        ]
        due.append((Slot(Book.OBLIGATIONS, RUB, today), -deal.fee, Cause.FEE))
        lines += [Line(account, *each, number) for account in books.lineage(order.account_id) for each in due]
        lines.append(Line(None, Slot(Book.FEES, RUB, today), deal.fee, Cause.FEE, number))
        books.add(trade)
        books.outbox.tell_members(changes.trade(trade), trade.member_id, trade.trading_member_id)
        order.status, order.ended_at = Order.Status.TRADED, books.now
        _save(books, order, was_shown=order is resting)
    books.post(lines)
    return trade


def cancel(books: Books, orders: Iterable[Order], reason: Order.Reason) -> None:
    """Their accounts' sums must stand on the current parameters: `resum` comes first if those changed."""
    for order in orders:
        books.count_order(order, footprint_of(books.valuation, order), -1)
        order.status, order.reason, order.ended_at = Order.Status.CANCELLED, reason, books.now
        _save(books, order)


def resum(books: Books) -> list[Order]:
    """Values every open order afresh, on what has just been published. Returns those still open.

    One whose value dates have moved is cancelled: its price was given, and checked, for the old ones.
    """
    books.republish()
    orders = open_orders(books)
    for order in orders:
        books.clear_order_sums(order)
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
        return {"expired": len(orders)}


def _save(books: Books, order: Order, *, was_shown: bool = True) -> None:
    books.save_order(order)
    books.outbox.tell_members(changes.offer(order), order.member_id, order.trading_member_id)
    if order.counterparty_id and was_shown:
        books.outbox.tell_members(changes.incoming(order), order.counterparty_id)
