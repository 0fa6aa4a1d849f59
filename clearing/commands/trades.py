"""What a trade puts into the registers: its row, its legs, its fee and its contract (CR 10.17, 18.3)."""

from collections.abc import Iterable
from decimal import Decimal

from clearing.commands import Books
from clearing.commands.income import expect_income
from clearing.commands.path.ledger import Line
from clearing.models import Cause, Contract, Order, Trade
from clearing.models.orders import Terms
from clearing.queries import changes
from clearing.rules.derivatives import contract_value
from clearing.rules.instruments import Side, Specification
from clearing.rules.legs import Fee, accrued_on, deal, fee
from clearing.rules.money import RUB, ZERO, accumulate
from clearing.rules.pools import UNPRICED
from clearing.rules.portfolio import Book, Slot

_ITS_OWN = ("number", "at", "lots", "quantity", "price")
_REPEATED = [field.attname for field in Terms._meta.fields if field.name not in _ITS_OWN]
NO_FEE = Fee(Decimal("0.00"), Decimal("0.00"))


def register_trade(
    books: Books, order: Order, lots: int, price: Decimal, number: int, match: int, unit_price: Decimal | None
) -> tuple[Trade, list[Line]]:
    """The fee is counted by order, so a fill pays what brings the order's total up to the formula."""
    published, lineage = books.published, books.lineage(order.account_id)
    instrument = published.instruments[order.instrument_id]
    terms = deal(
        published, instrument, order.dates, Side(order.side), lots, price, order.payer, unit_price, order.is_deposit
    )
    value, due = abs(terms.legs[1].amount), Fee(terms.fee, terms.exchange_fee)
    if books.members[order.member_id].is_provider:
        due = NO_FEE
    elif order.filled:
        total = fee(published, instrument, order.traded_value + value, order.payer)
        # A rate may have fallen since the last fill, and nothing is given back for that.
        exchanges = max(total.exchange - order.exchange_fee_paid, NO_FEE.exchange)
        houses = max(total.total - total.exchange - (order.fee_paid - order.exchange_fee_paid), NO_FEE.total)
        due = Fee(houses + exchanges, exchanges)
    made = Trade(
        number=number,
        match=match,
        at=books.now,
        order_id=order.number,
        lots=lots,
        quantity=lots * instrument.lot,
        price=price,
        rate=terms.rate,
        value=value,
        accrued=accrued_on(published, instrument, lots * instrument.lot, order.near_date),
        far_value=abs(terms.legs[3].amount) if order.far_date else None,
        fee=due.total,
        exchange_fee=due.exchange,
        fee_account_id=terms.fee_account if terms.fee_account not in ("", lineage[-1].code) else None,
        status=Trade.Status.UNPRICED if instrument.priced_at else Trade.Status.CONFIRMED,
        **{name: getattr(order, name) for name in _REPEATED},
    )
    legs = []
    for asset, day, amount in terms.legs:
        lane = UNPRICED if instrument.priced_at else published.lane_at(instrument, day, books.now)
        legs.append((Slot(Book.OBLIGATIONS, asset, books.market.open_pool(day, lane)), amount))
    lines = [Line(account, *leg, Cause.TRADE, number) for account in lineage for leg in legs]
    order.filled, order.traded_value = order.filled + lots, order.traded_value + value
    order.fee_paid, order.exchange_fee_paid = order.fee_paid + due.total, order.exchange_fee_paid + due.exchange
    books.add(made)
    if instrument.is_derivative:
        books.add(_contract_of(made, instrument, published.lane_of(instrument)))
    if terms.income:
        lines += expect_income(books, made)
    tell_of_trade(books, made)
    return made, lines + fee_lines(books, made, due)


def against_deposits(books: Books, lines: Iterable[Line]) -> list[Line]:
    """A depositor takes no certificates. So the house stands opposite those that these trades' legs leave over."""
    left: dict[tuple[Slot, Cause], Decimal] = {}
    for account, slot, amount, cause, _source, _reference in lines:
        if account and account.level == 1 and slot.pool and slot.asset in books.published.certificates:
            accumulate(left, (slot._replace(book=Book.LIQUIDITY), cause), -amount)
    return [Line(None, slot, amount, cause) for (slot, cause), amount in left.items()]


def fee_lines(books: Books, trade: Trade, due: Fee) -> list[Line]:
    """Due today: on the trade's account and its ancestors, but on a separate fee account in place of level 1."""
    today, payers = books.market.open_pool(books.today), books.lineage(trade.account_id)
    if trade.fee_account_id:
        payers[-1:] = books.lineage(trade.fee_account_id)
    return [
        *(Line(account, Slot(Book.OBLIGATIONS, RUB, today), -due.total, Cause.FEE, trade.number) for account in payers),
        Line(None, Slot(Book.FEES, RUB, today), due.total - due.exchange, Cause.FEE, trade.number),
        Line(None, Slot(Book.EXCHANGE_FEES, RUB, today), due.exchange, Cause.FEE, trade.number),
    ]


def tell_of_trade(books: Books, trade: Trade) -> None:
    books.outbox.tell_members(changes.trade(trade), trade.member_id, trade.trading_member_id)


def _contract_of(trade: Trade, instrument: Specification, lane: str) -> Contract:
    value = contract_value(instrument.lot, trade.price + (trade.rate or ZERO))
    repeated = ("trade_date", "account_id", "trade_account_id", "client", "instrument_id", "side", "lots")
    return Contract(
        trade_id=trade.number,
        settles_on=trade.far_date or trade.near_date,
        lane=lane,
        remaining=trade.lots,
        first_value=value,
        value=value,
        **{name: getattr(trade, name) for name in repeated},
    )
