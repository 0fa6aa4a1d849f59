"""NVT05: what the trade repository is to be told of a member's swaps (CR 9.5)."""

from collections.abc import Iterator
from functools import partial

from django.db.models import Q
from django.utils.translation import gettext_lazy, pgettext_lazy

from clearing.models import Trade
from clearing.models.orders import OF_REPO
from clearing.rules.wording import gettext_noop as _
from reports.definitions import deals, fields, parts
from reports.definitions.definition import Body, Definition, Occasion, Words
from reports.definitions.fields import unprinted
from reports.queries.cut import Cut
from reports.queries.trades import new_or_amended
from reports.rules.documents import (
    Entry,
    Field,
    Layout,
    Level,
    Type,
)

_ACTIONS = {
    "new": pgettext_lazy("trade", "New"),
    "amended": gettext_lazy("Amended"),
    "cancelled": pgettext_lazy("order or trade", "Cancelled"),
}
_ACTION = Field("Action", "action", _("Action"), labels=_ACTIONS)
LAYOUT = Layout(
    (
        *fields.ROOT,
        Field("FirmINN", "tax_number", _("Tax number")),
        Field("CCPName", "house", _("Central counterparty"), Type.TEXT),
        Field("CCPINN", "house_tax_number", _("Its tax number")),
    ),
    (fields.SETTLE, fields.SECURITY),
    Level(
        "RECORDS",
        (
            fields.TRADE,
            _ACTION,
            fields.TRADE_DATE,
            unprinted(fields.TRADE_TIME),
            unprinted(fields.CLIENT),
            fields.SIDE,
            fields.QUANTITY,
            fields.BASE_RATE,
            fields.PRICE,
            fields.SETTLE_DATE,
            fields.VALUE,
            fields.FAR_DATE,
            fields.FAR_VALUE,
        ),
    ),
)


def _entries(cut: Cut) -> Iterator[Entry]:
    for entry in deals.listed(cut, new_or_amended(cut) & Q(far_date__isnull=False) & ~OF_REPO):
        action = "new" if entry["number"] > cut.since.trade else "amended"
        yield entry | {"action": "cancelled" if entry["status"] == Trade.Status.CANCELLED else action}


def define(cut: Cut) -> Body:
    summary = parts.tally(_entries(cut), (fields.INSTRUMENT, _ACTION), [fields.QUANTITY])
    parties = {key: cut.snapshot[key] for key in ("tax_number", "house", "house_tax_number")}
    return Body(partial(_entries, cut), [summary], root=parties)


DEFINITIONS = [
    Definition(
        "NVT05",
        _("Swaps for the trade repository"),
        LAYOUT,
        Words(
            _("Swaps"),
            _("The clearing house is the other party to each. A side is that of the far leg."),
            _("You made no swap."),
        ),
        define,
        Occasion.NIGHT,
        for_trading_members=False,
        is_due=parts.has_any(_entries),
    )
]
