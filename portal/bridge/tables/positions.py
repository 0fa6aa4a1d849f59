"""What accounts hold and owe, and their Single Limits."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db.models import Max, Q, Sum

from clearing.commands.path.terms import CodeOf
from clearing.models import Income, SettlementAccount, ShortLimit, T0Position, T0Transfer
from clearing.models.depository import Position
from clearing.queries.accounts import Standing
from clearing.rules.accounts import Account
from clearing.rules.full_cover import free_by_date
from clearing.rules.money import RUB, ZERO, accumulate, round_to
from clearing.rules.pools import GENERAL, HELD_LANES
from portal.bridge.accounts import t0_account
from portal.bridge.fields import Fields, Row, yes_no
from portal.bridge.sight import Sight
from portal.bridge.table import OF_ACCOUNTS, Table

Amounts = dict[str, dict[str, Decimal]]  # by account and asset


class OfSecurity(Fields):
    SECCODE: CodeOf = ""


class OfAccount(OfSecurity):
    ACCOUNT: CodeOf = ""


class Holdings:
    """Of the sight's accounts. An opening balance leaves out the transfers since the last settlement."""

    def __init__(self, sight: Sight) -> None:
        self._sight = sight
        self._t0: Amounts = {}
        self._moved: Amounts = {}  # into the collateral
        for account, asset, held in sight.of_accounts(T0Position).values_list("account", "asset", "held"):
            self._t0.setdefault(account, {})[asset] = held
        since = sight.settlements.aggregate(last=Max("finished_at", default=sight.midnight))["last"]
        for each in sight.of_accounts(T0Transfer).filter(at__gt=since):
            into = each.amount if each.to == Position.COLLATERAL else -each.amount
            accumulate(self._moved.setdefault(each.account_id, {}), each.asset_id, into)

    def on_t0(self, code: str) -> dict[str, Row]:
        held, moved = self._t0.get(code, {}), self._moved.get(code, {})
        now = {asset: held.get(asset, ZERO) for asset in sorted({*held, *moved})}
        return {
            asset: self._exact(asset, {"OPENBAL": amount + moved.get(asset, ZERO), "CURRENTPOS": amount})
            for asset, amount in now.items()
        }

    def in_collateral(self, account: Account, *more: str) -> dict[str, Row]:
        """In each asset that it holds, owes or has an order in, and in `more`."""
        today, portfolio, orders = self._sight.today, account.portfolio, account.orders.sums
        moved = self._moved.get(account.code, {})
        due: dict[str, Decimal] = {}
        for (_book, asset, pool), amount in portfolio.balances.items():
            is_due = pool is None or (pool.date <= today and pool.lane not in HELD_LANES)
            due[asset] = due.get(asset, ZERO) + amount * is_due
        ordered = (asset for asset, _day in (*orders.rises, *orders.falls, *orders.draws))
        found = {}
        for asset in sorted({*due, *moved, *ordered, *more}):
            held = portfolio.collateral(asset)
            figures = {"OPENBAL": held - moved.get(asset, ZERO), "CURRENTPOS": held, "SETTLEBAL": due.get(asset, ZERO)}
            figures["PLANNEDPOSBUY"] = orders.rises.get((asset, None), ZERO)
            figures["PLANNEDPOSSELL"] = -orders.falls.get((asset, None), ZERO)
            figures["PLANNEDCOVERED"] = min(free for _day, free in free_by_date(today, asset, portfolio, orders))
            found[asset] = self._exact(asset, figures)
        return found

    def _exact(self, asset: str, figures: dict[str, Decimal]) -> Row:
        return _in_decimals(self._sight, asset, figures)


def _in_decimals(sight: Sight, asset: str, figures: dict[str, Decimal]) -> Row:
    """A sum keeps the decimals of its parts, so two equal ones could otherwise be written differently."""
    return {name: round_to(figure, sight.present.published.decimals[asset]) for name, figure in figures.items()}


