"""Which balancing trades to make, who takes them, and the part of `verify` that checks their register."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from django.db.models import Q

from clearing.models import BalancingTrade, Cause, Member, SettlementAccount
from clearing.queries.comparing import Amounts, differences, name_of, sums
from clearing.queries.market import Present
from clearing.rules.accounts import Account
from clearing.rules.balancing import Balancing
from clearing.rules.closing_trades import least_trades, whole_trades
from clearing.rules.money import RUB, accumulate


def has_defaulted(present: Present, account: Account) -> bool:
    return present.reference.members[account.member].is_defaulted


def proposed_trades(present: Present, account: Account, reach: Decimal | None = None) -> list[Balancing]:
    """A defaulter's every position; for anyone else, the least that ends its closing. `reach` sizes an auction."""
    if has_defaulted(present, account):
        return whole_trades(present.valuation, account, by_auction=reach is not None)
    return least_trades(present.valuation, account, reach)


def own_accounts_of_others(member: str) -> list[str]:
    """Client, trust and segregated accounts take nothing, and a provider is no clearing member."""
    own = SettlementAccount.objects.filter(level=1, purpose=SettlementAccount.Purpose.OWN, is_closed=False)
    standing = own.filter(member__status__in=[Member.Status.ADMITTED, Member.Status.SUSPENDED])
    others = standing.exclude(member=member).exclude(member__category=Member.Category.PROVIDER)
    return list(others.values_list("code", flat=True))


def fit_to_take(present: Present, accounts: Mapping[str, Account], trades: Iterable[Balancing]) -> dict[str, Account]:
    """Those of them that may trade those assets on partial collateral now. Blocking its own account spares no one."""
    metals = present.valuation.published.metals & {each.asset for each in trades}

    def is_fit(account: Account) -> bool:
        member = present.reference.members[account.member]
        is_held_back = member.is_restricted or account.is_fully_covered or account.is_in_closing(present.now)
        return member.is_admitted and not is_held_back and (not member.business or metals <= set(member.metal_accounts))

    return {code: each for code, each in sorted(accounts.items()) if is_fit(each)}


def audit_balancing() -> Iterator[str]:
    legs: Amounts = {}
    matches: Amounts = {}
    for each in BalancingTrade.objects.iterator():
        for asset, amount in ((each.asset, each.sign * each.quantity), (RUB, -each.sign * each.value)):
            accumulate(legs, (each.number, each.account_id, asset, each.value_date), amount)
            accumulate(matches, (each.match, asset), amount)
    for (match, asset), total in matches.items():
        yield f"The sides of balancing trade {match} sum to {total} {asset}, not to zero."
    posted = sums(("source", "account", "asset", "value_date"), Q(cause=Cause.BALANCING))
    for key, kept, right in differences(posted, legs):
        yield f"The leg of balancing trade {name_of(key)} is {right}, but {kept} was posted."
