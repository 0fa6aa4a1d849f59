"""An order meets its book: it trades, is paired with providers' quotes, and then queues or ends (TR 1.9.8-1.9.10)."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from clearing.commands import Books, orders
from clearing.commands.path.numbers import Series
from clearing.models import Mode, Order, Stream, Trade
from clearing.queries import changes
from clearing.queries.audit import AUDITS
from clearing.rules.instruments import Side
from clearing.rules.open_orders import Footprint
from clearing.rules.price_band import price_band
from exchange.models import LastLook
from exchange.queries.audit import audit_books
from exchange.rules.matching import Incoming, Plan, Resting, match, rank_of

AUDITS.append(audit_books)

LAST_LOOK = timedelta(milliseconds=200)  # TR 1.9.14
EXPIRY_TASK = "exchange.expire_last_looks"
Attribute, Reason, Rest = Order.Attribute, Order.Reason, Order.Rest


def meet_book(books: Books, order: Order, footprint: Footprint | None = None) -> list[Trade]:
    """With all its lots but those that wait for a last look. It must not count in a planned limit just now.

    `footprint` is its own as it stands, if that is at hand. Returns its trades.
    """
    books.hold_lock(Stream.of_book(order.instrument_id))
    order.shown, lots, trades = 0, order.left - order.held, []
    plan = match(_incoming(books, order, lots), _other_side(books, order))
    meets_any = plan.takes or plan.met_own
    if (order.rest == Rest.FILL_OR_KILL and plan.left) or (order.rest == Rest.BOOK_ONLY and meets_any):
        plan = Plan(lots, met_own=plan.met_own and order.rest == Rest.FILL_OR_KILL)
        ending: Order.Reason | None = Reason.WOULD_TRADE if order.rest == Rest.BOOK_ONLY else Reason.LAPSED
    else:
        trades = _carry_out(books, order, plan)
        ending = None if order.rest in (Rest.QUEUE, Rest.BOOK_ONLY) else Reason.LAPSED
    if order.has(Attribute.ONE_PRICE) and plan.takes and (order.held or (plan.left and not ending)):
        order.price = next(iter(plan.takes.values())).resting.price
    if plan.left and (plan.met_own or ending):
        order.dropped, order.reason = order.dropped + plan.left, Reason.CROSS if plan.met_own else ending or ""
    elif plan.left:
        join_queue(books, order)
    orders.carry_on(books, order, None if plan.takes or order.dropped else footprint)
    return trades


def join_queue(books: Books, order: Order) -> None:
    """At the back of its price."""
    lots = order.left - order.held
    order.shown, order.rank = min(lots, order.peak or lots), rank_of(Side(order.side), order.price)
    order.priority = books.numbers.draw(Series.ORDER)


def tell_of_look(books: Books, look: LastLook) -> None:
    books.outbox.tell_members(changes.describe("last_look", look, LastLook.SHOWN), look.provider_id)


def _incoming(books: Books, order: Order, lots: int) -> Incoming:
    withdraws_older = books.members[_firm_of(order)].withdraws_older
    ways = order.has(Attribute.ONE_PRICE), order.has(Attribute.AVERAGE_LIMIT), withdraws_older
    return Incoming(Side(order.side), lots, order.price, order.identity, *ways, _firm_of(order))


def _firm_of(order: Order) -> str:
    return order.trading_member_id or order.member_id


def _other_side(books: Books, order: Order) -> Iterator[Resting]:
    side, takes_quotes = Side(order.side).opposite, order.has(Attribute.ADDITIONAL_LIQUIDITY)
    price = _worst_price(books, order) if order.has(Attribute.AVERAGE_LIMIT) else order.price
    for each in books.queues.front(order.instrument_id, side, rank_of(side, price)):
        if takes_quotes or each.mode == Mode.BOOK:
            hidden = each.left - each.held - each.shown
            yield Resting(each.number, each.price, each.shown, hidden, each.peak, each.identity, _firm_of(each))


def _worst_price(books: Books, order: Order) -> Decimal:
    """The edge of the band, or its own price if the band has moved past that."""
    band = price_band(books.valuation, books.published.instruments[order.instrument_id], order.dates)
    return max(band.high, order.price) if order.side == Side.BUY else min(band.low, order.price)


def _carry_out(books: Books, order: Order, plan: Plan) -> list[Trade]:
    orders.cancel(books, [books.known_order(number) for number in plan.withdrawn], Reason.CROSS)
    priorities, trades = {number: books.numbers.draw(Series.ORDER) for number in plan.refilled}, []
    for number, take in plan.takes.items():
        resting = books.known_order(number)
        resting.shown, resting.priority = take.shown, priorities.get(number, resting.priority)
        if resting.mode == Mode.QUOTE:
            _pair(books, order, resting, take.lots)
        else:
            orders.release(books, resting)
            trades.append(orders.conclude(books, order, orders.Fill(resting, take.lots, resting.price)))
            orders.carry_on(books, resting)
    return trades


def _pair(books: Books, order: Order, quote: Order, lots: int) -> None:
    order.held, quote.held = order.held + lots, quote.held + lots
    look = LastLook(
        number=books.numbers.draw(Series.LAST_LOOK),
        at=books.now,
        provider_id=quote.member_id,
        quote_id=quote.number,
        order_id=order.number,
        instrument_id=quote.instrument_id,
        side=quote.side,
        lots=lots,
        price=quote.price,
        expires_at=books.now + LAST_LOOK,
    )
    books.add(look)
    books.save_order(quote)
    tell_of_look(books, look)
    books.outbox.wake(EXPIRY_TASK)
