"""What members must keep and do keep in the funds, and what is called."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet, Sum

from clearing.models import Fund, Member, SettlementAccount
from clearing.models.fund_calls import FundCall
from clearing.queries.accounts import standings
from clearing.queries.instructions import prohibiting_short_sales
from clearing.queries.market import Present
from clearing.queries.scope import visible
from clearing.rules.accounts import Account, check_usable
from clearing.rules.money import RUB, ZERO
from clearing.rules.refusals import Refusal
from clearing.rules.returns import most_to_take
from clearing.rules.roles import Caller


class FundHolding(NamedTuple):
    required: Decimal
    held: Decimal
    short: Decimal
    excess: Decimal

    @classmethod
    def of(cls, fund: Fund) -> "FundHolding":
        return cls(fund.required, fund.held, fund.short, fund.excess)


class Contributor(NamedTuple):
    member: Member
    contribution: FundHolding
    stress_collateral: FundHolding
    due_at: datetime | None  # of its first unmet call


class FundTotals(NamedTuple):
    """Of the whole market, naming no one."""

    default_fund: Decimal
    stress_collateral: Decimal
    dedicated_capital: Decimal
    additional_capital: Decimal


def totals() -> FundTotals:
    held = dict(Fund.objects.order_by().values_list("kind").annotate(Sum("held")))
    return FundTotals(*(held.get(kind, ZERO) for kind in FundTotals._fields))


def newly_overdue(now: datetime) -> QuerySet[FundCall]:
    return FundCall.objects.filter(ended_at=None, status=FundCall.Status.OPEN, due_at__lte=now)


def unmet_calls(caller: Caller) -> QuerySet[FundCall]:
    """The first that falls due first."""
    return visible(FundCall, caller).filter(ended_at=None).select_related("fund").order_by("due_at", "number")


def contributing_members(caller: Caller) -> list[Member]:
    """Those whose category contributes, and any other that still owes or has something in the funds."""
    in_use = Fund.objects.filter(Q(required__gt=0) | Q(held__gt=0), member=OuterRef("pk"))
    members = visible(Member, caller).annotate(has_funds=Exists(in_use))
    return [each for each in members if each.has_funds or must_contribute(each)]


def must_contribute(member: Member) -> bool:
    return member.pays_into_fund and not member.is_terminated


def contributors(caller: Caller, members: list[Member]) -> list[Contributor]:
    """A fund that has never been used has no row, and counts as empty."""
    funds = {fund.key: fund for fund in visible(Fund, caller).filter(member__in=members)}
    calls = unmet_calls(caller).filter(fund__member__in=members).reverse()
    due = dict(calls.values_list("fund__member", "due_at"))
    return [
        Contributor(
            each,
            FundHolding.of(funds.get(Fund.key_of(each.code, Fund.Kind.DEFAULT_FUND)) or Fund()),
            FundHolding.of(funds.get(Fund.key_of(each.code, Fund.Kind.STRESS_COLLATERAL)) or Fund()),
            due.get(each.code),
        )
        for each in members
    ]


def own_accounts(caller: Caller, member: str | None) -> QuerySet[SettlementAccount]:
    """Those from which the funds are paid, and to which an excess returns."""
    accounts = visible(SettlementAccount, caller).filter(member=member, level=1, is_closed=False)
    return accounts.filter(purpose=SettlementAccount.Purpose.OWN)


def spare_roubles(present: Present, caller: Caller, member: str | None) -> dict[str, Decimal]:
    """The most that each own account could pay into a fund now."""
    found = standings(present, list(own_accounts(caller, member)))
    prohibiting = prohibiting_short_sales([each.account.code for each in found])
    return {each.account.code: _spare(present, each.account, each.account.code in prohibiting) for each in found}


def _spare(present: Present, account: Account, no_short_sales: bool) -> Decimal:
    try:
        check_usable(account.code, account.flags, account.is_closed)
        return most_to_take(present.valuation, account, RUB, no_short_sales=no_short_sales)
    except Refusal:
        return ZERO
