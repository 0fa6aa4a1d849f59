"""The default fund, stress collateral, their calls, and the house's capital."""

from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Case, F, QuerySet, Value, When
from django.http import Http404

from clearing.commands import capital, funds
from clearing.commands.path.terms import CodeOf
from clearing.models import Cause, Fund, FundMovement, Member, SettlementAccount
from clearing.models.fund_calls import FundCall, FundTerms
from clearing.queries.scope import visible
from portal.api.operations import Action, Call, Read
from portal.api.paging import Listing, Page, TimedPage
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape
from portal.funds import FundStanding, fund_standing

_OF_FUND: dict[str, Any] = {"member": "fund__member", "kind": "fund__kind"}

FUND = register_shape("Fund", Fund, ("key", "member", "kind", "required", "held"))
CALL = register_shape(
    "FundCall",
    FundCall,
    ("number", "member", "kind", "reason", "at", "due_at", "amount", "paid", "waived", "outstanding", "ended_at"),
    member=field_of(str, source="fund.member_id"),
    kind=field_of(Fund.Kind, source="fund.kind"),
    outstanding=field_of(Decimal),
    status=field_of(FundCall.Status, source="state"),
)
MOVEMENT = register_shape(
    "FundMovement",
    FundMovement,
    ("number", "at", "member", "kind", "cause", "reference", "amount", "held"),
    member=field_of(str | None, source="fund.member_id"),
    kind=field_of(Fund.Kind, source="fund.kind"),
)
TERMS = register_shape("FundTerms", FundTerms, funds.SetFundTerms.model_fields)


class CalledToFund(NamedTuple):
    """Null if nothing more is short."""

    call: int | None


class MovedFund(NamedTuple):
    movement: int


class FundFilter(Page):
    member: CodeOf | None = None
    kind: Fund.Kind | None = None


class FundCallFilter(TimedPage):
    lookups = {**TimedPage.lookups, **_OF_FUND, "status": "state"}

    member: CodeOf | None = None
    kind: Fund.Kind | None = None
    status: FundCall.Status | None = None


class FundMovementFilter(TimedPage):
    lookups = TimedPage.lookups | _OF_FUND

    member: CodeOf | None = None
    kind: Fund.Kind | None = None
    cause: Cause | None = None


def list_funds(call: Call) -> QuerySet[Fund]:
    """In RUB. The house's capital has no member, and only the house sees its rows."""
    return visible(Fund, call.caller)


def list_fund_calls(call: Call) -> QuerySet[FundCall]:
    """One that is `overdue` has passed its deadline, and is still owed."""
    overdue = When(status=FundCall.Status.OPEN, due_at__lte=call.present.now, then=Value(FundCall.Status.OVERDUE))
    return visible(FundCall, call.caller).select_related("fund").annotate(state=Case(overdue, default=F("status")))


def list_fund_movements(call: Call) -> QuerySet[FundMovement]:
    """Plus is into the fund. `held` is what it held afterwards."""
    return visible(FundMovement, call.caller).select_related("fund")


def get_fund_standing(call: Call) -> FundStanding:
    """Its contribution, stress collateral and stress result, and the most that another's default could cost it."""
    if call.caller.is_limited:
        raise Http404
    return fund_standing(call.present, call.caller, call.subject)


def get_fund_terms(call: Call) -> FundTerms:
    return FundTerms.in_force()


routes = Routes("Default fund")
routes.add("funds/", "funds", Listing(list_funds, FUND, FundFilter))
routes.add("funds/calls/", "fund-calls", Listing(list_fund_calls, CALL, FundCallFilter))
routes.add("funds/movements/", "fund-movements", Listing(list_fund_movements, MOVEMENT, FundMovementFilter))
routes.add(
    "funds/terms/", "fund-terms", Read(get_fund_terms, answer=TERMS), Action("set_fund_terms", funds.SetFundTerms)
)
routes.add("capital/add/", "capital-add", Action("add_capital", capital.AddCapital, MovedFund))
routes.add("capital/take-out/", "capital-take-out", Action("take_out_capital", capital.TakeOutCapital, MovedFund))
member = routes.under("members/<str:member>/", "member", among(Member))
member("funds", Read(get_fund_standing))
member("contribution", Action("set_contribution", funds.SetContribution, CalledToFund))
account = routes.under("accounts/<str:account>/", "account", among(SettlementAccount))
account("pay-into-fund", Action("pay_into_fund", funds.PayIntoFund, MovedFund))
account("take-from-fund", Action("take_from_fund", funds.TakeFromFund, MovedFund))
