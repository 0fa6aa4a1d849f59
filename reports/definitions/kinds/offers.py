"""CCX122 and CCX124: the day's offers, and those that were refused (CR 19.2)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from django.db.models import Q
from django.utils.translation import gettext

from clearing.models import Order, RefusedOrder
from clearing.models.labels import CODES
from clearing.models.orders import EXCHANGE_MODES
from clearing.queries.scope import visible
from clearing.rules.wording import gettext_noop as _
from reports.definitions import fields, parts
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import unprinted
from reports.queries.cut import Cut
from reports.queries.orders import as_they_stood, new_orders, still_open
from reports.queries.trades import CHUNK
from reports.rules.documents import (
    Entry,
    Field,
    Layout,
    Level,
    Type,
)

_OTC = ~Q(mode__in=EXCHANGE_MODES)
_STATUS = Field("Status", "status", _("Status"), labels=dict(Order.Status.choices))
_REFUSAL = Field("RefusalCode", "code", _("Refusal"), labels=CODES)
_TIME = Field("EntryTime", "time", _("Time"), Type.TIME)
_TERMS = (unprinted(Field("EntryDate", "date", _("Date"), Type.DATE)), _TIME, fields.DEALER, fields.TRADE_ACCOUNT)
_FILLED = Field("TradedLots", "filled", _("Traded"), Type.FIGURE, places=0)
_OF_REPO = (replace(fields.REPO_VALUE, key="value"), fields.DISCOUNT)
_OFFERS = Layout(
    fields.ROOT,
    (Level("SECURITY", (fields.INSTRUMENT,)),),
    Level(
        "RECORDS",
        (
            fields.ORDER,
            *_TERMS,
            fields.SIDE,
            fields.PRICE,
            fields.LOTS,
            _FILLED,
            _STATUS,
            fields.REFERENCE,
            unprinted(Field("Reason", "reason", _("Reason"), labels=dict(Order.Reason.choices))),
            *map(
                unprinted,
                (
                    fields.ACCOUNT,
                    fields.CLIENT,
                    fields.MODE,
                    fields.QUANTITY,
                    fields.COUNTERPARTY,
                    fields.SETTLE_DATE,
                    fields.FAR_DATE,
                    *_OF_REPO,
                ),
            ),
        ),
    ),
)
# A refused offer's codes are as they were typed.
_TYPED = (fields.TRADE_ACCOUNT, fields.INSTRUMENT, *map(unprinted, (fields.CLIENT, fields.COUNTERPARTY)))
_REFUSED = Layout(
    fields.ROOT,
    (),
    Level(
        "RECORDS",
        (
            Field("RecNo", "journal", _("Number"), Type.NUMBER),
            *_TERMS[:-1],
            *(replace(each, type=Type.TEXT) for each in _TYPED),
            fields.SIDE,
            fields.PRICE,
            fields.LOTS,
            *map(fields.rare, _OF_REPO),
            _REFUSAL,
            unprinted(Field("RefusalText", "message", _("Why"), Type.TEXT)),
            unprinted(fields.MODE),
            fields.REFERENCE,
        ),
    ),
)


def _offered(cut: Cut) -> Iterator[Entry]:
    for row in as_they_stood(cut, _OTC, cut.captured, "instrument_id"):
        yield row | parts.when(row["at"]) | {"letter": fields.LETTERS[row["side"]]}


def _refused(cut: Cut) -> Iterator[Entry]:
    keys = (
        "journal",
        "login",
        "trade_account",
        "instrument",
        "client",
        "counterparty",
        "price",
        "value",
        "discount",
        "code",
        "mode",
        "reference",
    )
    for row in (
        visible(RefusedOrder, cut.reader).filter(cut.new("journal", "journal")).order_by("journal").iterator(CHUNK)
    ):
        why = {"letter": fields.LETTERS[row.side], "message": row.refusal.explain(gettext)[0]}
        lots = row.lots if row.value is None else row.lots or None
        yield {key: getattr(row, key) for key in keys} | parts.when(row.at) | why | {"lots": lots}


DEFINITIONS = [
    Definition(
        "CCX122",
        _("Offers"),
        _OFFERS,
        Words(_("Offers"), _("Each that was accepted, and how it ended."), _("You made no offer.")),
        lambda cut: Body(
            partial(_offered, cut), [parts.tally(_offered(cut), (fields.INSTRUMENT, _STATUS), (fields.LOTS, _FILLED))]
        ),
        Occasion.NIGHT,
        is_due=lambda cut: new_orders(cut, _OTC).exists(),
        capture=lambda books, cut: still_open(books, cut, _OTC),
    ),
    Definition(
        "CCX124",
        _("Refused offers"),
        _REFUSED,
        Words(
            _("Refused offers"), _("Each as it was sent, with the check that it failed."), _("No offer was refused.")
        ),
        lambda cut: Body(partial(_refused, cut), [parts.tally(_refused(cut), [_REFUSAL])]),
        Occasion.NIGHT,
        for_trading_members=False,
        is_due=parts.has_any(_refused),
    ),
]
