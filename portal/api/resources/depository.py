"""Securities in clearing: the depository, T0 positions, short sales, asset profiles and corporate actions."""

from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from clearing.commands import depository, positions
from clearing.commands.borrowing import SetBorrowing
from clearing.commands.corporate_actions import ApplyCorporateAction
from clearing.commands.path.terms import CodeOf
from clearing.commands.t0 import SetSettlementChoices, TransferPosition
from clearing.models import (
    Borrowing,
    CorporateAction,
    DepositoryInstruction,
    DepositoryStatement,
    Entitlement,
    Profile,
    SettlementAccount,
    ShortLimit,
    T0Transfer,
)
from clearing.queries.corporate_events import CorporateEvent, events_in_view
from clearing.queries.depository import Holding, holdings
from clearing.queries.scope import visible
from portal.api.operations import Action, Call, Read
from portal.api.paging import DatedPage, Listing, TimedPage
from portal.api.routes import Routes, among
from portal.api.shapes import register_shape

DELIVERY = register_shape(
    "DepositoryInstruction",
    DepositoryInstruction,
    (
        *("number", "at", "account", "asset", "direction", "position", "quantity", "depository_account", "reference"),
        *("status", "reason", "entered_by", "approved_by", "ended_at"),
    ),
)
STATEMENT = register_shape(
    "DepositoryStatement", DepositoryStatement, ("journal", "at", "date", "securities", "breaks")
)
T0_TRANSFER = register_shape(
    "T0Transfer", T0Transfer, ("number", "at", "account", "asset", "amount", "to", "login", "reference")
)
BORROWING = register_shape("Borrowing", Borrowing, ("asset", "lender", "most"))
SHORT_LIMIT = register_shape("ShortLimit", ShortLimit, ("trade_account", "asset", "is_by_house", "quantity"))
PROFILE = register_shape(
    "AssetProfile", Profile, ("number", "at", "account", "to_account", "asset", "amount", "returned_at")
)
ACTION = register_shape(
    "CorporateAction", CorporateAction, ("number", "at", "kind", "asset", "date", "paid", "currency", "ratio")
)
ENTITLEMENT = register_shape("Entitlement", Entitlement, ("action", "account", "quantity", "change", "amount"))


class Instructed(NamedTuple):
    delivery: int
    status: str


class MadeTransfer(NamedTuple):
    transfer: int


class DepositoryBreak(NamedTuple):
    asset: str
    stated: Decimal
    booked: Decimal


class DepositoryBreaks(NamedTuple):
    breaks: list[DepositoryBreak]


class MovedProfile(NamedTuple):
    profile: int


class AppliedAction(NamedTuple):
    action: int
    accounts: int


class SecuritiesPositions(NamedTuple):
    results: list[Holding]


class CorporateEvents(NamedTuple):
    results: list[CorporateEvent]


class DeliveryFilter(TimedPage):
    account: CodeOf | None = None
    status: DepositoryInstruction.Status | None = None


class T0TransferFilter(TimedPage):
    account: CodeOf | None = None
    asset: CodeOf | None = None


def list_positions(call: Call) -> SecuritiesPositions:
    """Each level-1 account's securities on T0 and in its collateral, and its money on T0."""
    return SecuritiesPositions(holdings(call.caller))


def list_t0_transfers(call: Call) -> QuerySet[T0Transfer]:
    """One with no `login` was made by the house, as it is for a settlement."""
    return visible(T0Transfer, call.caller)


def list_borrowings(call: Call) -> QuerySet[Borrowing]:
    """Only the house sees any. It can borrow any amount of a security that has none."""
    return visible(Borrowing, call.caller)


def list_deliveries(call: Call) -> QuerySet[DepositoryInstruction]:
    return visible(DepositoryInstruction, call.caller)


def list_depository_statements(call: Call) -> QuerySet[DepositoryStatement]:
    return visible(DepositoryStatement, call.caller)


def list_short_limits(call: Call) -> QuerySet[ShortLimit]:
    return visible(ShortLimit, call.caller)


def list_profiles(call: Call) -> QuerySet[Profile]:
    return visible(Profile, call.caller)


def list_corporate_actions(call: Call) -> QuerySet[CorporateAction]:
    return visible(CorporateAction, call.caller)


def list_corporate_events(call: Call) -> CorporateEvents:
    """Those of the last month and the next three that have yet to be applied."""
    return CorporateEvents(events_in_view(call.present, call.caller))


def list_entitlements(call: Call) -> QuerySet[Entitlement]:
    return visible(Entitlement, call.caller)


routes = Routes("Securities in clearing")
routes.add("positions/", "positions", Read(list_positions))
routes.add("positions/transfer/", "positions-transfer", Action("transfer_position", TransferPosition, MadeTransfer))
routes.add("positions/transfers/", "positions-transfers", Listing(list_t0_transfers, T0_TRANSFER, T0TransferFilter))
routes.add("borrowings/", "borrowings", Listing(list_borrowings, BORROWING), Action("set_borrowing", SetBorrowing))
routes.add(
    "deliveries/",
    "deliveries",
    Listing(list_deliveries, DELIVERY, DeliveryFilter),
    Action("instruct_depository", depository.InstructDepository, Instructed),
)
delivery = routes.under("deliveries/<int:delivery>/", "delivery", among(DepositoryInstruction))
delivery("approve", Action("approve_delivery", depository.ApproveDelivery))
delivery("cancel", Action("cancel_delivery", depository.CancelDelivery))
delivery("confirm", Action("confirm_delivery", depository.ConfirmDelivery))
delivery("reject", Action("reject_delivery", depository.RejectDelivery))
routes.add(
    "depository-statements/",
    "depository-statements",
    Listing(list_depository_statements, STATEMENT, DatedPage),
    Action("reconcile_depository", depository.ReconcileDepository, DepositoryBreaks),
)
routes.add(
    "short-limits/",
    "short-limits",
    Listing(list_short_limits, SHORT_LIMIT),
    Action("set_short_limit", positions.SetShortLimit),
)
account = routes.under("accounts/<str:account>/", "account", among(SettlementAccount))
account("section", Action("keep_account_for", positions.KeepAccountFor))
account("settlement-choices", Action("set_settlement_choices", SetSettlementChoices))
routes.add(
    "profiles/",
    "profiles",
    Listing(list_profiles, PROFILE, TimedPage),
    Action("move_profile", positions.MoveProfile, MovedProfile),
)
profile = routes.under("profiles/<int:profile>/", "profile", among(Profile))
profile("return", Action("return_profile", positions.ReturnProfile))
routes.add(
    "corporate-actions/",
    "corporate-actions",
    Listing(list_corporate_actions, ACTION, DatedPage),
    Action("apply_corporate_action", ApplyCorporateAction, AppliedAction),
)
routes.add("corporate-events/", "corporate-events", Read(list_corporate_events))
routes.add("entitlements/", "entitlements", Listing(list_entitlements, ENTITLEMENT))
