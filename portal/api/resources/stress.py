"""Stress tests, members' results, the operator's scenarios, and the house's liquidity sources."""

from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet

from clearing.commands.path.terms import CodeOf, Number
from clearing.queries.scope import visible
from clearing.rules.roles import Caller
from portal.api.operations import Action, Call, Read
from portal.api.paging import DatedPage, Listing
from portal.api.routes import Routes, among
from portal.api.shapes import field_of, register_shape
from risk import models
from risk.commands import stress_settings
from risk.commands.stress_tests import RunStressTest
from risk.queries.stress import workings_of
from risk.rules.stress_findings import AccountFinding

_NAMED = {"scenario": field_of(str)}
_MOVES = dict[str, Decimal]
_TEST: tuple[str, ...] = (
    "number",
    "date",
    "at",
    "status",
    "error",
    "cover_one",
    "cover_two",
    "groups",
    "resources",
    "breaking_move",
)
_TEST += ("short_assets", "unmoved")

TEST = register_shape("StressTest", models.StressTest, _TEST, is_covered=field_of(bool), **_NAMED)
OUTCOME = register_shape(
    "StressOutcome", models.StressOutcome, ("rank", "groups", "cover_two"), moves=field_of(_MOVES), **_NAMED
)
GROUP = register_shape("StressedGroup", models.GroupResult, ("group", "members", "loss", "uncovered"), **_NAMED)
LIQUIDITY = register_shape(
    "StressedLiquidity",
    models.LiquidityResult,
    ("asset", "groups", "needed", "sources", "funds", "drawn"),
    headroom=field_of(Decimal),
)
BREAK = register_shape("BreakingMove", models.BreakingMove, ("asset", "move", "multiple", "groups"), **_NAMED)
FINDINGS = register_shape(
    "StressFindings",
    models.StressTest,
    _TEST,
    is_covered=field_of(bool),
    outcomes=OUTCOME(many=True),
    group_results=GROUP(many=True),
    liquidity=LIQUIDITY(many=True),
    breaking_moves=BREAK(many=True),
    **_NAMED,
)
RESULT = register_shape(
    "StressResult",
    models.StressResult,
    ("id", "test", "date", "member", "loss", "risk", "contribution", "required", "uncovered"),
    accounts=field_of(list[AccountFinding]),
    **_NAMED,
)
SCENARIO = register_shape(
    "StressScenario", models.StressScenario, ("code", "name"), moves=field_of(_MOVES), kind_moves=field_of(_MOVES)
)
SOURCE = register_shape("LiquiditySource", models.LiquiditySource, ("code", "name", "asset", "amount"))


class StartedStressTest(NamedTuple):
    test: int


class StressResultFilter(DatedPage):
    test: Number | None = None
    member: CodeOf | None = None


def list_stress_tests(call: Call) -> QuerySet[models.StressTest]:
    """For the house. `cover_two` is what the two largest groups would lose beyond their collateral."""
    return visible(models.StressTest, call.caller)


def get_stress_test(call: Call) -> models.StressTest:
    """With all that it found."""
    test: models.StressTest = call.subject
    return test


def list_stress_results(call: Call) -> QuerySet[models.StressResult]:
    """Each member's worst stress loss, with its workings. `required` is before the threshold for a call."""
    return visible(models.StressResult, call.caller)


def _with_workings(call: Call, results: list[Any]) -> None:
    for each in results:
        each.accounts = workings_of(each)


def list_stress_scenarios(call: Call) -> QuerySet[models.StressScenario]:
    return visible(models.StressScenario, call.caller)


def list_liquidity_sources(call: Call) -> QuerySet[models.LiquiditySource]:
    return visible(models.LiquiditySource, call.caller)


def _any_code(caller: Caller, code: str) -> str | None:
    """The row is gone when its removal is sent again, and that must still get its first answer."""
    return code if caller.is_house else None


routes = Routes("Stress tests")
routes.add(
    "stress-tests/",
    "stress-tests",
    Listing(list_stress_tests, TEST, DatedPage),
    Action("run_stress_test", RunStressTest, StartedStressTest),
)
test = routes.under("stress-tests/<int:test>/", "stress-test", among(models.StressTest))
test("", Read(get_stress_test, answer=FINDINGS))
routes.add(
    "stress-results/", "stress-results", Listing(list_stress_results, RESULT, StressResultFilter, enrich=_with_workings)
)
routes.add(
    "stress-scenarios/",
    "stress-scenarios",
    Listing(list_stress_scenarios, SCENARIO),
    Action("set_stress_scenario", stress_settings.SetStressScenario),
)
scenario = routes.under("stress-scenarios/<str:scenario>/", "stress-scenario", _any_code)
scenario("remove", Action("remove_stress_scenario", stress_settings.RemoveStressScenario, named="code"))
routes.add(
    "liquidity-sources/",
    "liquidity-sources",
    Listing(list_liquidity_sources, SOURCE),
    Action("set_liquidity_source", stress_settings.SetLiquiditySource),
)
source = routes.under("liquidity-sources/<str:source>/", "liquidity-source", _any_code)
source("remove", Action("remove_liquidity_source", stress_settings.RemoveLiquiditySource, named="code"))
