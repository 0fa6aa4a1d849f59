"""Clearing for an outside exchange (CR 13.14-13.17; TR 1.19.1)."""

from typing import NamedTuple

from django.db.models import QuerySet

from clearing.queries.scope import visible
from clearing.rules.roles import Power
from exchange.commands import venues
from exchange.models import VenueAccess, VenueReconciliation, VenueTrade
from portal.api.batches import MixedBatch
from portal.api.operations import Action, Call, MembersAction
from portal.api.paging import DatedPage, Listing
from portal.api.resources.orders import EnteredOrder
from portal.api.routes import Routes
from portal.api.shapes import register_shape

ACCESS = register_shape("VenueAccess", VenueAccess, ("venue", "trade_account"))
TRADE = register_shape(
    "VenueTrade",
    VenueTrade,
    ("match", "at", "venue", "date", "own_id", "buy_id", "sell_id", "instrument", "lots", "price"),
)
RECONCILIATION = register_shape(
    "VenueReconciliation", VenueReconciliation, ("journal", "at", "venue", "date", "agreed", "breaks")
)


class ReportedTrade(NamedTuple):
    match: int


class VenueBreak(NamedTuple):
    own_id: str
    problem: str


class VenueAgreement(NamedTuple):
    agreed: int
    breaks: list[VenueBreak]


def list_venue_access(call: Call) -> QuerySet[VenueAccess]:
    """The trade accounts on which an outside exchange may register orders."""
    return visible(VenueAccess, call.caller)


def list_venue_trades(call: Call) -> QuerySet[VenueTrade]:
    return visible(VenueTrade, call.caller)


def list_venue_reconciliations(call: Call) -> QuerySet[VenueReconciliation]:
    return visible(VenueReconciliation, call.caller)


MOST_REGISTER_BYTES = 24 * 2**20


class _Reconciliation(MembersAction):
    def most_bytes(self, call: Call) -> int | None:
        """A day's register comes whole, and is far longer than any other body."""
        return MOST_REGISTER_BYTES if Power.REPORT_TRADES in call.caller.powers else None


_batch = MixedBatch(
    "send_venue_batch",
    "VenueBatch",
    order=venues.RegisterOrder,
    withdraw=venues.UnregisterOrder,
    trade=venues.ReportTrade,
)

routes = Routes("Outside exchanges")
routes.add("venues/", "venues", Action("add_venue", venues.AddVenue))
routes.add(
    "venue/access/", "venue-access", Listing(list_venue_access, ACCESS), Action("allow_venue", venues.AllowVenue)
)
routes.add("venue/orders/", "venue-orders", MembersAction("register_order", venues.RegisterOrder, EnteredOrder))
routes.add(
    "venue/orders/withdraw/",
    "venue-orders-withdraw",
    MembersAction("unregister_order", venues.UnregisterOrder, EnteredOrder),
)
routes.add(
    "venue/trades/",
    "venue-trades",
    Listing(list_venue_trades, TRADE, DatedPage),
    MembersAction("report_trade", venues.ReportTrade, ReportedTrade),
)
routes.add("venue/batch/", "venue-batch", _batch)
routes.add(
    "venue/reconciliations/",
    "venue-reconciliations",
    Listing(list_venue_reconciliations, RECONCILIATION, DatedPage),
    _Reconciliation("reconcile_venue", venues.ReconcileVenue, VenueAgreement),
)
