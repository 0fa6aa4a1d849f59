"""A quarter's figures for the public, by their codes. Read them inside `one_view`.

A figure that would tell of one member is None. One that has nothing to be worked out from is left out.
"""

from collections.abc import Iterable
from decimal import Decimal

from django.db.models import Count, F, Q, Sum

from clearing.models import (
    Cause,
    Default,
    LayerUse,
    MarginCall,
    Member,
    NetObligation,
    Porting,
    Posting,
    Recovery,
    Shortfall,
    Trade,
)
from clearing.queries.market import Present
from clearing.rules.default_waterfall import DEFAULTERS_LAYERS, Layer
from clearing.rules.instruments import Kind, Side
from clearing.rules.market import Valuation
from clearing.rules.money import RUB, ZERO, round_to
from reports.queries.disclosed_holdings import holdings, valuation_at_end
from reports.rules.anonymity import Figures, by_member, is_telling, unless_telling
from reports.rules.quarters import Quarter
from risk.models import StressTest


def figures_of(present: Present, quarter: Quarter) -> Figures:
    valuation = valuation_at_end(present, quarter)
    return {
        **holdings(present, quarter, valuation),
        **_stress(quarter),
        **_margin_calls(present, quarter),
        **_variation_margin(quarter),
        **_settlement(quarter),
        **_defaults(quarter),
        **_trades(quarter, valuation),
        **_members(present),
    }


def _during(quarter: Quarter, field: str = "at") -> Q:
    return Q((f"{field}__gte", quarter.start), (f"{field}__lt", quarter.end))


def _stress(quarter: Quarter) -> Figures:
    """Of a day's several tests, the worst counts. The largest groups are never named."""
    tests = list(StressTest.objects.filter(date__range=(quarter.first, quarter.last), status=StressTest.Status.DONE))
    days = {each.date for each in tests}
    figures: Figures = {"stress.days": Decimal(len(days))}
    if not tests:
        return figures
    for name in ("one", "two"):
        worst = [max(getattr(each, f"cover_{name}") or ZERO for each in tests if each.date == day) for day in days]
        figures |= {
            f"stress.{name}_mean": round_to(sum(worst, ZERO) / len(worst), 2),
            f"stress.{name}_peak": max(worst),
        }
    return figures | {
        "stress.uncovered": Decimal(len({each.date for each in tests if not each.is_covered})),
        "stress.illiquid": Decimal(len({each.date for each in tests if each.short_assets})),
    }


def _margin_calls(present: Present, quarter: Quarter) -> Figures:
    calls = list(MarginCall.objects.filter(_during(quarter)).select_related("account"))
    missed = [each for each in calls if each.due_at <= (each.met_at or present.now)]
    counts = {"calls.count": Decimal(len(calls)), "calls.missed": Decimal(len(missed))}
    amounts = [each.amount for each in calls]
    sums = {"calls.total": sum(amounts, ZERO), "calls.largest": max(amounts, default=ZERO)}
    return counts | unless_telling((each.account.member_id for each in calls), sums)


def _variation_margin(quarter: Quarter) -> Figures:
    """What the accounts that lost on a day paid, each net of its gains."""
    posted = Posting.objects.filter(_during(quarter), cause=Cause.MARGIN, account__isnull=False)
    nets = posted.values_list("value_date", "account__member", "account").annotate(net=Sum("amount"))
    return _daily("variation", ((day, member, -net) for day, member, _account, net in nets.filter(net__lt=0)))


def _settlement(quarter: Quarter) -> Figures:
    days = (quarter.first, quarter.last)
    settled = NetObligation.objects.filter(session__date__range=days, status=NetObligation.Status.SETTLED)
    paid = settled.filter(asset=RUB, amount__lt=0).values_list("session__date", "account__member", ZERO - F("amount"))
    short = Shortfall.objects.filter(date__range=days).values("date", "account").distinct().order_by()
    return _daily("payments", paid) | {"payments.short": Decimal(short.count())}


