"""CUX23, the extract from the register of trades, with a swap as its two legs (TR 1.19)."""

import heapq
from collections.abc import Iterator
from functools import partial
from operator import itemgetter

from django.db.models import Q
from django.utils.translation import gettext

from clearing.models import Amendment, Trade
from clearing.rules.wording import gettext_noop as _
from reports.definitions import deals, fields, parts
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import hidden, money, unprinted
from reports.queries.cut import Cut
from reports.queries.orders import IN_SECURITIES
from reports.queries.trades import amendments, trades
from reports.rules.documents import (
    Entry,
    Field,
    Layout,
    Level,
    Type,
)

_ORDER = ("account", "trade_account", "instrument")


LAYOUT = Layout(
    fields.ROOT,
    (
        Level("CLEARPART", fields.CLEARING_FIRM),
        Level("SETTLE", (fields.ACCOUNT,)),
        Level("TRADEACC", (Field("ExtTradeCode", "trade_code", _("Trade code")),)),
        Level("SESSION", (Field("AddSession", "is_additional", _("Additional session"), Type.FLAG, is_printed=False),)),
        Level(
            "CURRPAIR",
            (hidden("CurrencyId", "base", _("Base asset")), hidden("CoCurrencyId", "quote", _("Quote asset"))),
        ),
        Level("SECURITY", (fields.INSTRUMENT, hidden("SecShortName", "short_name", _("Short name")))),
        Level("SETTLEDATE", (fields.SETTLE_DATE,)),
        Level("GROUP", (hidden("TradeGroup", "group", _("Group")),)),
        Level("MAINSEC", (hidden("MainSecurityId", "main_instrument", _("Traded as")),)),
    ),
    Level(
        "RECORDS",
        (
            fields.TRADE,
            fields.SIDE,
            fields.ORDER,
            unprinted(fields.TRADE_DATE),
            fields.TRADE_TIME,
            fields.PRICE,
            fields.QUANTITY,
            fields.VALUE,
            unprinted(fields.COUNTERPARTY),
            unprinted(fields.DEALER),
            unprinted(money("ExchComm", "exchange_fee", _("To the exchange, RUB"))),
            unprinted(money("ClrComm", "house_fee", _("To the house, RUB"))),
            fields.FEE,
            unprinted(fields.TRADE_ACCOUNT),
            fields.CLIENT,
            fields.REFERENCE,
            Field("RepoTradeNo", "swap", _("Leg of swap"), Type.NUMBER, is_printed=False),
            unprinted(fields.MODE),
        ),
    ),
)


def _legs(cut: Cut, *, is_far: bool) -> Iterator[Entry]:
    """A trade that awaited its rate stands in the report of the day that priced it."""
    priced = Amendment.objects.filter(kind=Amendment.Kind.PRICED, changes__has_key="status")
    today = set((priced & amendments(cut)).values_list("trade", flat=True))
    later = priced.filter(number__gt=cut.marks.amendment).values("trade")
    which = (cut.new("trade") | Q(number__in=today)) & ~Q(number__in=later) & ~IN_SECURITIES
    for deal in trades(
        cut, which & Q(far_date__isnull=False) if is_far else which, *_ORDER, "far_date" if is_far else "near_date"
    ):
        if deal["status"] == Trade.Status.CONFIRMED:
            entry = deals.entry_of(cut, deal)
            entry |= {"clearing_firm": deal["member"], "clearing_firm_name": cut.snapshot["members"][deal["member"]]}
            entry |= {"trade_code": deal["trade_account"], "is_additional": False, "group": deals.group_of(deal)}
            entry |= dict.fromkeys(("short_name", "main_instrument"), deal["instrument"])
            entry |= {"house_fee": deal["fee"] - deal["exchange_fee"], "swap": deal["far_date"] and deal["number"]}
            entry |= dict.fromkeys(("fee", "house_fee", "exchange_fee") if is_far else ())
            yield entry | deals.of_leg(entry, is_far=is_far)


def _entries(cut: Cut) -> Iterator[Entry]:
    return heapq.merge(
        _legs(cut, is_far=False), _legs(cut, is_far=True), key=itemgetter(*_ORDER, "near_date", "number")
    )


def define(cut: Cut) -> Body:
    sums, note = (fields.QUANTITY, fields.VALUE, fields.FEE), gettext("A swap counts once on each side.")
    return Body(partial(_entries, cut), [parts.tally(_entries(cut), (fields.INSTRUMENT, fields.SIDE), sums, note)])


DEFINITIONS = [
    Definition(
        "CUX23",
        _("FX trades"),
        LAYOUT,
        Words(
            _("Trades"),
            _("A swap stands as its two legs, each with its own side and price. Cancelled trades are left out."),
            _("You made no trade."),
        ),
        define,
        Occasion.NIGHT,
    )
]
