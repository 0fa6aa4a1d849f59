"""NVT09, the extract from the register of offers: a member's deposits, and the REPOs behind them (TR 1.19.4.5)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from django.db.models import Q

from clearing.models import Order
from clearing.rules.instruments import code_of_settlement
from clearing.rules.wording import gettext_noop as _
from reports.definitions import deals, fields, parts
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import hidden, money, unprinted
from reports.queries.cut import Cut
from reports.queries.orders import new_orders
from reports.rules.documents import Entry, Field, Layout, Level, Type

_DEPOSITS = Q(is_deposit=True)
_AMOUNT = money("Amount", "value", _("Amount"))
_INTEREST = money("InterestAmount", "interest", _("Interest"))

LAYOUT = Layout(
    fields.ROOT,
    (fields.SETTLE, Level("SECURITY", (fields.INSTRUMENT, replace(fields.SETTLE_CODE, is_printed=True)))),
    Level(
        "RECORDS",
        (
            Field("OfferNo", "number", _("Offer"), Type.NUMBER),
            replace(fields.ORDER, title=_("Order")),
            Field("RepoTradeNo", "match", _("REPO"), Type.NUMBER),
            *(unprinted(fields.TRADE_DATE), fields.TRADE_TIME, hidden("OrdType", "type", _("Type"))),
            *(_AMOUNT, unprinted(fields.REPO_VALUE), replace(fields.REPO_RATE, name="DepoRate")),
            *(fields.SETTLE_DATE, fields.FAR_DATE, unprinted(fields.REPO_PERIOD), _INTEREST, fields.LISTED_FEE),
            *(unprinted(money("ExchComm", "exchange_fee", _("To the exchange, RUB"))), fields.STATUS),
            *map(unprinted, (fields.TRADE_ACCOUNT, fields.CLIENT, fields.DEALER, fields.REFERENCE)),
        ),
    ),
)


def _entries(cut: Cut) -> Iterator[Entry]:
    at_market = new_orders(cut, _DEPOSITS & Q(attributes__contains=[Order.Attribute.MARKET]))
    numbers = set(at_market.values_list("number", flat=True))
    for deal in deals.listed(cut, cut.new("trade") & _DEPOSITS):
        code = code_of_settlement(deal["near"], deal["far"], is_prefunded=deal["is_prefunded"])
        yield deal | deals.of_repo(deal) | {"settlement_code": code, "type": "M" if deal["order"] in numbers else "L"}


DEFINITIONS = [
    Definition(
        "NVT09",
        _("Register of offers of deposits"),
        LAYOUT,
        Words(
            _("Deposits"),
            _("The clearing house takes each deposit, and lends it on by a REPO of the same amount, rate and dates."),
            _("You placed no deposit."),
        ),
        lambda cut: Body(
            partial(_entries, cut),
            [parts.tally(_entries(cut), (fields.INSTRUMENT, fields.STATUS), (_AMOUNT, _INTEREST))],
        ),
        Occasion.NIGHT,
        is_due=lambda cut: new_orders(cut, _DEPOSITS).exists() and parts.has_any(_entries)(cut),
    )
]
