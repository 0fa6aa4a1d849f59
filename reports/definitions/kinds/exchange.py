"""CUX22, SEM02 and SEM03: extracts from the registers of orders and quotes, and of trades in securities (TR 1.19.4)."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import time
from functools import partial
from typing import Any

from django.db.models import Q

from clearing.commands import Books
from clearing.models import Income, Order, Rollover, Trade
from clearing.models.income import PAYMENT_CODES
from clearing.models.orders import EXCHANGE_MODES
from clearing.rules.wording import gettext_noop as _
from exchange.queries.settings import settings_of
from exchange.rules.boards import Hours
from reports.definitions import deals, fields, parts, repo, technical
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import hidden, money, rare, unprinted
from reports.definitions.kinds import fx_trades
from reports.queries.cut import Cut
from reports.queries.orders import IN_SECURITIES, as_they_stood, new_orders, still_open
from reports.queries.trades import trades
from reports.rules.documents import Entry, Field, Layout, Level, Type

_OF_FX = Q(mode__in=EXCHANGE_MODES) & ~IN_SECURITIES
_ORDER = replace(fields.ORDER, title=_("Order"))
_STATUS = Field(
    "Status",
    "status_letter",
    _("Status"),
    labels={"O": _("Open"), "M": _("Traded"), "W": _("Withdrawn"), "C": _("Cancelled")},
)
_ENTERED = Field("EntryTime", "time", _("Time"), Type.TIME)
_ENDED = Field("AmendTime", "ended", _("Ended"), Type.TIME)
_BALANCE = money("Balance", "balance", _("Not traded"))
_MAKERS = Field("IsActualMM", "is_makers", _("Market maker's order"), Type.FLAG, is_printed=False)
_SESSION = Level("SESSION", (Field("SessionNo", "session", _("Session"), Type.NUMBER, is_printed=False),))
_ROOT = (Field("TradeDate", "report_date", _("Date"), Type.DATE),)
_WHOSE = (
    unprinted(fields.DEALER),
    unprinted(fields.COUNTERPARTY),
    unprinted(fields.CLIENT),
    unprinted(fields.REFERENCE),
)
_TYPE = Field(
    "TradeType",
    "trade_type",
    _("Type"),
    is_printed=False,
    labels={
        "T": _("On the order book"),
        "N": _("Negotiated trade"),
        "G": _("REPO on the order book"),
        "I": _("Negotiated REPO"),
        "L": _("Income during a REPO"),
    },
)
_MATCH = Field(
    "MatchRef",
    "match_reference",
    _("Why"),
    labels={
        **{str(code): label for code, label in Rollover.Loan.choices},
        **{code: Income.Kind(kind).label for kind, code in PAYMENT_CODES.items()},
    },
)
# A prolongation is a level-1 account's, and has no trade account.
_LEVEL_1 = Field("ExtSettleCode", "level_1", _("Account"))

FX_ORDERS = Layout(
    fields.ROOT,
    fx_trades.LAYOUT.levels[:-1],
    Level(
        "RECORDS",
        (
            *(_ORDER, _MAKERS, _ENTERED, fields.SIDE, hidden("OrderType", "type", _("Type")), fields.QUANTITY),
            *(
                unprinted(money("QuantityHidden", "hidden", _("Hidden quantity"))),
                fields.PRICE,
                _STATUS,
                _ENDED,
                _BALANCE,
            ),
            *(unprinted(fields.TRADE_ACCOUNT), *_WHOSE, unprinted(fields.MODE)),
        ),
    ),
)
SECURITIES_ORDERS = Layout(
    _ROOT,
    (
        _SESSION,
        fields.FIRM_LEVEL,
        fields.BOARD_LEVEL,
        Level("ACTIVATIONDATE", (Field("ActivationDate", "trade_date", _("Date"), Type.DATE),)),
    ),
    Level(
        "RECORDS",
        (
            *(_ORDER, _ENTERED, _STATUS, hidden("OrdType", "type", _("Type")), fields.SIDE, fields.SECURITY_CODE),
            *(fields.PRICE_TYPE, hidden("CurrencyId", "quote", _("Quote asset")), fields.PRICE, fields.QUANTITY),
            *(unprinted(money("QuantityVisible", "visible", _("Visible quantity"))), _BALANCE, fields.TRADE_ACCOUNT),
            *(Field("ActTime", "activated", _("Activation time"), Type.TIME, is_printed=False), unprinted(_ENDED)),
            *(fields.SETTLE_CODE, *_WHOSE, _MAKERS, hidden("LiqSource", "liquidity", _("Liquidity")), _LEVEL_1),
            *(unprinted(money("Value", "net_value", _("Value"))), unprinted(fields.ACCRUED), fields.REPO_RATE),
            *(
                rare(fields.REPO_VALUE),
                fields.REPO_PERIOD,
                unprinted(fields.DISCOUNT),
                fields.DEPOSIT,
                unprinted(_MATCH),
            ),
        ),
    ),
)
_AMOUNT = money("Amount", "value", _("Amount"), summed=True)
SECURITIES_TRADES = Layout(
    _ROOT,
    (
        _SESSION,
        fields.FIRM_LEVEL,
        Level("CURRENCY", (Field("CurrencyId", "quote", _("Currency")),)),
        fields.BOARD_LEVEL,
        Level("SETTLEDATE", (fields.SETTLE_DATE,)),
        Level("SECURITY", (fields.SECURITY_CODE, fields.PRICE_TYPE)),
        Level("TRDACC", (fields.TRADE_ACCOUNT, _LEVEL_1)),
    ),
    Level(
        "RECORDS",
        (
            *(fields.TRADE, fields.TRADE_TIME, fields.SIDE, fields.SETTLE_CODE, fields.PRICE, fields.QUANTITY),
            *(money("Value", "net_value", _("Value")), rare(fields.ACCRUED), _AMOUNT, fields.FEE, unprinted(_ORDER)),
            *(unprinted(money("ExchComm", "exchange_fee", _("To the exchange, RUB"))), *_WHOSE, _TYPE),
            *(*fields.OF_REPO, fields.DEPOSIT, _MATCH),
            Field("ExtRef", "repo", _("REPO"), Type.NUMBER, is_printed=False),
        ),
    ),
)


def _capture(which: Q, books: Books, cut: Cut) -> dict[str, Any]:
    """A board's hours may change, and say which session a time was in."""
    codes = new_orders(cut, which).order_by().values_list("instrument", flat=True).distinct()
    hours = {code: settings_of(books.present).hours_of(code) for code in codes}
    main = {code: [str(each.main_from), str(each.main_until)] for code, each in hours.items()}
    return {"open": still_open(books, cut, which), "main_session": main}


