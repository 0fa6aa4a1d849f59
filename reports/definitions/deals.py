"""A trade as an entry of a report, and the lists that are made of such entries."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Q
from django.utils.translation import gettext as _

from clearing.rules.instruments import Kind, code_of_settlement
from reports.definitions import fields
from reports.definitions.parts import of_account, tally, when
from reports.queries.cut import Cut
from reports.queries.trades import Deal, trades
from reports.rules.documents import Entry, Table


def entry_of(cut: Cut, deal: Deal) -> Deal:
    terms = {"letter": fields.LETTERS[deal["side"]], "lots": Decimal(deal["lots"])}
    return deal | of_account(cut, deal["account"]) | when(deal["at"]) | terms


def listed(cut: Cut, which: Q) -> Iterator[Deal]:
    """By account and instrument."""
    return (entry_of(cut, deal) for deal in trades(cut, which, "account", "instrument"))


def by_instrument(entries: Iterator[Entry]) -> Table:
    by, sums = (fields.INSTRUMENT, fields.SIDE, fields.STATUS), (fields.QUANTITY, fields.VALUE, fields.LISTED_FEE)
    return tally(entries, by, sums, _("A quantity is in the instrument’s base asset, and a value in its quote asset."))


def of_leg(deal: Deal, *, is_far: bool) -> Deal:
    """A swap's side is that of its far leg, which is at the base rate plus the price (house rules 3)."""
    if is_far:
        return {"near_date": deal["far_date"], "price": deal["rate"] + deal["price"], "value": deal["far_value"]}
    if deal["far_date"]:
        return {"letter": "S" if deal["letter"] == "B" else "B", "price": deal["rate"]}
    return {}


def group_of(deal: Deal) -> str:
    """T for spot, S for a swap or a swap contract, and F for a future."""
    return "S" if deal["far_date"] else "F" if deal["kind"] == Kind.FUTURE else "T"


def of_security(cut: Cut, deal: Deal) -> Deal:
    """What the securities market's layouts add. Their `net_value` is without the accrued interest."""
    accrued, value = deal.get("accrued"), deal.get("value")
    return {
        "firm": cut.report.member_id,
        "settlement_code": code_of_settlement(deal["near"], is_prefunded=deal["is_prefunded"]),
        "price_type": "PERC" if deal["base"] in cut.bonds else "CASH",
        "net_value": value - accrued if accrued else value,
    }
