"""What the risk manager watches, as the page and the API give it. All of it is the house's alone."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from clearing.models import Default, Fund, MarginCall, Member, SettlementAccount
from clearing.models.fund_calls import FundCall
from clearing.queries.accounts import load_accounts
from clearing.queries.market import Present, standing_parameters
from clearing.queries.resources import MUTUAL_LAYERS, Resources, resources
from clearing.rules.accounts import Account
from clearing.rules.concentration import Concentration, concentrations
from clearing.rules.default_waterfall import HOUSE, Layer, run_waterfall
from clearing.rules.limit_use import Gauge, gauge_of
from clearing.rules.money import ZERO
from risk.models import StressTest
from risk.queries.stress import latest_test

# A stress test's losses are those beyond collateral and stress collateral, so they begin at the contribution.
PREFUNDED = (Layer.CONTRIBUTION, *MUTUAL_LAYERS)


class MemberUse(NamedTuple):
    """`use` and `planned_limit` are those of `account`, the level-1 account that uses most of its value.

    `use` is in per cent, and null if that account is below zero with no value left. `used` is what the risks and open
    offers of all its accounts take. `stress_loss` is beyond collateral, in the last stress test.
    """

    member: str
    name: str
    group: str
    status: Member.Status
    account: str
    use: Decimal | None
    planned_limit: Decimal
    used: Decimal
    stress_loss: Decimal | None
    contribution: Decimal
    is_in_closing: bool

    @property
    def rank(self) -> Decimal:
        return Decimal("Infinity") if self.use is None else self.use


class CallKind(StrEnum):
    MARGIN = auto()
    DEFAULT_FUND = auto()
    STRESS_COLLATERAL = auto()


class OpenCall(NamedTuple):
    """Margin calls and calls to funds are numbered apart. Only a margin call has an `account`."""

    kind: CallKind
    number: int
    member: str
    account: str | None
    outstanding: Decimal
    at: datetime
    due_at: datetime
    is_overdue: bool


class CoverLayer(NamedTuple):
    layer: Layer
    held: Decimal
    taken: Decimal


class Cover(NamedTuple):
    """The last stress test's `loss` if `members` failed, run down the layers as they stand now.

    `resources` are the contributions and capital; `use` is the loss in per cent of them, or null with none. With no
    `test` yet, the loss is zero.
    """

    test: int | None
    date: date | None
    scenario: str
    members: list[str]
    loss: Decimal
    resources: Decimal
    headroom: Decimal
    use: Decimal | None
    layers: list[CoverLayer]


class RiskConsole(NamedTuple):
    """Members come by limit use, and calls by deadline. `breaking_move`, in per cent, and `short_assets` are the last
    stress test's, which `is_stale` once a Settlement Day has begun, prices have changed or a member was closed out."""

    at: datetime
    cover: Cover
    breaking_move: Decimal | None
    short_assets: list[str]
    is_stale: bool
    members: list[MemberUse]
    calls: list[OpenCall]
    concentrations: list[Concentration]


def risk_console(present: Present, failing: str | None = None) -> RiskConsole:
    """The cover is of the two largest groups, or of the one member that `failing` names."""
    codes = SettlementAccount.objects.filter(level=1, is_closed=False).values_list("code", flat=True)
    accounts = load_accounts(present, list(codes))
    gauges = {code: gauge_of(present.valuation, account) for code, account in accounts.items()}
    test, held = latest_test(), resources(present)
    losses = dict(test.results.values_list("member", "uncovered")) if test else {}
    return RiskConsole(
        at=present.now,
        cover=_cover(test, held, failing, losses),
        breaking_move=test.breaking_move if test else None,
        short_assets=test.short_assets if test else [],
        is_stale=test is not None and _is_stale(present, test),
        members=_members(present, accounts, gauges, losses, held),
        calls=_calls(present.now, gauges),
        concentrations=concentrations(present.valuation, accounts.values()),
    )


def _is_stale(present: Present, test: StressTest) -> bool:
    return (
        (test.date < present.today and present.published.is_settlement_day(present.today))
        or standing_parameters().filter(published_at__gt=test.at).exists()
        or Default.objects.filter(closed_out_at__gte=test.at).exists()
    )


def _cover(test: StressTest | None, held: Resources, failing: str | None, losses: dict[str, Decimal]) -> Cover:
    members: list[str] = []
    loss, scenario = ZERO, ""
    if failing:
        members, loss = [failing], losses.get(failing, ZERO)
    elif test:
        groups = test.group_results.filter(group__in=test.groups).values_list("members", flat=True)
        members = sorted(code for group in groups for code in group)
        loss, scenario = test.cover_two or ZERO, test.scenario
    # The test has already set a defaulter's contribution against its loss.
    stakes = held.stakes(set(members) - held.in_default)
    waterfall = run_waterfall({HOUSE: loss}, {layer: stakes[layer] for layer in (*PREFUNDED, Layer.HAIRCUT)})
    total = sum((waterfall.held(layer) for layer in PREFUNDED), ZERO)
    return Cover(
        test=test.number if test else None,
        date=test.date if test else None,
        scenario=scenario,
        members=members,
        loss=loss,
        resources=total,
        headroom=total - loss,
        use=(loss * 1000 // total).scaleb(-1) if total else None,
        layers=[CoverLayer(each, waterfall.held(each), waterfall.taken(each)) for each in (*PREFUNDED, Layer.HAIRCUT)],
    )


def _members(
    present: Present,
    accounts: dict[str, Account],
    gauges: dict[str, Gauge],
    losses: dict[str, Decimal],
    held: Resources,
) -> list[MemberUse]:
    """A member is as strained as its worst account: what is free on a client's does not help its own."""
    codes_of = defaultdict(list)
    for code, account in sorted(accounts.items()):
        codes_of[account.member].append(code)
    found = []
    for owner, codes in codes_of.items():
        member = present.reference.members[owner]
        worst = max(codes, key=lambda code: (gauges[code].rank, -gauges[code].planned_limit))
        found.append(
            MemberUse(
                member=owner,
                name=member.name,
                group=member.group,
                status=Member.Status(member.status),
                account=worst,
                use=gauges[worst].use,
                planned_limit=gauges[worst].planned_limit,
                used=sum((gauges[code].used for code in codes), ZERO),
                stress_loss=losses.get(owner),
                contribution=held.funds.get((owner, Fund.Kind.DEFAULT_FUND), ZERO),
                is_in_closing=any(accounts[code].is_in_closing(present.now) for code in codes),
            )
        )
    return sorted(found, key=lambda each: (-each.rank, each.planned_limit, each.member))


def _calls(now: datetime, gauges: dict[str, Gauge]) -> list[OpenCall]:
    """What is outstanding of a margin call is the negative limit at each moment (house rules 7)."""
    margin = MarginCall.objects.filter(met_at=None, account__in=list(gauges)).select_related("account")
    owed: list[tuple[CallKind, MarginCall | FundCall, str, str | None, Decimal]] = [
        (CallKind.MARGIN, each, each.account.member_id, each.account_id, max(-gauges[each.account_id].limit, ZERO))
        for each in margin
    ]
    owed += [
        (CallKind(each.fund.kind), each, each.fund.member_id or "", None, each.outstanding)
        for each in FundCall.objects.filter(ended_at=None).select_related("fund")
    ]
    calls = [
        OpenCall(kind, call.number, member, account, outstanding, call.at, call.due_at, call.due_at <= now)
        for kind, call, member, account, outstanding in owed
    ]
    return sorted(calls, key=lambda each: (each.due_at, -each.outstanding, each.number))