def _positions(sight: Sight, asked: object) -> Iterator[Row]:
    holdings, securities, income = Holdings(sight), sight.present.published.securities, _income(sight)
    for account in sight.accounts:
        code = account.code
        own = {"FIRMID": sight.firm, "BANKACCID": code}
        for tag, held in (("UTSR", holdings.in_collateral(account, RUB)), ("EQTV", holdings.on_t0(code))):
            yield from (
                own | row | {"TAG": tag, "CURRCODE": each} for each, row in held.items() if each not in securities
            )
        for currency, amount in income.get(code, {}).items():
            yield own | {"TAG": "RFND", "CURRCODE": currency, "CURRENTPOS": amount}
        standing = Standing(sight.registers[code], account, *account.limits(sight.present.valuation))
        limits = {"CURRENTPOS": standing.limit, "PLANNEDPOS": standing.planned_limit}
        yield own | limits | {"TAG": "UTSL", "CURRCODE": RUB, "MARGINCALL": standing.margin_call}


def _income(sight: Sight) -> Amounts:
    """What is expected, and what has passed and is yet to settle. It counts on the accounts above too."""
    market, found = sight.present.market, Amounts()
    general = sight.settlements.filter(asset=GENERAL).aggregate(last=Max("started_at", default=sight.midnight))["last"]
    unsettled = sight.own(Income).filter(Q(due__gt=market.closed_date) | Q(due__gte=sight.today, at__gt=general))
    lineage = ("account", "account__parent", "account__parent__parent")
    for *accounts, currency, amount in unsettled.order_by().values_list(*lineage, "currency").annotate(Sum("amount")):
        for code in filter(None, accounts):
            accumulate(found.setdefault(code, {}), currency, amount)
    return found


def _balances(sight: Sight, asked: OfAccount) -> Iterator[Row]:
    securities = sight.present.published.securities
    for row in _all_balances(sight):
        if (
            row["SECCODE"] in securities
            and asked.SECCODE in ("", row["SECCODE"])
            and asked.ACCOUNT in ("", row["ACCOUNT"])
        ):
            yield row


def _all_balances(sight: Sight) -> Iterator[Row]:
    holdings, limits = Holdings(sight), dict[str, dict[str, Row]]()
    for each in sight.of_accounts(ShortLimit, "trade_account__account"):
        of_asset = limits.setdefault(each.trade_account_id, {}).setdefault(each.asset_id, {})
        of_asset["LIMIT1" if each.is_by_house else "LIMIT2"] = each.quantity
    for account in sight.accounts:
        own = {"FIRMID": sight.firm, "BANKACCID": account.code}
        for asset, row in holdings.on_t0(account.code).items():
            yield own | row | {"ACCOUNT": t0_account(account.code), "SECCODE": asset}
        for code in sight.trading_accounts(account.code):
            for asset, row in holdings.in_collateral(account, *limits.get(code, ())).items():
                most = limits.get(code, {}).get(asset, {})
                are_set = {f"{name}SET": yes_no(name in most) for name in ("LIMIT1", "LIMIT2")}
                yield own | row | most | are_set | {"ACCOUNT": code, "SECCODE": asset, "FIRMUSE": "U"}


def _totals(sight: Sight, asked: OfSecurity) -> Iterator[Row]:
    """Of the highest accounts that the caller sees, since those below are records of parts of them."""
    seen = sight.own(SettlementAccount)
    highest = replace(sight, only=set(seen.exclude(parent__in=seen).values_list("code", flat=True)))
    holdings, totals = Holdings(highest), dict[str, Row]()
    for account in highest.accounts:
        for asset, row in (*holdings.in_collateral(account).items(), *holdings.on_t0(account.code).items()):
            total = totals.setdefault(asset, {})
            total |= {name: total.get(name, ZERO) + figure for name, figure in row.items()}
    for asset, total in sorted(totals.items()):
        if asset in sight.present.published.securities and asked.SECCODE in ("", asset):
            yield total | {"FIRMID": sight.firm, "SECCODE": asset}


