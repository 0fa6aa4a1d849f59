"""What the house held and charged as a quarter ended: its funds, members' collateral, and their risk."""

from collections import defaultdict
from datetime import timedelta
from decimal import Decimal

from django.db.models import Sum

from clearing.models import Asset, Fund, FundMovement, Posting, SettlementAccount
from clearing.queries.accounts import load_accounts
from clearing.queries.market import Present
from clearing.queries.past import SLOT_FIELDS, slot_of, valuation_at
from clearing.rules.market import Valuation
from clearing.rules.money import RUB, ZERO, accumulate
from clearing.rules.portfolio import Book, Portfolio
from clearing.rules.single_limit import single_limit
from reports.rules.anonymity import Amounts, Figures, breakdown, by_member, share_of_largest, total
from reports.rules.quarters import Quarter

_KINDS: dict[str, str] = {Asset.Kind.CURRENCY: "currencies", Asset.Kind.METAL: "metals"}
_COLLATERAL = ("roubles", "currencies", "metals", "securities")

Rows = defaultdict[str, list[tuple[str, Decimal]]]


def valuation_at_end(present: Present, quarter: Quarter) -> Valuation:
    if present.now < quarter.end:
        return present.valuation
    return valuation_at(present, quarter.end - timedelta(microseconds=1))


def holdings(present: Present, quarter: Quarter, valuation: Valuation) -> Figures:
    accounts = SettlementAccount.objects.filter(level=1).in_bulk()
    kinds = {code: _KINDS.get(kind, "securities") for code, kind in Asset.objects.values_list("code", "kind")}
    collateral: Rows = defaultdict(list)
    risk: Rows = defaultdict(list)
    for code, portfolio in _portfolios(present, quarter, list(accounts)).items():
        member, is_own = accounts[code].member_id, accounts[code].purpose == SettlementAccount.Purpose.OWN
        workings = single_limit(valuation, portfolio)
        charged = workings.market_risk + workings.interest_risk - workings.spread_discount
        risk["own" if is_own else "clients"].append((member, charged))
        for (book, asset, _pool), amount in portfolio.balances.items():
            if book is Book.COLLATERAL and valuation.published.is_priced(asset):
                value = amount * valuation.published.risk(asset).price
                collateral["roubles" if asset == RUB else kinds[asset]].append((member, value))
    return {
        **_funds(quarter),
        **_with_parts("collateral", collateral, _COLLATERAL),
        **_with_parts("risk", risk, ("own", "clients")),
        "concentration.risk": share_of_largest(_whole(risk)),
        "concentration.collateral": share_of_largest(_whole(collateral)),
    }


def _portfolios(present: Present, quarter: Quarter, codes: list[str]) -> dict[str, Portfolio]:
    """Wound back from the present."""
    portfolios = {code: account.portfolio for code, account in load_accounts(present, codes).items()}
    later = Posting.objects.filter(at__gte=quarter.end, account__isnull=False)
    for code, *slot, amount in later.values_list("account", *SLOT_FIELDS).annotate(Sum("amount")):
        accumulate(portfolios[code].balances, slot_of(*slot), -amount)
    return portfolios


def _whole(rows: Rows) -> Amounts:
    return by_member(row for part in rows.values() for row in part)


def _with_parts(name: str, rows: Rows, parts: tuple[str, ...]) -> Figures:
    return {f"{name}.total": total(_whole(rows))} | breakdown(
        {f"{name}.{each}": by_member(rows[each]) for each in parts}
    )


def _funds(quarter: Quarter) -> Figures:
    moved = FundMovement.objects.filter(at__lt=quarter.end).values_list("fund__kind", "fund__member").order_by()
    held: Rows = defaultdict(list)
    for kind, member, amount in moved.annotate(Sum("amount")):
        held[kind].append((member, amount))
    first, last = (
        sum((amount for _none, amount in held[kind]), ZERO)
        for kind in (Fund.Kind.DEDICATED_CAPITAL, Fund.Kind.ADDITIONAL_CAPITAL)
    )
    contributions = by_member(held[Fund.Kind.DEFAULT_FUND])
    fund = total(contributions)
    return {
        "resources.dedicated": first,
        "resources.fund": fund,
        "resources.additional": last,
        "resources.total": None if fund is None else first + fund + last,
        "resources.stress": total(by_member(held[Fund.Kind.STRESS_COLLATERAL])),
        "concentration.fund": share_of_largest(contributions),
    }
