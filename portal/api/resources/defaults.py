"""A member's default, from its proposal to what is recovered."""

from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from clearing.commands import defaults
from clearing.commands.path.terms import CodeOf, Number
from clearing.models import Default, Recovery
from clearing.queries.scope import visible
from portal.api.operations import Action, Call, Read
from portal.api.paging import Listing, Page
from portal.api.routes import Routes, among
from portal.api.shapes import register_shape
from portal.defaults import DefaultCase, default_case

DEFAULT = register_shape("Default", Default, ("number", "member", "status", "decided_at", "loss", "recovered"))
RECOVERY = register_shape("Recovery", Recovery, ("number", "default", "at", "amount", "account", "reference"))


class ProposedDefault(NamedTuple):
    default: int


class ClosedOut(NamedTuple):
    """The `deficit` is what the accounts' own collateral leaves of the `loss`."""

    loss: Decimal
    deficit: Decimal


class AppliedWaterfall(NamedTuple):
    uncovered: Decimal


class RecordedRecovery(NamedTuple):
    recovery: int


class DefaultFilter(Page):
    member: CodeOf | None = None
    status: Default.Status | None = None


class RecoveryFilter(Page):
    default: Number | None = None


def list_defaults(call: Call) -> QuerySet[Default]:
    """A member finds its own, once declared, and those whose loss it bore a part of."""
    return visible(Default, call.caller)


def get_default(call: Call) -> DefaultCase:
    return default_case(call.present, call.caller, call.subject)


def list_recoveries(call: Call) -> QuerySet[Recovery]:
    """For the house. A member finds what came back to it among the default's shares."""
    return visible(Recovery, call.caller)


routes = Routes("Defaults")
routes.add(
    "defaults/",
    "defaults",
    Listing(list_defaults, DEFAULT, DefaultFilter),
    Action("propose_default", defaults.ProposeDefault, ProposedDefault),
)
default = routes.under("defaults/<int:default>/", "default", among(Default))
default("", Read(get_default))
default("withdraw", Action("withdraw_default", defaults.WithdrawDefault))
default("declare", Action("declare_default", defaults.DeclareDefault))
default("close-out", Action("close_out", defaults.CloseOut, ClosedOut))
default("waterfall", Action("apply_waterfall", defaults.ApplyWaterfall, AppliedWaterfall))
default("recover", Action("record_recovery", defaults.RecordRecovery, RecordedRecovery))
routes.add("recoveries/", "recoveries", Listing(list_recoveries, RECOVERY, RecoveryFilter))
