"""Accounts' positions through a backtest's period, against the market risk charged for them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from math import prod

from django.db.models import Q, Sum
from django.db.models.functions import TruncDate

from clearing.models import Grouping, Posting, Record, SettlementAccount
from clearing.rules.calendars import MOSCOW, business_date
from clearing.rules.money import accumulate
from clearing.rules.spreads import SpreadGroup
from risk.models import Backtest
from risk.queries.backtest_assets import splits_of
from risk.rules.backtest_days import Basis, Evening, History, TriedDay

Changes = list[tuple[date, str, str, Decimal]]  # the day, the account, the asset and the amount


def accounts_of(backtest: Backtest) -> list[SettlementAccount]:
    if backtest.positions == Backtest.Positions.NONE:
        return []
    chosen = Q(code__in=backtest.accounts) if backtest.accounts else Q(level=1)
    return list(SettlementAccount.objects.filter(chosen).select_related("member"))


def position_changes(backtest: Backtest, accounts: Sequence[SettlementAccount], assets: Collection[str]) -> Changes:
    """Oldest first. Collateral and obligations of every date count alike (house rules 5)."""
    changes: Changes = []
    for register, is_top in ((Posting, True), (Record, False)):
        codes = [each.code for each in accounts if (each.level == 1) == is_top]
        moved = register.objects.filter(account__in=codes, asset__in=assets, journal__lt=backtest.journal)
        daily = moved.annotate(day=TruncDate("at", tzinfo=MOSCOW)).values_list("day", "account", "asset")
        changes += daily.annotate(total=Sum("amount")).exclude(total=0).order_by()
    return sorted(changes)


def try_accounts(
    backtest: Backtest, changes: Changes, histories: Mapping[str, History]
) -> dict[str, dict[Basis, list[TriedDay]]]:
    """Each account's days, if it had anything at risk."""
    histories = {asset: histories[asset] for asset in {each[2] for each in changes} & histories.keys()}
    days = sorted({day for each in histories.values() for day in each.moves})
    bases = [basis for basis in Basis if any(each.covers.get(basis) for each in histories.values())]
    groupings = Grouping.objects.filter(journal__lt=backtest.journal)
    groups = [(business_date(each.at), each.groups) for each in groupings]
    tried: dict[str, dict[Basis, list[TriedDay]]] = defaultdict(lambda: defaultdict(list))
    for day, positions in _evenings(backtest, changes, days):
        for basis in bases if positions else ():
            evening = Evening(day, basis, histories, _groups_on(day if basis == Basis.PUBLISHED else date.max, groups))
            for account, held in positions.items():
                if found := evening.tried(held):
                    tried[account][basis].append(found)
    return tried


def _evenings(
    backtest: Backtest, changes: Changes, days: Sequence[date]
) -> Iterator[tuple[date, dict[str, dict[str, Decimal]]]]:
    """Each account's positions at each day's end, in today's shares."""
    is_todays = backtest.positions == Backtest.Positions.TODAY
    splits = {} if is_todays else splits_of({each[2] for each in changes}, business_date(backtest.at))
    positions: dict[str, dict[str, Decimal]] = defaultdict(dict)
    waiting = changes[::-1]
    for day in days:
        while waiting and (is_todays or waiting[-1][0] <= day):
            _day, account, asset, amount = waiting.pop()
            accumulate(positions[account], asset, amount)
        ratios = {asset: prod(ratio for at, ratio in each.items() if at > day) for asset, each in splits.items()}
        yield day, {account: _scaled(held, ratios) for account, held in positions.items()} if ratios else positions


def _scaled(held: Mapping[str, Decimal], ratios: Mapping[str, Decimal | int]) -> dict[str, Decimal]:
    return {asset: units * ratios.get(asset, 1) for asset, units in held.items()}


def _groups_on(day: date, newest_first: Sequence[tuple[date, dict[str, SpreadGroup]]]) -> dict[str, SpreadGroup]:
    return next((groups for since, groups in newest_first if since <= day), {})
