"""Stress tests: their scenarios, groups of affiliates, liquidity, the reverse test, and their pages."""

from datetime import date
from decimal import Decimal

import pytest

from clearing.models import Notice
from risk.models import StressScenario, StressTest
from risk.queries.stress import latest_test, result_of
from risk.rules.stress_scenarios import Origin, historical
from risk.tasks import stress as tasks
from tests.api.program import Program
from tests.day.eventful import advance
from tests.defaults.failing import MILLION, contribute
from tests.web.reading import press, rows, words


def history(*prices):
    return {date(2026, 2, day): Decimal(price) for day, price in enumerate(prices, 2)}


def test_the_history_gives_each_assets_worst_two_days_and_what_the_others_did_then():
    histories = {"USD": history(100, 90, 80, 88, 100), "GLD": history(50, 50, 55, 40, 44)}
    falls, rises, *periods = historical(histories, ["USD"])
    assert (falls.label.origin, falls.moves) == (Origin.FALLS, {"USD": -20, "GLD": -20})
    assert rises.moves == {"USD": 25, "GLD": 10}
    assert [(each.label.since.day, each.moves) for each in periods] == [
        (2, {"USD": -20, "GLD": 10}),
        (4, {"USD": 25, "GLD": -20}),
    ]


def run(house):
    house.do("run_stress_test", "risk")
    tasks.calculate_stress_test()
    return latest_test()


@pytest.fixture
def shorts(market):
    """DELT, EPSI and ZETA have 1,000,000 each, and have sold 100, 80 and 60 thousand dollars. They rise by half."""
    for member in ("EPSI", "ZETA"):
        market.do("add_member", code=member, category="B")
        market.open_account(f"{member[0]}1", member=member)
        market.do("deposit", account=f"{member[0]}1", asset="RUB", amount=MILLION)
    for account, lots in (("D1T", 100), ("E1T", 80), ("Z1T", 60)):
        market.trade("B1T", account, lots, "80", "SPOT")
    market.do("set_stress_scenario", code="RUN", name="A run", moves={"USD": "50"})
    contribute(market, "DELT", "D1", MILLION)
    market.do("add_capital", kind="dedicated_capital", amount=5 * MILLION)
    return market


def test_affiliates_fail_together(shorts):
    # They lose 40 on each dollar: 3,000,000, 2,200,000 and 1,400,000 beyond their collateral.
    test = run(shorts)
    assert (test.groups, test.cover_two, test.resources, test.is_covered) == (
        ["DELT", "EPSI"],
        5_200_000,
        6 * MILLION,
        True,
    )
    # 14,400,000 × the move − 2,000,000 passes 6,000,000 at 55.56 per cent.
    assert test.breaking_move == Decimal("55.56")
    for member in ("EPSI", "ZETA"):
        shorts.do("change_member", code=member, group="South")
    test = run(shorts)
    assert (test.groups, test.cover_two, test.is_covered) == (["SOUTH", "DELT"], 6_600_000, False)
    assert Notice.objects.get(matter="stress cover").subject == "The resources do not cover the two largest"


def test_the_two_that_owe_most_of_a_currency_are_set_against_its_sources(shorts):
    shorts.do("set_liquidity_source", code="LINE", name="A line", asset="USD", amount=179_999)
    dollars = run(shorts).liquidity.get(asset="USD")
    assert (dollars.groups, dollars.needed, dollars.headroom) == (["DELT", "EPSI"], 180_000, -1)
    assert "USD" in latest_test().short_assets


def test_a_clients_gain_offsets_nothing_and_a_member_reads_only_its_own_result(shorts):
    shorts.trade("DCT", "G1T", 100, "80", "SPOT")
    run(shorts)
    # 4,000,000 − 800,000 of market risk − the contribution.
    assert (result_of("DELT").required, result_of("EPSI").required) == (2_200_000, None)
    delt = Program("delt.treasurer")
    assert [(each["member"], each["loss"]) for each in delt.rows("stress-results/")] == [("DELT", "4000000.00")]
    assert [each["outstanding"] for each in delt.rows("funds/calls/", status="open")] == ["2200000.00"]
    page = shorts.browser("delt.treasurer").get(f"/funds/stress/{result_of('DELT').pk}/")
    assert [(row[0], row[-1]) for row in rows(page, "positions")] == [("D1", "4,000,000.00"), ("DC", "−4,000,000.00")]
    assert delt.get(f"stress-tests/{latest_test().number}/").status_code == 404
    assert len(Program("risk").read(f"stress-tests/{latest_test().number}/")["group_results"]) == 6


def test_one_runs_each_day_and_a_failure_changes_no_requirement(shorts, monkeypatch):
    advance(shorts, "2026-03-03 12:00")
    advance(shorts, "2026-03-03 15:00")
    assert [each.date.day for each in StressTest.objects.all()] == [3]
    monkeypatch.setattr(tasks, "calculate", lambda now: 1 / 0)
    advance(shorts, "2026-03-04 12:00")
    assert (StressTest.objects.first().status, result_of("DELT").date.day) == ("failed", 3)
    assert "ZeroDivisionError" in Notice.objects.get(matter="stress failure").text


def test_the_consoles_waterfall_runs_the_two_largest_down_the_layers(shorts):
    run(shorts)
    cover = Program("risk").read("risk-console/")["cover"]
    assert [(each["layer"], Decimal(each["taken"])) for each in cover["layers"][:3]] == [
        *(("contribution", MILLION), ("dedicated_capital", 4_200_000), ("others_contributions", 0))
    ]
    page = words(shorts.browser("risk").get("/risk-console/", {"failing": "ZETA"}))
    assert "The waterfall on the failure of ZETA" in page
    assert "1,400,000.00" in page


@pytest.mark.parametrize(
    ("typed", "answer"),
    [
        ("USD\t−12,5 %\r\n\r\n", {"USD": "-12.5"}),
        ("USD: +25", {"USD": "25"}),
        ("USD", "Give a move after USD"),
        ("USD 1\nUSD 2", "USD is given twice"),
        ("EUR 5", "There is no asset EUR"),
        ("USD -101", "cannot move by"),
        ("", "moves no price"),
    ],
)
def test_a_scenario_is_typed_or_pasted(house, typed, answer):
    risk = house.browser("risk")
    page = risk.post("/stress-tests/scenario/", {"code": "RUN", "name": "A run", "moves": typed}, follow=True)
    if isinstance(answer, str):
        assert answer in words(page)
    else:
        assert StressScenario.objects.get().moves == answer
        assert rows(press(risk, "/stress-tests/scenario/RUN/remove/", "/stress-tests/"), "scenarios") == []