def _daily(name: str, rows: Iterable[tuple[object, str, Decimal]]) -> Figures:
    """The mean of the days that had any, and the peak. A peak is one day's sum, so that day's members decide."""
    days: dict[object, list[tuple[str, Decimal]]] = {}
    for day, member, amount in rows:
        days.setdefault(day, []).append((member, amount))
    if not days:
        return {f"{name}.mean": ZERO, f"{name}.peak": ZERO}
    sums = [(sum((amount for _member, amount in each), ZERO), by_member(each)) for each in days.values()]
    mean = round_to(sum((whole for whole, _members in sums), ZERO) / len(sums), 2)
    peak, on_peak = max(sums, key=lambda each: each[0])
    everyone = (member for _whole, members in sums for member in members)
    return unless_telling(everyone, {f"{name}.mean": mean}) | unless_telling(on_peak, {f"{name}.peak": peak})


def _defaults(quarter: Quarter) -> Figures:
    """A default is public, so its sums are never withheld. A loss counts in the quarter in which it was met."""
    declared = Default.objects.filter(_during(quarter, "decided_at")).exclude(status=Default.Status.WITHDRAWN)
    met = Default.objects.filter(_during(quarter, "completed_at"))
    taken = dict(LayerUse.objects.filter(default__in=met).order_by().values_list("layer").annotate(Sum("taken")))
    bearers = {
        "defaulters": DEFAULTERS_LAYERS,
        "house": (Layer.DEDICATED_CAPITAL, Layer.ADDITIONAL_CAPITAL),
        "survivors": (Layer.OTHERS_CONTRIBUTIONS, Layer.HAIRCUT),
    }
    ported = Porting.objects.filter(_during(quarter, "ended_at"), status=Porting.Status.DONE)
    return {
        "defaults.count": Decimal(declared.count()),
        "defaults.loss": sum((each.loss for each in met), ZERO),
        **{f"defaults.{who}": sum((taken.get(each, ZERO) for each in its), ZERO) for who, its in bearers.items()},
        "defaults.uncovered": sum((each.uncovered for each in met), ZERO),
        "defaults.recovered": sum((each.amount for each in Recovery.objects.filter(_during(quarter))), ZERO),
        "defaults.ported": Decimal(ported.count()),
    }


def _trades(quarter: Quarter, valuation: Valuation) -> Figures:
    """A match counts once, by its buyer's trade, but both its sides are members in the sum."""
    made = Trade.objects.filter(trade_date__range=(quarter.first, quarter.last)).exclude(status=Trade.Status.CANCELLED)
    bought = Q(side=Side.BUY)
    rows = list(
        made.values_list("instrument__kind", "instrument__quote", "member")
        .annotate(count=Count("number", filter=bought), value=Sum("value", filter=bought, default=ZERO))
        .order_by()
    )
    members: dict[str, set[str]] = {kind: set() for kind in Kind}
    values = dict.fromkeys(members, ZERO)
    for kind, quote, member, _count, value in rows:
        members[kind].add(member)
        values[kind] += value * valuation.published.risk(quote).price
    by_kind: Figures = {f"trades.{kind}": round_to(value, 2) for kind, value in values.items()}
    whole = {"trades.value": sum(filter(None, by_kind.values()), ZERO)}
    return {
        "trades.count": Decimal(sum(row[3] for row in rows)),
        **unless_telling(set().union(*members.values()), whole),
        **(dict.fromkeys(by_kind) if any(map(is_telling, members.values())) else by_kind),
    }


def _members(present: Present) -> Figures:
    """As they stand when the figures are worked out."""
    gone = (Member.Status.APPLICANT, Member.Status.DEFAULTED, Member.Status.TERMINATED)
    members = [each for each in present.reference.members.values() if each.status not in gone]
    clearing = [each for each in members if each.is_clearing and not each.is_provider]
    return {
        "members.clearing": Decimal(len(clearing)),
        "members.general": Decimal(sum(each.category == Member.Category.O for each in clearing)),
        "members.covered": Decimal(sum(each.category == Member.Category.C for each in clearing)),
        "members.trading": Decimal(sum(not each.is_clearing for each in members)),
        "members.providers": Decimal(sum(each.is_provider for each in members)),
    }
