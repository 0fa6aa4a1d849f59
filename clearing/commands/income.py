"""Income during a REPO: its buyer gets it from the issuer, and passes it to the seller (OPS, Income payments).

A bond's payments are known, and its forward price leaves them out. So they stand beside the second leg from the start.
"""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from decimal import Decimal

from clearing.commands import Books
from clearing.commands.path.ledger import Line, with_house
from clearing.commands.path.numbers import Series
from clearing.models import Cause, CorporateAction, Income, Trade
from clearing.queries import changes
from clearing.rules.coupons import Coupon
from clearing.rules.money import round_to
from clearing.rules.portfolio import Book, Slot
from clearing.rules.repo import payments_during

Payment = tuple[Income.Kind, date, Decimal]  # for one security


def expect_income(books: Books, trade: Trade, applied: Collection[date] = ()) -> list[Line]:
    bond = books.published.instruments[trade.instrument_id].base
    coupons = [each for each in books.published.coupons.get(bond, ()) if each.end not in applied]
    payments = (part for each in payments_during(coupons, trade.dates) for part in _parts(each))
    return list(_register(books, trade, payments, trade.quantity, books.published.face_currency(bond)))


def expect_afresh(books: Books, trade: Trade) -> list[Line]:
    """After a change to its dates, account or status."""
    lines = forget(books, Income.objects.filter(trade=trade.number, action=None))
    if trade.status != Trade.Status.CANCELLED:
        bond = books.published.instruments[trade.instrument_id].base
        paid = CorporateAction.objects.filter(asset=bond, kind=CorporateAction.Kind.COUPON)
        lines += expect_income(books, trade, set(paid.values_list("date", flat=True)))
    return lines


def forget(books: Books, expected: Iterable[Income]) -> list[Line]:
    rows = sorted(expected, key=lambda row: row.number)
    Income.objects.filter(number__in=[row.number for row in rows]).delete()
    return [line for row in rows for line in _lines(books, row, -1)]


def pass_income(books: Books, trade: Trade, quantity: Decimal, action: CorporateAction) -> list[Line]:
    """As technical trades, in today's pool."""
    coupons = books.published.coupons.get(action.asset_id, ())
    payments = [part for each in coupons if each.end == action.date for part in _parts(each)]
    if action.kind == CorporateAction.Kind.DIVIDEND:
        payments = [(Income.Kind.DIVIDEND, action.date, action.paid)]
    return list(_register(books, trade, payments, quantity, action.currency, action))


def _parts(coupon: Coupon) -> list[Payment]:
    return [(Income.Kind.COUPON, coupon.end, coupon.interest), (Income.Kind.PRINCIPAL, coupon.end, coupon.repaid)]


def _register(
    books: Books,
    trade: Trade,
    payments: Iterable[Payment],
    quantity: Decimal,
    currency: str,
    action: CorporateAction | None = None,
) -> Iterator[Line]:
    for kind, day, paid in payments:
        if amount := round_to(trade.sign * quantity * paid, books.published.decimals[currency]):
            row = Income(
                number=books.numbers.draw(Series.INCOME),
                at=books.now,
                trade_id=trade.number,
                account_id=trade.account_id,
                action=action,
                kind=kind,
                date=day,
                due=trade.far_date if trade.far_date and not action else books.today,
                quantity=quantity,
                currency=currency,
                amount=amount,
            )
            books.add(row)
            books.outbox.tell_members(changes.mention("income", row.number), trade.member_id, trade.trading_member_id)
            yield from _lines(books, row)


def _lines(books: Books, row: Income, sign: int = 1) -> Iterator[Line]:
    """Each side faces the house, which is flat unless it has taken the other side over in a default."""
    owed = Slot(Book.OBLIGATIONS, row.currency, books.market.open_pool(row.due))
    for account in books.lineage(row.account_id):
        yield from with_house(account, owed, sign * row.amount, Cause.INCOME, row.trade_id)
