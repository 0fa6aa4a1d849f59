"""Orders on the books, negotiated ones, and those of transfers."""

from collections.abc import Iterator

from django.db.models import Q, QuerySet

from clearing.models import Mode, Order
from clearing.models.orders import EXCHANGE_MODES
from clearing.queries.orders import overdue_at
from portal.bridge import technical
from portal.bridge.deals import IMMCANCEL, offers_naming, parties, terms
from portal.bridge.fields import Fields, Row, Whole, yes_no
from portal.bridge.sight import Sight
from portal.bridge.table import Feed, Since, Table, minute

Attribute, Reason, Status = Order.Attribute, Order.Reason, Order.Status

_STATUSES: dict[str, str] = {Status.OPEN: "O", Status.TRADED: "M", Status.EXPIRED: "C"}
_REASONS: dict[str, str] = {Reason.WITHDRAWN: "W", Reason.REPLACED: "W", Reason.DECLINED: "F"}

_TERMS = """STATUS BUYSELL SECBOARD SECCODE SETTLECODE SETTLEDATE CURRENCYID PRICE QUANTITY VALUE REPOVALUE REPOTERM
    STARTDISCOUNT FIRMID ACCOUNT BANKACCID CLIENTCODE USERID BROKERREF EXTREF ENTRYDATE"""
_ORDER = f"""ORDERNO* ORDERTIME {_TERMS} REPO2VALUE HIDDEN BALANCE MKTLIMIT SPLITFLAG IMMCANCEL MARKETMAKER
    LIQUIDITYTYPE ACTIVATIONTIME LINKEDORDER"""
_NEGDEAL = f"DEALNO* DEALTIME {_TERMS} CPFIRMID REPORATE REPO2VALUEBALANCE REPOENTRY ISOPENREPO MATCHREF"


class OneOrder(Fields):
    ORDERNO: Whole


class OneNegdeal(Fields):
    DEALNO: Whole


def _orders(sight: Sight) -> QuerySet[Order]:
    return sight.own(Order).filter(mode__in=EXCHANGE_MODES)


def _order(sight: Sight, order: Order) -> Iterator[Row]:
    is_market, status = order.has(Attribute.MARKET), _status(sight, order, "C")
    yield (terms(sight, order, order.mode) | parties(sight, order)) | {
        "ORDERNO": order.number,
        "ORDERTIME": order.at,
        "ENTRYDATE": order.trade_date,
        "STATUS": "T" if status == "O" and order.is_waiting else status,
        "PRICE": None if is_market else order.price,
        "REPO2VALUE": None if is_market else order.far_value,
        "QUANTITY": order.peak or order.lots,
        "HIDDEN": order.peak and order.lots - order.peak,
        "BALANCE": order.lots - order.filled,
        "MKTLIMIT": "M" if is_market else "W" if order.has(Attribute.AVERAGE_LIMIT) else "L",
        "SPLITFLAG": "O" if order.has(Attribute.ONE_PRICE) else "S",
        "IMMCANCEL": IMMCANCEL.get(order.rest or ""),
        "MARKETMAKER": yes_no(order.has(Attribute.MARKET_MAKER)),
        "LIQUIDITYTYPE": "E" if order.has(Attribute.ADDITIONAL_LIQUIDITY) else "I",
        "ACTIVATIONTIME": order.activates_at,
        "LINKEDORDER": order.replaces,
        "EXTREF": order.own_id,
    }


def _negdeals(sight: Sight) -> QuerySet[Order]:
    return sight.own(Order).exclude(mode__in=EXCHANGE_MODES) | offers_naming(sight.member)


def _negdeal(sight: Sight, order: Order) -> Iterator[Row]:
    """Whoever is named is not told why the sender's order was cancelled."""
    is_own = sight.firm in (order.member_id, order.trading_member_id)
    sides = parties(sight, order) if is_own else {"FIRMID": order.member_id, "CPFIRMID": sight.firm}
    yield (terms(sight, order, Mode.CCP) | sides) | {
        "DEALNO": order.number,
        "DEALTIME": order.at,
        "ENTRYDATE": order.trade_date,
        "STATUS": _status(sight, order, "C" if is_own else "W"),
        "REPOENTRY": order.far_date and ("7" if order.is_by_value else "8"),
    }


def _status(sight: Sight, order: Order, otherwise: str) -> str:
    return _STATUSES.get(order.status_at(sight.present.now)) or _REASONS.get(order.reason, otherwise)


def _changed(sight: Sight, since: Since) -> Q:
    """An order expires on the minute, with no event until it is swept."""
    now, told = sight.present.now, Q(number__in=since.ids("offer", "incoming"))
    has_turned = since.at < now.replace(second=0, microsecond=0)
    return told | overdue_at(now) & Q(expires_at__gt=since.at) if has_turned else told


def _technical_negdeals(sight: Sight, asked: object) -> Iterator[Row]:
    for both in technical.incomes(sight):
        yield from both
    yield from (row for row in technical.prolongations(sight) if "PARENTTRADENO" not in row)
    yield from technical.closing_trades(sight)


def _one_order(sight: Sight, asked: OneOrder) -> Iterator[Row]:
    for order in _orders(sight).filter(number=asked.ORDERNO):
        if order.instrument_id in sight.catalogue.instruments:
            yield from _order(sight, order)


def _one_negdeal(sight: Sight, asked: OneNegdeal) -> Iterator[Row]:
    if (order := _negdeals(sight).filter(number=asked.DEALNO).first()) is None:
        yield from (row for row in _technical_negdeals(sight, asked) if row["DEALNO"] == asked.DEALNO)
    elif order.instrument_id in sight.catalogue.instruments:
        yield from _negdeal(sight, order)


TABLES = [
    Table("ORDERS", "Today's orders on the books.", _ORDER, feed=Feed(_orders, _order, _changed)),
    Table("ONEORDER", "One order, of any day.", _ORDER, _one_order, parameters=OneOrder, kinds=["offer"], stamp=minute),
    Table(
        "NEGDEALS",
        "Today's negotiated orders, sent and received, and those of technical trades.",
        _NEGDEAL,
        _technical_negdeals,
        feed=Feed(_negdeals, _negdeal, _changed),
        kinds=technical.KINDS,
    ),
    Table(
        "ONENEGDEAL",
        "One negotiated order, of any day.",
        _NEGDEAL,
        _one_negdeal,
        parameters=OneNegdeal,
        kinds=["offer", "incoming", *technical.KINDS],
        stamp=minute,
    ),
    Table(
        "SECTRANSFERS",
        "Today's transfers, automatic ones too, from the side of the T0 account.",
        """ORDERNO* ORDERTIME STATUS BUYSELL SECBOARD SECCODE QUANTITY VALUE CURRENCYID FIRMID CPFIRMID ACCOUNT
        BANKACCID USERID BROKERREF""",
        lambda sight, asked: (t0 for t0, _collateral in technical.transfers(sight)),
        kinds=["t0_transfer"],
    ),
]
