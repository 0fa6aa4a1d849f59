"""What events and snapshots say. A change replaces whatever a screen held under its `kind` and `id`."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import Model

from clearing.models import Order, Trade
from clearing.rules.calendars import MOSCOW
from clearing.rules.money import as_text

Change = dict[str, Any]

_DEAL_FIELDS = ("number", "at", "instrument", "side", "lots", "quantity", "price", "near_date", "far_date")
_OWN_FIELDS = (
    "mode",
    "trade_date",
    "member",
    "account",
    "trade_account",
    "client",
    "login",
    "reference",
    "counterparty",
)
_STATUS_FIELDS = ("expires_at", "status", "filled", "reason", "ended_at")
_REPO_FIELDS = ("value", "far_value", "discount")

OFFER_FIELDS = (*_DEAL_FIELDS, *_OWN_FIELDS, *_STATUS_FIELDS, *_REPO_FIELDS, "is_deposit")
TRADE_FIELDS = (
    *_DEAL_FIELDS,
    *_OWN_FIELDS,
    "order",
    "match",
    "rate",
    "accrued",
    "fee",
    "status",
    *_REPO_FIELDS,
    "is_deposit",
)
# All that the named counterparty may know: no account, client, dealer, reference or reason.
INCOMING_FIELDS = (*_DEAL_FIELDS, "member", "expires_at", "status", *_REPO_FIELDS, "is_by_value")


def offer(order: Order) -> Change:
    return describe("offer", order, OFFER_FIELDS)


def incoming(order: Order) -> Change:
    return describe("incoming", order, INCOMING_FIELDS)


def trade(trade: Trade) -> Change:
    return describe("trade", trade, TRADE_FIELDS)


def limit(account: str, current: Decimal, planned: Decimal) -> Change:
    return {"kind": "limit", "id": account, "limit": as_text(current), "planned_limit": as_text(planned)}


def mention(kind: str, id: int | str) -> Change:
    """Says only that something is new or has changed; the API has the rest."""
    return {"kind": kind, "id": id}


def describe(kind: str, row: Model, fields: tuple[str, ...]) -> Change:
    change = mention(kind, row.pk)
    columns = vars(row)
    for name in fields:
        value = columns[name] if name in columns else columns[f"{name}_id"]
        if isinstance(value, Decimal):
            value = as_text(value)
        elif isinstance(value, datetime):
            value = value.astimezone(MOSCOW).isoformat()
        elif isinstance(value, date):
            value = value.isoformat()
        change[name] = value
    return change
