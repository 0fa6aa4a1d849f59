"""Stress tests: the house reads all that each found, and a member the workings of its own result."""

from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from clearing.queries.scope import visible
from clearing.rules.roles import Power
from portal.web.access import ACTION, FORM, Audience, Visit, own_or_404, page
from portal.web.actions import act
from portal.web.forms.base import form_page
from portal.web.forms.stress import ScenarioForm, SourceForm
from portal.web.shell import show
from portal.web.tables import stress as tables
from portal.web.tables.listing import Listing
from risk.commands.stress_settings import RemoveLiquiditySource, RemoveStressScenario
from risk.commands.stress_tests import RunStressTest
from risk.models import LiquiditySource, StressResult, StressScenario, StressTest
from risk.queries.stress import workings_of


@page(Audience.HOUSE)
def stress_tests(visit: Visit) -> HttpResponseBase:
    context = {
        "tests": Listing(visit, "tests", tables.StressTests, visible(StressTest, visit.caller), 10),
        "scenarios": Listing(visit, "scenarios", tables.Scenarios, visible(StressScenario, visit.caller), 10),
        "sources": Listing(visit, "sources", tables.Sources, visible(LiquiditySource, visit.caller), 10),
    }
    return show(visit, "stress_tests", context)


@page(Audience.HOUSE)
def stress_test(visit: Visit, number: int) -> HttpResponseBase:
    test = own_or_404(visit, StressTest, number)
    context = {
        "test": test,
        "groups": Listing(visit, "groups", tables.Groups, test.group_results.all(), 8),
        "outcomes": Listing(visit, "outcomes", tables.Outcomes, test.outcomes.all(), 8),
        "liquidity": Listing(visit, "liquidity", tables.Liquidity, test.liquidity.all(), 10),
        "breaks": Listing(visit, "breaks", tables.BreakingMoves, test.breaking_moves.all(), 6),
        "results": Listing(visit, "results", tables.Results, test.results.order_by("-loss", "member"), 10),
    }
    return show(visit, "stress_test", context)


@page(Audience.DEALING)
def stress_result(visit: Visit, number: int) -> HttpResponseBase:
    result = own_or_404(visit, StressResult, number)
    accounts = workings_of(result)
    positions = [each._asdict() | {"account": held.account} for held in accounts for each in held.positions]
    context = {
        "result": result,
        "accounts": Listing(visit, "accounts", tables.StressedAccounts, accounts, 10),
        "positions": Listing(visit, "positions", tables.StressedPositions, positions, 25),
    }
    return show(visit, "stress_result", context)


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def run(visit: Visit) -> HttpResponse:
    return act(visit, gettext("The stress test has begun."), RunStressTest)


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def set_scenario(visit: Visit) -> HttpResponseBase:
    return form_page(
        ScenarioForm(visit),
        title=gettext("Stress scenario"),
        lead=gettext("From the next test it is tried beside those of the history, and may raise stress collateral."),
        button=gettext("Save"),
        done=gettext("The scenario is saved."),
        to=reverse("stress-tests"),
    )


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def remove_scenario(visit: Visit, code: str) -> HttpResponse:
    return act(visit, gettext("{code} is removed.").format(code=code), RemoveStressScenario, code=code)


@page(Audience.HOUSE, Power.SET_RISK, FORM)
def set_source(visit: Visit) -> HttpResponseBase:
    return form_page(
        SourceForm(visit),
        title=gettext("Liquidity source"),
        lead=gettext("A committed line, or the house's own cash. Recording it moves no money."),
        button=gettext("Save"),
        done=gettext("The source is saved."),
        to=reverse("stress-tests"),
    )


@page(Audience.HOUSE, Power.SET_RISK, ACTION)
def remove_source(visit: Visit, code: str) -> HttpResponse:
    return act(visit, gettext("{code} is removed.").format(code=code), RemoveLiquiditySource, code=code)
