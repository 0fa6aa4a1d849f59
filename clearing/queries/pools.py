"""Which pools each netting takes, and what is in them (CR 16.3.1)."""

from collections import defaultdict
from collections.abc import Callable, Collection
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet, Sum

from clearing.models import Cause, NetObligation, Session, SettlementAccount
from clearing.models.ledger import LEG_CAUSES, ON_COLLATERAL, RESTATEMENTS
from clearing.models.sessions import FINAL_NETTINGS, PARTS
from clearing.rules.money import ZERO
from clearing.rules.pools import HELD_LANES, Pool, Reach, Takings, takes_unified

GENERAL_SESSIONS = Q(asset="", account=None)
BEGINNING = Pool(date.min, 0)

_PART_OF = {
    Cause.MARGIN: "margin",
    Cause.FEE: "fees",
    Cause.TARIFF: "fees",
    Cause.CHARGE: "charges",
    Cause.PENALTY: "penalties",
}


def standing_nettings() -> QuerySet[Session]:
    """The final nettings that have been settled, or wait to be."""
    return Session.objects.filter(kind__in=FINAL_NETTINGS, replaced_in=None)


def waiting_nettings() -> QuerySet[Session]:
    return standing_nettings().filter(settled_in=None)


def takes_part(session: Session, account: SettlementAccount) -> bool:
    return session.account_id in (None, account.code) and (takes_unified(session.asset) or not account.is_unified)


def takings_in(netting: Session) -> Callable[[SettlementAccount], Takings]:
    """Of a level-1 account that takes part in it. The answer never changes, whatever sessions follow."""
    stood = Q(replaced_in=None) | Q(replaced_in__gt=netting.number)
    in_reach = Q(date__gt=netting.previous_date) | Q(date=netting.previous_date, pool__gt=netting.previous_pool)
    before = Session.objects.filter(stood, in_reach, kind__in=FINAL_NETTINGS, number__lt=netting.number)
    early = list(before.exclude(GENERAL_SESSIONS))

    def takings_of(account: SettlementAccount) -> Takings:
        # Where it has no total it took no part, or had nothing to take.
        took_part = set(
            NetObligation.objects.filter(session__in=early, account=account).values_list("session", flat=True)
        )
        return Takings(netting.reach, tuple(each.reach for each in early if each.number in took_part))

    return takings_of


def netted_so_far() -> Callable[[SettlementAccount, Pool], Session | None]:
    """The netting that has fixed a level-1 account's pool, if one has. For an old pool it is the last general one."""
    general = standing_nettings().filter(GENERAL_SESSIONS).first()
    early = list(standing_nettings().filter(number__gt=general.number if general else 0))

    def netting_of(account: SettlementAccount, pool: Pool) -> Session | None:
        own = next((each for each in early if takes_part(each, account) and each.reach.takes(pool)), None)
        return own or (general if general and Reach(BEGINNING, general.reach.last).takes(pool) else None)

    return netting_of


def nettings_for(days: Collection[date]) -> Callable[[SettlementAccount, Pool], Session | None]:
    """As `netted_so_far`, for pools of those days, but the very netting that took each, however long ago."""
    reaching = Q(date__gte=min(days), previous_date__lte=max(days)) if days else Q(pk__in=[])
    nettings = list(standing_nettings().filter(reaching).order_by("number"))

    def netting_of(account: SettlementAccount, pool: Pool) -> Session | None:
        return next((each for each in nettings if each.reach.takes(pool) and takes_part(each, account)), None)

    return netting_of


def has_early_nettings() -> bool:
    """Whether any has been made since the last general settlement."""
    last = standing_nettings().filter(GENERAL_SESSIONS).exclude(settled_in=None).first()
    return standing_nettings().exclude(asset="").filter(number__gt=last.number if last else 0).exists()


def selecting(takings: Takings) -> Q:
    """The postings or records that stand in those pools."""
    return Q(~ON_COLLATERAL, _within(takings.reach), *(~_within(each) for each in takings.earlier))


def _within(reach: Reach) -> Q:
    after = Q(value_date__gt=reach.after.date) | Q(pool__gt=reach.after.number)
    until = Q(value_date__lt=reach.last.date) | Q(pool__lte=reach.last.number)
    lane = Q(lane__in=reach.lanes) if reach.asset else ~Q(lane__in=HELD_LANES)
    return Q(value_date__range=(reach.after.date, reach.last.date)) & after & until & lane


def parts_of(pooled: QuerySet[Any]) -> dict[tuple[str, str], dict[str, Decimal]]:
    """What postings or records come to, by account and asset, and then by part of a total.

    A leg that was restated counts as a claim or an obligation by what is left of it.
    """
    parts: defaultdict[tuple[str, str], dict[str, Decimal]] = defaultdict(lambda: dict.fromkeys(PARTS, ZERO))
    restated = Q(
        cause__in=LEG_CAUSES, source__in=set(pooled.filter(cause__in=RESTATEMENTS).values_list("source", flat=True))
    )
    whole = pooled.exclude(restated).exclude(cause=Cause.SETTLEMENT).values_list("account", "asset", "cause")
    for account, asset, cause, plus, minus in whole.annotate(
        plus=Sum("amount", filter=Q(amount__gt=0), default=ZERO),
        minus=Sum("amount", filter=Q(amount__lt=0), default=ZERO),
    ):
        parts[account, asset][_PART_OF.get(cause, "claims")] += plus
        parts[account, asset][_PART_OF.get(cause, "obligations")] += minus
    legs = pooled.filter(restated).values_list("account", "asset", "source", "value_date").annotate(Sum("amount"))
    for account, asset, _trade, _day, left in legs:
        if left:
            parts[account, asset]["claims" if left > 0 else "obligations"] += left
    return parts
