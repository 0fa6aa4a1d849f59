"""CCX14: trades whose value date was moved, when a holiday was declared (CR 16.2, 19.2)."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import Q

from clearing.models import Amendment
from clearing.rules.wording import gettext_noop as _
from reports.definitions import deals, fields, parts
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import money, rate, unprinted
from reports.queries.cut import Cut
from reports.queries.trades import amendments, trades
from reports.rules.documents import (
    Entry,
    Field,
    Layout,
    Level,
    Type,
)

LAYOUT = Layout(
    fields.ROOT,
    (fields.SETTLE, fields.SECURITY),
    Level(
        "RECORDS",
        (
            fields.TRADE,
            unprinted(fields.TRADE_DATE),
            unprinted(fields.TRADE_ACCOUNT),
            fields.SIDE,
            fields.QUANTITY,
            Field("OldSettleDate", "old_near_date", _("Was due"), Type.DATE),
            fields.SETTLE_DATE,
            Field("OldFarSettleDate", "old_far_date", _("Far date was"), Type.DATE),
            fields.FAR_DATE,
            rate("OldPrice", "old_price", _("Price was")),
            fields.PRICE,
            unprinted(money("OldFarValue", "old_far_value", _("Far value was"))),
            unprinted(fields.FAR_VALUE),
            Field("Reason", "reason", _("Reason"), Type.TEXT),
        ),
    ),
)
_TERMS: dict[str, Callable[[str], object]] = {
    "near_date": date.fromisoformat,
    "far_date": date.fromisoformat,
    "price": Decimal,
    "far_value": Decimal,
}


def _entries(cut: Cut) -> Iterator[Entry]:
    before: dict[int, dict[str, Any]] = {}
    for each in amendments(cut).filter(kind=Amendment.Kind.MOVED):
        was = {f"old_{name}": read(each.changes[name][0]) for name, read in _TERMS.items() if name in each.changes}
        before[each.trade_id] = was | before.get(each.trade_id, {}) | {"reason": each.reason}
    for deal in trades(cut, Q(number__in=list(before)), "account", "instrument"):
        yield deals.entry_of(cut, deal) | before[deal["number"]]


DEFINITIONS = [
    Definition(
        "CCX14",
        _("Trades whose date was moved"),
        LAYOUT,
        Words(
            _("Trades"),
            _("What has not changed has no earlier value. A swap’s price follows its new term; a REPO keeps its rate."),
            _("No date was moved."),
        ),
        lambda cut: Body(
            partial(_entries, cut), [parts.tally(_entries(cut), (fields.INSTRUMENT, fields.SIDE), [fields.QUANTITY])]
        ),
        Occasion.NIGHT,
        is_due=parts.has_any(_entries),
    )
]
