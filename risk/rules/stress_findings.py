"""A whole stress test, in the form that the journal carries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from clearing.rules.money import ONE, ZERO, round_to
from risk.rules.reverse_stress import breaking_move
from risk.rules.stress_losses import NOTHING, Exposed, Group, Holding, Losing, cover_two, loss_on
from risk.rules.stress_scenarios import Label, Origin, Scenario

# So many assets, those with the largest positions, bring periods of their own and are moved alone.
LEADING_ASSETS = 20


class Position(NamedTuple):
    asset: str
    worth: Decimal
    move: Decimal
    loss: Decimal


class AccountFinding(NamedTuple):
    account: str
    is_own: bool
    loss: Decimal
    risk: Decimal
    positions: list[Position]


class MemberFinding(NamedTuple):
    member: str
    label: Label
    loss: Decimal
    risk: Decimal  # as much of it as meets the loss
    contribution: Decimal
    required: Decimal
    uncovered: Decimal
    accounts: list[AccountFinding]


class GroupFinding(NamedTuple):
    group: str
    members: list[str]
    label: Label
    loss: Decimal
    uncovered: Decimal


class Outcome(NamedTuple):
    label: Label
    moves: dict[str, Decimal]
    groups: list[str]
    cover_two: Decimal


class BreakFinding(NamedTuple):
    label: Label
    asset: str
    move: Decimal
    multiple: Decimal | None
    groups: list[str]


class LiquidityFinding(NamedTuple):
    asset: str
    groups: list[str]
    needed: Decimal
    sources: Decimal
    funds: Decimal
    drawn: Decimal


class Findings(NamedTuple):
    resources: Decimal
    outcomes: list[Outcome]  # the worst first
    members: list[MemberFinding]
    groups: list[GroupFinding]
    breaks: list[BreakFinding]  # the smallest move first
    unmoved: list[str]
    liquidity: list[LiquidityFinding]


class _Trial(NamedTuple):
    scenario: Scenario
    losing: Losing


AS_THEY_STAND = Scenario(Label(Origin.NONE), {})


def assets_by_size(groups: Sequence[Group]) -> list[str]:
    """Those in which anyone has a position, by the sum of the long and the short."""
    sizes: dict[str, Decimal] = defaultdict(Decimal)
    for holding in _holdings(groups):
        for asset, worth in holding.assets.items():
            sizes[asset] += abs(worth)
    return sorted(sizes, key=lambda asset: (-sizes[asset], asset))


def work_out(
    groups: Sequence[Group], scenarios: Sequence[Scenario], resources: Decimal, liquidity: list[LiquidityFinding]
) -> Findings:
    """Today's prices are tried first, so a scenario is named only where it does worse than they do."""
    trials = [_trial(groups, each) for each in (AS_THEY_STAND, *scenarios)]
    outcomes = []
    for (label, moves), losing in trials:
        largest = cover_two(groups, losing)
        outcomes.append(Outcome(label, moves, largest.groups, largest.total + NOTHING))
    assets = assets_by_size(groups)
    if outcomes[0].cover_two > resources:
        breaks = [BreakFinding(AS_THEY_STAND.label, "", NOTHING, None, outcomes[0].groups)]
    else:
        breaks = sorted(_breaks(groups, scenarios, assets, resources), key=lambda each: abs(each.move))
    return Findings(
        resources,
        sorted(outcomes, key=lambda each: -each.cover_two),
        [_of_member(member, trials) for group in groups for member in group.members],
        [_of_group(group, trials) for group in groups],
        breaks,
        sorted(set(assets).difference(*(each.moves for each in scenarios))),
        liquidity,
    )


def _holdings(groups: Sequence[Group]) -> Iterator[Holding]:
    return (holding for group in groups for member in group.members for holding in member.holdings)


def _trial(groups: Sequence[Group], scenario: Scenario) -> _Trial:
    losses = {each.account: each.loss(scenario.moves) for each in _holdings(groups)}
    return _Trial(scenario, lambda holding: losses[holding.account])


def _of_member(member: Exposed, trials: Sequence[_Trial]) -> MemberFinding:
    (label, moves), losing = max(trials, key=lambda each: member.stress(each.losing))
    stress = member.stress(losing)
    accounts = [
        AccountFinding(each.account, each.is_own, losing(each), each.risk, _positions(each, moves))
        for each in member.holdings
    ]
    return MemberFinding(
        member.member,
        label,
        stress.loss,
        stress.loss - stress.beyond_risk,
        member.contribution,
        member.stress_collateral_for(stress),
        max(member.uncovered(each.losing) for each in trials),
        accounts,
    )


def _positions(holding: Holding, moves: dict[str, Decimal]) -> list[Position]:
    moved = ((asset, worth, moves.get(asset, ZERO)) for asset, worth in sorted(holding.assets.items()))
    return [Position(asset, worth, move, loss_on(worth, move)) for asset, worth, move in moved]


def _of_group(group: Group, trials: Sequence[_Trial]) -> GroupFinding:
    def cost(trial: _Trial) -> tuple[Decimal, Decimal]:
        return group.uncovered(trial.losing), sum((each.stress(trial.losing).loss for each in group.members), NOTHING)

    worst = max(trials, key=cost)
    uncovered, loss = cost(worst)
    return GroupFinding(group.name, [each.member for each in group.members], worst.scenario.label, loss, uncovered)


def _breaks(
    groups: Sequence[Group], scenarios: Sequence[Scenario], assets: Sequence[str], resources: Decimal
) -> Iterator[BreakFinding]:
    for asset in assets[:LEADING_ASSETS]:
        for origin, move in ((Origin.ASSET_FALLS, -ONE), (Origin.ASSET_RISES, ONE)):
            if found := breaking_move(groups, resources, {asset: move}):
                yield BreakFinding(Label(origin, asset), asset, found.move, None, found.groups)
    for label, moves in scenarios:
        if moves and (found := breaking_move(groups, resources, moves)):
            yield BreakFinding(
                label, found.asset, found.move, round_to(found.move / moves[found.asset], 2), found.groups
            )