def _by_date(sight: Sight, account: Account, *, of_securities: bool) -> Iterator[Row]:
    """Claims and obligations are net."""
    orders, today = account.orders.sums, sight.today
    net = {
        (asset, day): amount for day, amounts in account.portfolio.net().items() for asset, amount in amounts.items()
    }
    dates: dict[str, set[date]] = {}
    for asset, day in (*net, *orders.rises, *orders.falls, *orders.draws):
        if day and (asset in sight.present.published.securities) == of_securities:
            dates.setdefault(asset, set()).add(day)
    for asset, days in sorted(dates.items()):
        free = dict(free_by_date(today, asset, account.portfolio, orders, *days))
        for day in sorted(days):
            amount = net.get((asset, day), ZERO)
            figures = {"VALUE": amount, "PLANNEDCOVERED": free[max(day, today)]}
            figures |= dict.fromkeys(("CREDIT", "VALUECREDIT"), max(amount, ZERO))
            figures |= dict.fromkeys(("DEBIT", "VALUEDEBIT"), max(-amount, ZERO))
            figures["VALUEBUY"] = orders.rises.get((asset, day), ZERO)
            figures["VALUESELL"] = -orders.falls.get((asset, day), ZERO)
            own = {"FIRMID": sight.firm, "BANKACCID": account.code, "ASSET": asset, "DATE": day}
            yield own | _in_decimals(sight, asset, figures)


def _securities_by_date(sight: Sight, asked: object) -> Iterator[Row]:
    for account in sight.accounts:
        for row in _by_date(sight, account, of_securities=True):
            yield from (row | {"ACCOUNT": code} for code in sight.trading_accounts(account.code))


def _cash_by_date(sight: Sight, asked: object) -> Iterator[Row]:
    for account in sight.accounts:
        yield from _by_date(sight, account, of_securities=False)


TABLES = [
    Table(
        "POSITIONS",
        "Cash and limits. TAG is UTSR for collateral, EQTV for T0, RFND for income, and UTSL for the Single Limit.",
        "FIRMID* CURRCODE* TAG* BANKACCID* OPENBAL CURRENTPOS PLANNEDPOS SETTLEBAL MARGINCALL",
        _positions,
        kinds=OF_ACCOUNTS,
        is_by_account=True,
    ),
    Table(
        "ACCOUNT_BALANCE",
        "Securities. Each trade account shows the whole of its settlement account's.",
        """FIRMID* SECCODE* ACCOUNT* BANKACCID FIRMUSE OPENBAL CURRENTPOS SETTLEBAL PLANNEDPOSBUY PLANNEDPOSSELL
        PLANNEDCOVERED LIMIT1SET LIMIT1 LIMIT2SET LIMIT2""",
        _balances,
        parameters=OfAccount,
        kinds=OF_ACCOUNTS,
        is_by_account=True,
    ),
    Table(
        "FIRM_HOLDING_TOTAL",
        "The firm's securities, on T0 and in collateral together.",
        "FIRMID* SECCODE* OPENBAL CURRENTPOS PLANNEDPOSBUY PLANNEDPOSSELL",
        _totals,
        parameters=OfSecurity,
        kinds=OF_ACCOUNTS,
    ),
    Table(
        "RM_HOLD",
        "Net claims and obligations in securities, by date.",
        "FIRMID* ACCOUNT* BANKACCID* ASSET* DATE* RMPOSTYPE* CREDIT DEBIT VALUEBUY VALUESELL PLANNEDCOVERED",
        _securities_by_date,
        kinds=OF_ACCOUNTS,
        is_by_account=True,
    ),
    Table(
        "RM_POSN",
        "Net claims and obligations in currencies and metals, by date.",
        "FIRMID* BANKACCID* ASSET* DATE* RMPOSTYPE* VALUE VALUECREDIT VALUEDEBIT PLANNEDCOVERED",
        _cash_by_date,
        kinds=OF_ACCOUNTS,
        is_by_account=True,
    ),
]