def _capture_securities(books: Books, cut: Cut) -> dict[str, Any]:
    return _capture(IN_SECURITIES, books, cut) | repo.capture(books, cut)


def _session_of(cut: Cut, deal: dict[str, Any]) -> int:
    opens, closes = cut.captured["main_session"].get(deal["instrument"], map(str, Hours()[1:3]))
    return Hours("", time.fromisoformat(opens), time.fromisoformat(closes)).session_at(deal["at"])


def _orders(cut: Cut, which: Q, *order: str) -> Iterator[dict[str, Any]]:
    for row in as_they_stood(cut, which, cut.captured["open"], *order):
        attributes, visible = row["attributes"] or (), row["peak"] and row["peak"] * row["lot"]
        is_own_wish = row["reason"] in (Order.Reason.WITHDRAWN, Order.Reason.REPLACED)
        row |= parts.when(row["at"]) | parts.when(row["ended_at"], "ended_on", "ended")
        row |= parts.when(row["activates_at"], "activated_on", "activated")
        yield row | {
            "letter": fields.LETTERS[row["side"]],
            "status_letter": {"open": "O", "traded": "M"}.get(row["status"], "W" if is_own_wish else "C"),
            "type": "M" if Order.Attribute.MARKET in attributes else "L",
            "visible": visible,
            "hidden": visible and row["quantity"] - visible,
            "balance": (row["lots"] - row["filled"]) * row["lot"],
            "is_makers": Order.Attribute.MARKET_MAKER in attributes,
            "liquidity": "A" if Order.Attribute.ADDITIONAL_LIQUIDITY in attributes else "I",
            "session": _session_of(cut, row),
        }


