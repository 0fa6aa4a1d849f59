"""The clearing registers (CR 3). Only commands write to them."""

from clearing.models.accounts import SettlementAccount, TradeAccount
from clearing.models.assets import Asset, CalendarDay, Instrument
from clearing.models.journal import Event, JournalEntry, Stream
from clearing.models.ledger import Balance, Cause, OpenOrderSums, Posting, Record
from clearing.models.market import Market
from clearing.models.members import Client, Login, Member
from clearing.models.notices import Notice, Payment
from clearing.models.orders import Mode, Order, RefusedOrder, Trade
from clearing.models.parameters import ParameterSet, SpreadGroup
from clearing.models.sessions import NetObligation, Session, SessionStep

__all__ = [
    "Asset",
    "Balance",
    "CalendarDay",
    "Cause",
    "Client",
    "Event",
    "Instrument",
    "JournalEntry",
    "Login",
    "Market",
    "Member",
    "Mode",
    "NetObligation",
    "Notice",
    "OpenOrderSums",
    "Order",
    "ParameterSet",
    "Payment",
    "Posting",
    "Record",
    "RefusedOrder",
    "Session",
    "SessionStep",
    "SettlementAccount",
    "SpreadGroup",
    "Stream",
    "Trade",
    "TradeAccount",
]
