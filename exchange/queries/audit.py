"""The part of `verify` that checks the order books."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import F, Max, Min, Q, Sum

from clearing.models import Mode, Order, Trade
from clearing.models.orders import ON_TAPE
from clearing.queries.comparing import differences, name_of
from clearing.queries.market import present
from clearing.queries.orders import open_at
from clearing.rules.instruments import Side
from exchange.models import Bar, LastLook


def audit_books() -> Iterator[str]:
    standing = Order.objects.filter(open_at(present().now)).order_by()
    queued = standing.filter(mode=Mode.BOOK, shown__gt=0).values_list("instrument")
    best = queued.annotate(bid=Max("price", filter=Q(side=Side.BUY)), ask=Min("price", filter=Q(side=Side.SELL)))
    for instrument, bid, ask in best.filter(bid__gte=F("ask")):
        yield f"The book of {instrument} is crossed: {bid} is bid, and {ask} asked."
    for order in standing.filter(shown__gt=F("lots") - F("filled") - F("dropped") - F("held"))[:1]:
        yield f"Order {order.number} shows more lots than it has left."
    waiting = LastLook.objects.filter(status=LastLook.Status.OPEN).order_by()
    paired = {
        (number,): lots
        for link in ("order", "quote")
        for number, lots in waiting.filter(**{f"{link}__in": standing}).values_list(link).annotate(Sum("lots"))
    }
    held = {(number,): Decimal(lots) for number, lots in standing.filter(held__gt=0).values_list("number", "held")}
    for key, kept, right in differences(held, paired):
        yield f"Order {name_of(key)} holds {kept} lots for last looks, which come to {right}."
    printed = Trade.objects.filter(ON_TAPE).order_by().values_list("instrument", "trade_date").annotate(Sum("lots"))
    barred = Bar.objects.order_by().values_list("instrument", "date").annotate(Sum("lots"))
    for key, kept, right in differences(*({row[:2]: row[2] for row in rows} for rows in (barred, printed))):
        yield f"The market data of {name_of(key)} has {kept} lots, but {right} were traded."