def _fx_orders(cut: Cut) -> Iterator[Entry]:
    for row in _orders(cut, _OF_FX, "account_id", "trade_account_id", "instrument_id"):
        firm = {"clearing_firm": row["member"], "clearing_firm_name": cut.snapshot["members"][row["member"]]}
        levels = {
            "trade_code": row["trade_account"],
            "is_additional": row["session"] != 1,
            "group": deals.group_of(row),
        }
        yield row | firm | levels | {"short_name": row["instrument"]} | _unless_at_market(row, "price")


def _securities_orders(cut: Cut) -> Iterator[Entry]:
    for row in _orders(cut, IN_SECURITIES, "trade_date", "mode"):
        limit = "repo_rate" if row["far_date"] else "price"
        yield row | repo.of_security(cut, row) | _unless_at_market(row, limit)
    yield from technical.new_trades(cut)


def _unless_at_market(row: dict[str, Any], limit: str) -> dict[str, None]:
    """The register gives a market order the edge of the band."""
    return {limit: None} if row["type"] == "M" else {}


def _securities_trades(cut: Cut) -> Iterator[Entry]:
    for deal in trades(cut, cut.new("trade") & IN_SECURITIES, "instrument", "trade_account"):
        if deal["status"] == Trade.Status.CONFIRMED:
            yield deals.entry_of(cut, deal) | repo.of_security(cut, deal) | {"session": _session_of(cut, deal)}
    yield from technical.new_trades(cut)


def _has_technical_trades(cut: Cut) -> bool:
    has_new = cut.marks.income > cut.since.income or cut.marks.rollover > cut.since.rollover
    return has_new and parts.has_any(technical.new_trades)(cut)


_OF_ORDERS = Words(_("Orders"), _("Each that was registered, and how it ended."), _("You sent no order."))
DEFINITIONS = [
    Definition(
        "CUX22",
        _("FX orders"),
        FX_ORDERS,
        _OF_ORDERS,
        lambda cut: Body(
            partial(_fx_orders, cut),
            [parts.tally(_fx_orders(cut), (fields.INSTRUMENT, _STATUS), (fields.QUANTITY, _BALANCE))],
        ),
        Occasion.NIGHT,
        is_due=lambda cut: bool(cut.captured["main_session"]),
        capture=partial(_capture, _OF_FX),
    ),
    Definition(
        "SEM02",
        _("Orders in securities"),
        SECURITIES_ORDERS,
        _OF_ORDERS,
        lambda cut: Body(
            partial(_securities_orders, cut),
            [parts.tally(_securities_orders(cut), (fields.SECURITY_CODE, _STATUS), (fields.QUANTITY, _BALANCE))],
        ),
        Occasion.NIGHT,
        is_due=lambda cut: bool(cut.captured["main_session"]) or _has_technical_trades(cut),
        capture=_capture_securities,
    ),
    Definition(
        "SEM03",
        _("Trades in securities"),
        SECURITIES_TRADES,
        Words(
            _("Trades"),
            _(
                "The amount is the value with the accrued interest. A bond’s price is in per cent of its face value. "
                "A REPO has the side of its second leg, and the price and amount of its first, in roubles."
            ),
            _("You made no trade."),
        ),
        lambda cut: Body(
            partial(_securities_trades, cut),
            [
                parts.tally(
                    _securities_trades(cut),
                    (fields.SECURITY_CODE, _TYPE, fields.SIDE),
                    (fields.QUANTITY, replace(_AMOUNT, is_summed=False), fields.FEE),
                )
            ],
        ),
        Occasion.NIGHT,
        is_due=lambda cut: (
            parts.has_any(_securities_trades)(cut) if cut.captured["main_session"] else _has_technical_trades(cut)
        ),
        capture=_capture_securities,
    ),
]
