"""The order books: their depth and prices, orders, providers' quotes and indicative quotes (TR 1.9)."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet
from pydantic import Field

from clearing.commands.path.terms import CodeOf, Day, Terms
from clearing.models import Instrument, Order, Stream
from clearing.models.orders import EXCHANGE_MODES
from clearing.queries.changes import OFFER_FIELDS
from clearing.queries.depth import depths
from clearing.queries.orders import with_state
from clearing.queries.scope import visible
from clearing.rules.roles import Caller
from exchange.commands import indications, orders, quotes
from exchange.models import Bar, Indication, LastLook
from exchange.queries.market_data import Print, TradingDay, tape, trading_days
from exchange.queries.settings import settings_of
from portal.api.batches import MixedBatch
from portal.api.operations import Action, Call, MembersAction, Read
from portal.api.paging import DatedPage, Detail, Listing, TimedPage
from portal.api.resources.offers import OfferFilter
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape
from portal.live.events import last_numbers

TAPE_LENGTH = 50

ORDER = register_shape(
    "Order",
    Order,
    (*OFFER_FIELDS, "rest", "attributes", "peak", "activates_at", "replaces", "held"),
    status=field_of(Order.Status, source="state"),
    own_id=field_of(str),
)
LAST_LOOK = register_shape("LastLook", LastLook, LastLook.SHOWN)
INDICATION = register_shape(
    "Indication",
    Indication,
    ("number", "at", "member", "instrument", "side", "lots", "price", "expires_at", "withdrawn_at"),
)
BAR = register_shape("Bar", Bar, ("minute", "open", "high", "low", "close", "lots"))


class EnteredOrder(NamedTuple):
    """`reason` says why lots were dropped. `trades` are those that the order has just made."""

    order: int
    status: str
    reason: str
    filled: int
    trades: list[int]


class WithdrawnOrders(NamedTuple):
    orders: list[int]


class AnsweredLook(NamedTuple):
    status: str
    trade: int | None


class Indicated(NamedTuple):
    indication: int


class BookLevel(NamedTuple):
    """`quoted` lots are providers', for orders that ask for additional liquidity."""

    price: Decimal
    lots: int
    quoted: int


class OrderBook(NamedTuple):
    """As of event `position` of the `stream`, whose later events each carry the whole depth, and new prints."""

    instrument: str
    board: str
    settlement_code: str
    is_open: bool
    halted_until: datetime | None
    stream: str
    position: int
    bids: list[BookLevel]
    asks: list[BookLevel]
    day: TradingDay | None
    tape: list[Print]


class OnDay(Terms):
    date: Day | None = Field(None, description="Today, unless given.")


class TradingDays(NamedTuple):
    results: list[TradingDay]


class LookFilter(TimedPage):
    status: LastLook.Status | None = None


class IndicationFilter(TimedPage):
    instrument: CodeOf | None = None


def get_book(call: Call) -> OrderBook:
    instrument, now = call.subject.specification, call.present
    code, stream = instrument.code, Stream.of_book(instrument.code)
    [depth], hours, is_halted = depths([code], now.now), settings_of(now).hours_of(code), instrument.is_halted(now.now)
    bids, asks = (
        [BookLevel(Decimal(each["price"]), each["lots"], each["quoted"]) for each in depth[side]]
        for side in ("bids", "asks")
    )
    return OrderBook(
        code,
        hours.board,
        instrument.settlement_code,
        instrument.is_listed and hours.is_open(now.valuation, now.now) and not (is_halted or now.market.suspension),
        instrument.halted_until if is_halted else None,
        stream,
        last_numbers([stream])[stream],
        bids,
        asks,
        trading_days(now, now.today, [code]).get(code),
        tape(code, TAPE_LENGTH),
    )


def list_bars(call: Call) -> QuerySet[Bar]:
    """Each minute that had trades."""
    return visible(Bar, call.caller).filter(instrument=call.subject)


def list_trading_days(call: Call) -> TradingDays:
    """Each book that traded, with its weighted average, current and closing prices (TR 1.23, 1.24)."""
    return TradingDays(list(trading_days(call.present, call.query.date or call.present.today).values()))


def list_orders(call: Call) -> QuerySet[Order]:
    """Those on the books and at outside exchanges, and providers' quotes. `offers/` has them too, with fewer fields."""
    return with_state(visible(Order, call.caller), call.present.now).filter(mode__in=EXCHANGE_MODES)


def list_last_looks(call: Call) -> QuerySet[LastLook]:
    """A provider's own. `side` is the provider's."""
    return visible(LastLook, call.caller)


def list_indications(call: Call) -> QuerySet[Indication]:
    return visible(Indication, call.caller)


def _on_exchange(caller: Caller, number: int) -> Order | None:
    return visible(Order, caller).filter(number=number, mode__in=EXCHANGE_MODES).first()


_orders = Listing(list_orders, ORDER, OfferFilter)
_batch = MixedBatch(
    "enter_orders", "OrderBatch", order=orders.Order, amend=orders.AmendOrder, withdraw=orders.WithdrawOrder
)

routes = Routes("Order books")
book = routes.under("books/<str:instrument>/", "book", among(Instrument))
book("", Read(get_book))
book("bars", Listing(list_bars, BAR, DatedPage, key="minute"))
routes.add("trading-days/", "trading-days", Read(list_trading_days, OnDay))

routes.add("orders/", "orders", _orders, Action("enter_order", orders.Order, EnteredOrder))
routes.add("orders/batch/", "orders-batch", _batch)
routes.add("orders/withdraw/", "orders-withdraw", Action("withdraw_order", orders.WithdrawOrder, EnteredOrder))
routes.add(
    "orders/withdraw-all/",
    "orders-withdraw-all",
    MembersAction("withdraw_orders", orders.WithdrawOrders, WithdrawnOrders),
)
order = routes.under("orders/<int:order>/", "order", _on_exchange)
order("", Detail("get_order", _orders))
order("amend", Action("amend_order", orders.AmendOrder, EnteredOrder))
order("retime", Action("retime_order", orders.RetimeOrder))
order("pull", Action("pull_quote", quotes.PullQuote))

routes.add("book-quotes/", "book-quotes", Action("place_quote", quotes.PlaceQuote, EnteredOrder))
routes.add("last-looks/", "last-looks", Listing(list_last_looks, LAST_LOOK, LookFilter))
look = routes.under("last-looks/<int:look>/", "last-look", among(LastLook))
look("confirm", Action("confirm_last_look", quotes.ConfirmLastLook, AnsweredLook))
look("reject", Action("reject_last_look", quotes.RejectLastLook))

routes.add(
    "indications/",
    "indications",
    Listing(list_indications, INDICATION, IndicationFilter),
    MembersAction("indicate", indications.Indicate, Indicated),
)
indication = routes.under("indications/<int:indication>/", "indication", among(Indication))
indication("withdraw", Action("withdraw_indication", indications.WithdrawIndication))
