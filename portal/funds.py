"""A member's standing in the funds, for its page and the API."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from clearing.models import Member
from clearing.queries.funds import FundHolding, contributors, spare_roubles, totals
from clearing.queries.market import Present
from clearing.queries.resources import resources
from clearing.queries.scope import visible
from clearing.rules.default_waterfall import Layer
from clearing.rules.money import ZERO
from clearing.rules.roles import Caller
from risk.models import StressResult


class StressFigures(NamedTuple):
    """`beyond` is what is left of the loss after the risk and the contribution."""

    result: int
    test: int
    date: date
    scenario: str
    loss: Decimal
    risk: Decimal
    contribution: Decimal
    beyond: Decimal


class MostToLose(NamedTuple):
    """To one default of another member, in the order in which the waterfall goes, after the defaulter's own money.

    `most` is `contribution` and `haircut` together. The capital is the house's, and `default_fund` everyone's.
    """

    dedicated_capital: Decimal
    default_fund: Decimal
    contribution: Decimal
    additional_capital: Decimal
    haircut: Decimal
    most: Decimal


class FundStanding(NamedTuple):
    """In RUB. `spare` is the most that each own account could pay in now."""

    member: str
    contribution: FundHolding
    stress_collateral: FundHolding
    stress: StressFigures | None
    most_to_lose: MostToLose
    spare: dict[str, Decimal]


def fund_standing(present: Present, caller: Caller, member: Member) -> FundStanding:
    [own] = contributors(caller, [member])
    return FundStanding(
        member.code,
        own.contribution,
        own.stress_collateral,
        _stress(caller, member),
        _most_to_lose(present, member),
        spare_roubles(present, caller, member.code),
    )


def _stress(caller: Caller, member: Member) -> StressFigures | None:
    if (row := visible(StressResult, caller).filter(member=member).first()) is None:
        return None
    beyond = max(row.loss - row.risk - row.contribution, ZERO)
    return StressFigures(row.pk, row.test_id, row.date, row.scenario, row.loss, row.risk, row.contribution, beyond)


def _most_to_lose(present: Present, member: Member) -> MostToLose:
    held, stakes = totals(), resources(present).stakes()
    contribution, haircut = (
        sum((amount for bearer, amount in stakes[layer].items() if bearer.member == member.code), ZERO)
        for layer in (Layer.OTHERS_CONTRIBUTIONS, Layer.HAIRCUT)
    )
    fund = sum(stakes[Layer.OTHERS_CONTRIBUTIONS].values(), ZERO)
    return MostToLose(
        held.dedicated_capital, fund, contribution, held.additional_capital, haircut, contribution + haircut
    )
