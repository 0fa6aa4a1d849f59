"""A trade as an entry of a report, and the lists that are made of such entries."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Q
from django.utils.translation import gettext as _

from clearing.rules.instruments import Kind
from reports.definitions import fields
from reports.definitions.parts import of_account, tally, when
from reports.queries.cut import Cut
from reports.queries.trades import Deal, trades
from reports.rules.documents import Entry, Table


def entry_of(cut: Cut, deal: Deal) -> Deal:
    terms = {
        "letter": fields.LETTERS[deal["side"]],
        "lots": Decimal(deal["lots"]),
        "is_deposit": deal["is_deposit"] or None,
    }
    return deal | of_account(cut, deal["account"]) | when(deal["at"]) | terms


def listed(cut: Cut, which: Q) -> Iterator[Deal]:
    """By account and instrument."""
    return (entry_of(cut, deal) for deal in trades(cut, which, "account", "instrument"))


def by_instrument(entries: Iterator[Entry]) -> Table:
    by, sums = (fields.INSTRUMENT, fields.SIDE, fields.STATUS), (fields.QUANTITY, fields.VALUE, fields.LISTED_FEE)
    return tally(entries, by, sums, _("A quantity is in the instrument’s base asset, and a value in its quote asset."))


def of_leg(deal: Deal, *, is_far: bool) -> Deal:
    """A swap's side is that of its far leg, which is at the base rate plus the price (house rules 3).

    A REPO's is too, but its legs are agreed as amounts, and have no price.
    """
    is_repo = deal["kind"] == Kind.REPO
    if is_far:
        price = None if is_repo else deal["rate"] + deal["price"]
        return {"near_date": deal["far_date"], "price": price, "value": deal["far_value"]}
    if deal["far_date"]:
        return {"letter": "S" if deal["letter"] == "B" else "B", "price": None if is_repo else deal["rate"]}
    return {}


def group_of(deal: Deal) -> str:
    """T for spot, S for a swap or a swap contract, and F for a future."""
    return "S" if deal["far_date"] else "F" if deal["kind"] == Kind.FUTURE else "T"


def of_repo(deal: Deal) -> Deal:
    """Its terms under names of their own, since a swap has the same columns."""
    return {
        "repo_rate": deal["price"],
        "repo_value": deal["value"],
        "buyback": deal["far_value"],
        "buyback_date": deal["far_date"],
        "interest": deal["far_value"] - deal["value"],
        "days": (deal["far_date"] - deal["near_date"]).days,
    }
