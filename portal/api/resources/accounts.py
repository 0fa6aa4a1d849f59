"""Settlement and trade accounts, their limits and their positions."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet
from pydantic import Field

from clearing.commands.accounts import AddAccount, AddTradeAccount, CloseAccount, CloseTradeAccount, RenameAccount
from clearing.commands.flags import SetAccountFlag, SetTradeAccountFlag
from clearing.commands.path.terms import CodeOf
from clearing.models import SettlementAccount, TradeAccount
from clearing.queries.accounts import standings
from clearing.queries.scope import visible
from clearing.rules.accounts import LOWEST_LEVEL, Flag
from clearing.rules.single_limit import Tier, Workings, single_limit, tiers
from portal.api.operations import Action, Call, Read
from portal.api.paging import Detail, Listing, Page
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape

_FLAGGED = ("flags", "member_flags", "house_flags", "is_closed")
_IN_FORCE = "Those in force: set by the member, by the house, or by both."

ACCOUNT = register_shape(
    "Account",
    SettlementAccount,
    (
        "code",
        "name",
        "member",
        "trading_member",
        "parent",
        "level",
        "purpose",
        "client",
        "is_unified",
        "section",
        "prolongation",
        "from_t0",
        *_FLAGGED,
    ),
    client=field_of(str, source="client_code"),
    flags=field_of(list[Flag], help_text=_IN_FORCE),
)
TRADE_ACCOUNT = register_shape(
    "TradeAccount",
    TradeAccount,
    ("code", "account", "parent", *_FLAGGED),
    flags=field_of(list[Flag], help_text=_IN_FORCE),
)


class Calculation(NamedTuple):
    """`tiers` cuts each asset's worst position at its concentration limits; their risks are its market risk."""

    workings: Workings
    tiers: dict[str, list[Tier]]


class AccountLimit(NamedTuple):
    account: str
    limit: Decimal
    planned_limit: Decimal
    margin_call: Decimal
    current: Calculation
    planned: Calculation


class Positions(NamedTuple):
    """`collateral` is by asset. `net` is by value date, then by asset: a claim is positive, an obligation negative."""

    account: str
    business_date: date
    collateral: dict[str, Decimal]
    debt: Decimal
    net: dict[date, dict[str, Decimal]]


class AccountFilter(Page):
    member: CodeOf | None = None
    parent: CodeOf | None = None
    level: int | None = Field(None, ge=1, le=LOWEST_LEVEL)
    is_closed: bool | None = None


class TradeAccountFilter(Page):
    account: CodeOf | None = None
    is_closed: bool | None = None


def list_accounts(call: Call) -> QuerySet[SettlementAccount]:
    """Settlement accounts of all three levels."""
    return visible(SettlementAccount, call.caller)


def list_trade_accounts(call: Call) -> QuerySet[TradeAccount]:
    return visible(TradeAccount, call.caller)


def get_limit(call: Call) -> AccountLimit:
    """The Single Limit in RUB, and the planned one, which counts open offers too. Each comes with its workings.

    limit = value − reserves − market_risk − interest_risk + spread_discount, rounded down to a kopeck.
    """
    [standing] = standings(call.present, [call.subject])
    account, valuation = standing.account, call.present.valuation.of(call.subject.code)

    def calculation(workings: Workings) -> Calculation:
        parameters = valuation.published.parameters
        cut = {each.asset: tiers(parameters[each.asset], each.worst_position) for each in workings.assets}
        return Calculation(workings, cut)

    current = calculation(single_limit(valuation, account.portfolio))
    planned = calculation(single_limit(valuation, account.portfolio, account.orders.sums))
    return AccountLimit(account.code, standing.limit, standing.planned_limit, standing.margin_call, current, planned)


def get_positions(call: Call) -> Positions:
    """What the account holds, and what is yet to settle on each date."""
    [standing] = standings(call.present, [call.subject])
    portfolio = standing.account.portfolio
    return Positions(call.subject.code, call.present.today, portfolio.holdings(), portfolio.debt, portfolio.net())


_accounts = Listing(list_accounts, ACCOUNT, AccountFilter)
_trade_accounts = Listing(list_trade_accounts, TRADE_ACCOUNT, TradeAccountFilter)

routes = Routes("Accounts")
routes.add("accounts/", "accounts", _accounts, Action("open_account", AddAccount))
account = routes.under("accounts/<str:account>/", "account", among(SettlementAccount))
account("", Detail("get_account", _accounts))
account("limit", Read(get_limit))
account("positions", Read(get_positions))
account("rename", Action("rename_account", RenameAccount))
account("flags", Action("set_account_flag", SetAccountFlag))
account("close", Action("close_account", CloseAccount))

routes.add("trade-accounts/", "trade-accounts", _trade_accounts, Action("open_trade_account", AddTradeAccount))
trade_account = routes.under("trade-accounts/<str:trade_account>/", "trade-account", among(TradeAccount))
trade_account("", Detail("get_trade_account", _trade_accounts))
trade_account("flags", Action("set_trade_account_flag", SetTradeAccountFlag))
trade_account("close", Action("close_trade_account", CloseTradeAccount))
