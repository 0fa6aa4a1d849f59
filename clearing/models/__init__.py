"""The clearing registers (CR 3). Only commands write to them."""

from clearing.models.accounts import SettlementAccount, TradeAccount
from clearing.models.admission import StandingChange
from clearing.models.amendments import Amendment
from clearing.models.assets import Asset, CalendarDay, Instrument
from clearing.models.balancing import BalancingTrade
from clearing.models.bank_details import BankDetails, IndividualsAccount
from clearing.models.bank_statements import BankEntry, BankStatement
from clearing.models.banks import HouseBankAccount
from clearing.models.certificates import CertificateIssue, CertificatePool, PoolHolding
from clearing.models.charges import Charge
from clearing.models.client_risk import Alert, Multiplier, Thresholds
from clearing.models.corporate_actions import CorporateAction, Entitlement
from clearing.models.corrections import Correction
from clearing.models.defaults import CloseOutSum, Default, LayerUse, Recovery, Repayment, Share, StandIn
from clearing.models.depository import DepositoryInstruction, DepositoryStatement, T0Position, T0Transfer
from clearing.models.derivatives import Contract, Fixing, Marking, SettlementPrice
from clearing.models.funds import Fund, FundMovement
from clearing.models.hours import TimeInstruction
from clearing.models.inbox import Announcement, NoticeMark
from clearing.models.income import Income
from clearing.models.instructions import CutOff, Instruction, PaymentFile, StandingReturn
from clearing.models.journal import Event, JournalEntry, Stream
from clearing.models.ledger import Balance, Cause, OpenOrderSums, Posting, Record
from clearing.models.letters import Contact, Delivery, Retry
from clearing.models.margin_calls import MarginCall
from clearing.models.market import Market
from clearing.models.members import Client, Login, Member
from clearing.models.notices import Notice, Payment
from clearing.models.orders import Mode, Order, RefusedOrder, Trade
from clearing.models.parameters import Grouping, ParameterSet, SpreadGroup
from clearing.models.portings import PortedAccount, Porting
from clearing.models.positions import Profile, ShortLimit
from clearing.models.rights import RightsChange, TrailEntry
from clearing.models.securities import CouponPeriod, Dividend, Security, Split
from clearing.models.sessions import NetObligation, Session, SessionStep
from clearing.models.shortfalls import Borrowing, Debt, Rollover, Shortfall
from clearing.models.sign_in import SignInPolicy
from clearing.models.tariffs import BilledMonth, CountedAccount, FeeArrangement, PlanRate, TariffPlan

__all__ = [
    "Alert",
    "Amendment",
    "Announcement",
    "Asset",
    "Balance",
    "BalancingTrade",
    "BankDetails",
    "BankEntry",
    "BankStatement",
    "BilledMonth",
    "Borrowing",
    "CalendarDay",
    "Cause",
    "CertificateIssue",
    "CertificatePool",
    "Charge",
    "Client",
    "CloseOutSum",
    "Contact",
    "Contract",
    "CorporateAction",
    "Correction",
    "CountedAccount",
    "CouponPeriod",
    "CutOff",
    "Debt",
    "Default",
    "Delivery",
    "DepositoryInstruction",
    "DepositoryStatement",
    "Dividend",
    "Entitlement",
    "Event",
    "FeeArrangement",
    "Fixing",
    "Fund",
    "FundMovement",
    "Grouping",
    "HouseBankAccount",
    "Income",
    "IndividualsAccount",
    "Instruction",
    "Instrument",
    "JournalEntry",
    "LayerUse",
    "Login",
    "MarginCall",
    "Market",
    "Marking",
    "Member",
    "Mode",
    "Multiplier",
    "NetObligation",
    "Notice",
    "NoticeMark",
    "OpenOrderSums",
    "Order",
    "ParameterSet",
    "Payment",
    "PaymentFile",
    "PlanRate",
    "PoolHolding",
    "PortedAccount",
    "Porting",
    "Posting",
    "Profile",
    "Record",
    "Recovery",
    "RefusedOrder",
    "Repayment",
    "Retry",
    "RightsChange",
    "Rollover",
    "Security",
    "Session",
    "SessionStep",
    "SettlementAccount",
    "SettlementPrice",
    "Share",
    "ShortLimit",
    "Shortfall",
    "SignInPolicy",
    "Split",
    "SpreadGroup",
    "StandIn",
    "StandingChange",
    "StandingReturn",
    "Stream",
    "T0Position",
    "T0Transfer",
    "TariffPlan",
    "Thresholds",
    "TimeInstruction",
    "Trade",
    "TradeAccount",
    "TrailEntry",
]
