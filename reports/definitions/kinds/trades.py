"""CCX43, CCX123 and NVT02: trades accepted for clearing, OTC trades, and late ones (CR 19.2; Supplement 1, 3.3)."""

import heapq
from collections.abc import Callable, Iterator
from datetime import time
from functools import partial
from operator import itemgetter

from django.db.models import Q

from clearing.rules.wording import gettext_noop as _
from reports.definitions import deals, fields, parts
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import unprinted
from reports.queries.cut import Cut
from reports.queries.trades import new_or_amended, taken_away
from reports.rules.documents import (
    Entry,
    Layout,
    Level,
)

_TERMS = (fields.TRADE, fields.TRADE_DATE, fields.TRADE_TIME, fields.TRADE_ACCOUNT, unprinted(fields.CLIENT))
_FIGURES = (fields.SIDE, fields.PRICE, fields.QUANTITY, fields.VALUE, fields.SETTLE_DATE)
_OF_SWAP = (fields.BASE_RATE, fields.FAR_VALUE, fields.FAR_DATE)
_OF_REPO = (fields.DISCOUNT, fields.DEPOSIT)

_ACCEPTED = Layout(
    fields.ROOT,
    (fields.SETTLE, fields.SECURITY),
    Level(
        "RECORDS",
        (
            *_TERMS,
            *_FIGURES,
            *map(unprinted, (*_OF_SWAP[:2], *_OF_REPO)),
            fields.FAR_DATE,
            fields.LISTED_FEE,
            fields.STATUS,
            unprinted(fields.REFERENCE),
        ),
    ),
)
_OTC = Layout(
    fields.ROOT,
    (fields.SETTLE, fields.SECURITY),
    Level(
        "RECORDS",
        (
            fields.TRADE,
            fields.ORDER,
            fields.TRADE_TIME,
            fields.MODE,
            fields.DEALER,
            *_FIGURES[:-1],
            fields.COUNTERPARTY,
            fields.REFERENCE,
            *map(
                unprinted,
                (
                    fields.TRADE_DATE,
                    fields.TRADE_ACCOUNT,
                    fields.CLIENT,
                    fields.LOTS,
                    fields.SETTLE_DATE,
                    *_OF_SWAP,
                    *_OF_REPO,
                    fields.LISTED_FEE,
                    fields.STATUS,
                ),
            ),
        ),
    ),
)


def _accepted(cut: Cut) -> Iterator[Entry]:
    order = ("account", "instrument")
    gone = (deals.entry_of(cut, deal) | {"status": fields.REMOVED} for deal in taken_away(cut, *order))
    return heapq.merge(deals.listed(cut, new_or_amended(cut)), gone, key=itemgetter(*order, "number"))


def _concluded(cut: Cut) -> Iterator[Entry]:
    return deals.listed(cut, cut.new("trade"))


def _late(cut: Cut) -> Iterator[Entry]:
    after = cut.new("trade") & Q(at__time__gte=time.fromisoformat(cut.captured))
    return (entry for entry in deals.listed(cut, after) if entry["near_date"] == entry["trade_date"])


def _list_of(entries: Callable[[Cut], Iterator[Entry]]) -> Callable[[Cut], Body]:
    return lambda cut: Body(partial(entries, cut), [deals.by_instrument(entries(cut))])


DEFINITIONS = [
    Definition(
        "CCX43",
        _("Trades accepted for clearing"),
        _ACCEPTED,
        Words(
            _("Trades"),
            _(
                "Those concluded since the last report, and older ones whose terms have changed, as they now stand. "
                "A swap’s side is that of its far leg, and its price is added to its base rate. "
                "A REPO’s side is that of its second leg, and its price is its rate."
            ),
            _("No trade of yours was accepted or amended."),
        ),
        _list_of(_accepted),
        Occasion.NIGHT,
    ),
    Definition(
        "CCX123",
        _("OTC trades"),
        _OTC,
        Words(_("Trades"), _("A counterparty is shown only if your offer named it."), _("You made no OTC trade.")),
        _list_of(_concluded),
        Occasion.NIGHT,
        is_due=parts.has_any(_concluded),
    ),
    Definition(
        "NVT02",
        _("Late trades"),
        _ACCEPTED,
        Words(
            _("Trades"),
            _("Concluded after the day’s netting, for value that same day. They joined the late pool."),
            _("You made no late trade."),
        ),
        _list_of(_late),
        Occasion.MORNING,
        is_due=parts.has_any(_late),
        capture=lambda books, _cut: books.market.netting_at.isoformat(),
    ),
]
