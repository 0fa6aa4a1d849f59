"""The exchange's own registers. Its orders and trades are in clearing's."""

from exchange.models.boards import Board, MakerAgreement, Throttle
from exchange.models.dealing import Indication, LastLook
from exchange.models.execution import ExecutionReport, ReportedLeg
from exchange.models.market_data import Bar, PriceAlert
from exchange.models.senders import Pace, Sponsorship
from exchange.models.venues import VenueAccess, VenueReconciliation, VenueTrade

__all__ = [
    "Bar",
    "Board",
    "ExecutionReport",
    "Indication",
    "LastLook",
    "MakerAgreement",
    "Pace",
    "PriceAlert",
    "ReportedLeg",
    "Sponsorship",
    "Throttle",
    "VenueAccess",
    "VenueReconciliation",
    "VenueTrade",
]
