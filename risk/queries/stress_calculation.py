"""Reads what a stress test needs, and works it out. Nothing is written. Call it within one view of the books."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from clearing.models import Asset, Fund, Member, Security, SettlementAccount
from clearing.queries.accounts import load_accounts
from clearing.queries.certificates import looked_through
from clearing.queries.ledger import overdraft
from clearing.queries.market import Present
from clearing.rules.accounts import Account
from clearing.rules.calendars import DAY
from clearing.rules.money import RUB, ZERO, round_to
from clearing.rules.portfolio import Portfolio
from clearing.rules.roles import THE_SYSTEM
from clearing.rules.single_limit import single_limit
from risk.models import LiquiditySource, StressScenario
from risk.queries.histories import price_histories
from risk.rules.stress_findings import LEADING_ASSETS, Findings, LiquidityFinding, assets_by_size, work_out
from risk.rules.stress_liquidity import HORIZON_DAYS, Payer, largest_needs
from risk.rules.stress_losses import NOTHING, Exposed, Group, Holding, Largest
from risk.rules.stress_scenarios import History, Scenario, historical, in_roubles, own


def calculate(now: Present) -> Findings:
    tops = SettlementAccount.objects.filter(level=1, is_closed=False)
    purposes = dict(tops.values_list("code", "purpose"))
    loaded = load_accounts(now, purposes)
    accounts = [loaded[code] for code in purposes]
    funds = list(Fund.objects.all())
    names = group_names(now.reference.members)
    groups = _groups(now, accounts, purposes, funds, names)
    resources = sum((each.held for each in funds if _is_mutual(now, each)), NOTHING)
    liquidity = _liquidity(now, [Payer(names[each.member], each.portfolio) for each in accounts], resources)
    return work_out(groups, scenarios_on(assets_by_size(groups), now.today), resources, liquidity)


def group_names(members: Mapping[str, Member]) -> dict[str, str]:
    """By member. One that names no group is its own, so a group named after a member takes that member in."""
    return {code: member.group or code for code, member in members.items()}


def scenarios_on(assets: Sequence[str], today: date) -> list[Scenario]:
    """The history's, then the operator's. The assets with the largest positions come first."""
    kinds = dict(Asset.objects.filter(code__in=assets).values_list("code", "kind"))
    operators = [
        own(each.name, _figures(each.moves), _figures(each.kind_moves), kinds) for each in StressScenario.objects.all()
    ]
    return historical(_rouble_histories(assets, today), assets[:LEADING_ASSETS]) + operators


def _is_mutual(now: Present, fund: Fund) -> bool:
    """It stands against anyone's default. Stress collateral does not, nor the contribution of a member in default."""
    is_defaulters = fund.member_id and now.reference.members[fund.member_id].is_defaulted
    return fund.kind != Fund.Kind.STRESS_COLLATERAL and not is_defaulters


def _figures(moves: Mapping[str, str]) -> dict[str, Decimal]:
    return {name: Decimal(move) for name, move in moves.items()}


def _rouble_histories(assets: Sequence[str], today: date) -> dict[str, History]:
    foreign = Security.objects.filter(asset__in=assets, asset__kind=Asset.Kind.BOND).exclude(face_currency=RUB)
    currencies = dict(foreign.values_list("asset", "face_currency"))
    stored = price_histories({*assets, *currencies.values()}, today)
    return {
        asset: in_roubles(stored[asset], stored[currencies[asset]])
        if currencies.get(asset) in stored
        else stored[asset]
        for asset in assets
        if asset in stored
    }


def _groups(
    now: Present,
    accounts: Sequence[Account],
    purposes: Mapping[str, str],
    funds: Sequence[Fund],
    names: Mapping[str, str],
) -> list[Group]:
    reserves: dict[str | None, Decimal] = defaultdict(lambda: NOTHING)
    for fund in funds:
        if not _is_mutual(now, fund):
            reserves[fund.member_id] += fund.held
    contributions = {each.member_id: each.required for each in funds if each.kind == Fund.Kind.DEFAULT_FUND}
    # One that has closed its last account is tested all the same, so that its stress collateral is released.
    holdings: dict[str, list[Holding]] = {code: [] for code, amount in contributions.items() if code and amount}
    portfolios = looked_through(each.portfolio for each in accounts)
    for account in accounts:
        is_own = purposes[account.code] == SettlementAccount.Purpose.OWN
        holdings.setdefault(account.member, []).append(_holding(now, portfolios[account.code], is_own))
    groups: dict[str, list[Exposed]] = defaultdict(list)
    for code, held in sorted(holdings.items()):
        groups[names[code]].append(Exposed(code, held, reserves[code], contributions.get(code, NOTHING)))
    return [Group(name, members) for name, members in sorted(groups.items())]


def _holding(now: Present, portfolio: Portfolio, is_own: bool) -> Holding:
    worked = single_limit(now.valuation, portfolio)
    assets = {each.asset: worth for each in worked.assets if (worth := round_to(each.value, 2))}
    risk = round_to(worked.market_risk + worked.interest_risk, 2)
    return Holding(portfolio.owner, is_own, round_to(worked.value, 2), risk, assets)


def _liquidity(now: Present, payers: Sequence[Payer], resources: Decimal) -> list[LiquidityFinding]:
    until = now.today
    for _day in range(HORIZON_DAYS):
        until = now.published.good_day(until + DAY)
    needs, drawn = largest_needs(payers, now.today, until), overdraft(THE_SYSTEM)
    sources = dict(LiquiditySource.objects.order_by().values_list("asset").annotate(Sum("amount")))
    found = []
    for asset in now.published.currencies_and_metals:
        if asset in needs or asset in drawn or asset in sources:
            need, funds = needs.get(asset, Largest(ZERO, [])), resources if asset == RUB else ZERO
            found.append(
                LiquidityFinding(
                    asset, need.groups, need.total, sources.get(asset, ZERO), funds, drawn.get(asset, ZERO)
                )
            )
    return found
