"""What to pay by when: the ladder, margin calls, shortfalls, and the times that move them."""

from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Case, F, QuerySet, Value, When

from clearing.commands.hours import AskEarlySettlement, LimitTradingTimes, SetCurrencyTimes, SetUnifiedPool
from clearing.commands.parameters import SetRollover
from clearing.commands.path.terms import CodeOf, Number
from clearing.models import Asset, Debt, MarginCall, Rollover, SettlementAccount, Shortfall, TimeInstruction
from clearing.queries.accounts import standings
from clearing.queries.derivatives import margin_on
from clearing.queries.scope import visible
from clearing.rules.money import ZERO
from clearing.rules.payment_references import payment_reference
from portal.api.operations import Action, Call, Read
from portal.api.paging import DatedPage, Listing, TimedPage
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape
from portal.calls import Ways, ways_to_meet
from portal.dues import Due, Schedule

_OF_SETTLEMENT = ("session", "date", "account")

CALL = register_shape(
    "MarginCall",
    MarginCall,
    ("number", "account", "session", "at", "due_at", "amount", "status", "met_at"),
    status=field_of(MarginCall.Status, source="state"),
    ways=field_of(Ways | None, help_text="What is outstanding now, and what would meet it. Null once it is met."),
)
SHORTFALL = register_shape("Shortfall", Shortfall, ("id", *_OF_SETTLEMENT, "asset", "missing", "days_running"))
ROLLOVER = register_shape(
    "Rollover",
    Rollover,
    ("number", *_OF_SETTLEMENT, "asset", "quantity", "price", "rate", "value", "far_date", "far_value", "loan", "form"),
    board=field_of(str, help_text="For a security: TADM as a REPO, or NADM as two trades."),
    matchref=field_of(str, help_text="OPS's MATCHREF, for a security."),
    type=field_of(str, source="ops_type", help_text="OPS's TYPE, for a security."),
)
DEBT = register_shape("Debt", Debt, ("id", *_OF_SETTLEMENT, "amount", "penalty", "ended_at"))
TIMES = register_shape("TimeInstruction", TimeInstruction, ("id", "account", "date", "opens", "closes", "settles"))


class Funding(NamedTuple):
    """`margin` is today's variation margin. Only level 1 has a payment `reference`."""

    account: str
    margin: Decimal
    margin_call: Decimal
    debt: Decimal
    is_in_closing: bool
    reference: str | None
    dues: list[Due]


class CallFilter(TimedPage):
    lookups = TimedPage.lookups | {"status": "state"}

    account: CodeOf | None = None
    status: MarginCall.Status | None = None


class SettlementFilter(DatedPage):
    account: CodeOf | None = None
    session: Number | None = None


def get_funding(call: Call) -> Funding:
    """The account's ladder: for each settlement and asset, what is due, what is held by then, and what is missing."""
    present, row = call.present, call.subject
    [standing] = standings(present, [row])
    return Funding(
        account=row.code,
        margin=margin_on(present.today, [row.code]).get(row.code, ZERO),
        margin_call=standing.margin_call,
        debt=standing.account.portfolio.debt,
        is_in_closing=standing.account.is_in_closing(present.now),
        reference=payment_reference(row.code) if row.level == 1 else None,
        dues=Schedule(present, [row]).dues(standing.account),
    )


def list_margin_calls(call: Call) -> QuerySet[MarginCall]:
    """`amount` is what was called. One that is `closing` has passed its deadline unmet."""
    overdue = When(status=MarginCall.Status.OPEN, due_at__lte=call.present.now, then=Value(MarginCall.Status.CLOSING))
    return visible(MarginCall, call.caller).select_related("account").annotate(state=Case(overdue, default=F("status")))


def add_ways(call: Call, calls: list[Any]) -> None:
    for each in calls:
        each.ways = None if each.met_at else ways_to_meet(call.present, call.caller, each)


def list_shortfalls(call: Call) -> QuerySet[Shortfall]:
    return visible(Shortfall, call.caller)


def list_rollovers(call: Call) -> QuerySet[Rollover]:
    """Swaps and REPOs with the house. Each amount is what the account gets; the far leg gives the quantity back."""
    return visible(Rollover, call.caller)


def list_debts(call: Call) -> QuerySet[Debt]:
    """In RUB. One ends in the pool that it joins; what is missing then is a new one."""
    return visible(Debt, call.caller)


def list_time_instructions(call: Call) -> QuerySet[TimeInstruction]:
    """Early settlements and limits on trading times. One with no date is standing."""
    return visible(TimeInstruction, call.caller)


routes = Routes("Funding")
account = routes.under("accounts/<str:account>/", "account", among(SettlementAccount))
account("funding", Read(get_funding))
account("early-settlement", Action("ask_early_settlement", AskEarlySettlement))
account("trading-times", Action("limit_trading_times", LimitTradingTimes))
account("unified-pool", Action("set_unified_pool", SetUnifiedPool))
asset = routes.under("assets/<str:asset>/", "asset", among(Asset))
asset("sessions", Action("set_currency_times", SetCurrencyTimes))
asset("rollover", Action("set_rollover", SetRollover))

routes.add("margin-calls/", "margin-calls", Listing(list_margin_calls, CALL, CallFilter, enrich=add_ways))
routes.add("shortfalls/", "shortfalls", Listing(list_shortfalls, SHORTFALL, SettlementFilter))
routes.add("rollovers/", "rollovers", Listing(list_rollovers, ROLLOVER, SettlementFilter))
routes.add("debts/", "debts", Listing(list_debts, DEBT, SettlementFilter))
routes.add("time-instructions/", "time-instructions", Listing(list_time_instructions, TIMES))
