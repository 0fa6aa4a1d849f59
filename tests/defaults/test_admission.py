"""What each category asks (CR 4), and downgrading, restriction and termination (CR 5, 7.4-7.6)."""

from decimal import Decimal

import pytest

from clearing.models import Member, Notice, Order
from clearing.rules.admission import Agency, Firm, grade_of, unmet
from clearing.rules.refusals import Refusal
from tests.day.eventful import advance
from tests.defaults.failing import MILLION, code_of, contribute
from tests.house import SPOT, USD
from tests.path.audits import assert_right_and_replayable
from tests.web.reading import rows, words

BILLION = Decimal(10**9)


@pytest.mark.parametrize(
    ("category", "firm", "lacks"),
    [
        ("C", Firm(False), ["account"]),
        ("B", Firm(True), []),
        ("B", Firm(True, "bank"), []),
        ("B2", Firm(True, "company", 50 * BILLION), []),
        ("B2", Firm(True, "company", 50 * BILLION - Decimal("0.01")), ["own_funds"]),
        ("B", Firm(True, "company", 20 * BILLION, "fitch", "BB-"), []),
        ("B", Firm(True, "company", 20 * BILLION, "fitch", "B+"), ["own_funds"]),
        ("B", Firm(True, "foreign_company", 20 * BILLION, "moodys", "Ba3"), []),
        ("B", Firm(True, "company", 20 * BILLION, "acra", "BBB+"), ["own_funds"]),
        ("B", Firm(True, "company", 19 * BILLION, "acra", "AAA"), ["own_funds"]),
        ("B", Firm(True, "fund_manager"), ["no_fund"]),
        ("C", Firm(True, "fund_manager"), []),
        ("O", Firm(True, "licensed"), ["intermediary"]),
        ("K", Firm(True, "bank"), ["public"]),
    ],
)
def test_requirements(category, firm, lacks):
    assert [each.code for each in unmet(category, firm)] == lacks


def test_a_rating_is_read_as_its_agency_writes_it():
    assert [grade_of(Agency.ACRA, "A-(RU)"), grade_of(Agency.EXPERT_RA, "ruA−"), grade_of(Agency.MOODYS, "BA3")] == [
        *("A-", "A-", "Ba3")
    ]
    with pytest.raises(Refusal, match="not on that agency's scale"):
        grade_of(Agency.FITCH, "Ba3")


def sell(house, account, instrument="USDRUB_TOM"):
    return house.ask("offer", trade_account=account, instrument=instrument, side="sell", lots=1, price="80.10")


def test_an_applicant_is_admitted_only_when_it_meets_its_category(house):
    house.do("add_member", code="CORP", category="B", admitted=False)
    assert house.ask("admit_member", code="CORP").refusal.clause == "CR 4.4.1"
    house.open_account("C1", member="CORP")
    particulars = {"member": "CORP", "business": "company", "own_funds": 20 * BILLION}
    house.do("record_particulars", **particulars)
    assert house.ask("admit_member", code="CORP").refusal.clause == "CR 4.5.1"
    assert code_of(house.ask("record_particulars", rating="A", **particulars)) == "bad_terms"
    house.do("record_particulars", agency="acra", rating="A(RU)", **particulars)
    house.do("admit_member", code="CORP")


def test_a_member_that_falls_short_is_reported_and_may_be_downgraded(house):
    offer = sell(house, "G1T").result["offer"]
    house.do("record_particulars", member="GAMA", business="company", own_funds=BILLION)
    [warning] = Notice.objects.filter(member=None, kind="admission", is_closed=False)
    assert warning.subject == "GAMA falls short of category B"
    assert code_of(house.ask("downgrade_member", member="ALFA", reason="No")) == "bad_terms"
    house.do("downgrade_member", "operator", member="GAMA", reason="Its own funds have fallen")
    assert (Order.objects.get(number=offer).reason, code_of(sell(house, "G1T"))) == ("full_cover", "not_covered")
    assert not Notice.objects.filter(member=None, kind="admission", is_closed=False).exists()
    assert house.ask("change_member", code="GAMA", category="B").refusal.clause == "CR 4.5.1"
    assert_right_and_replayable()
    page = house.browser("gama.viewer").get("/members/")
    assert rows(page, "changes")[0][1:] == ["Downgraded", "Admitted", "C: fully covered", "Its own funds have fallen"]


def test_a_metal_takes_a_bank_account_once_particulars_are_recorded(house):
    house.do("add_asset", code="GLD", kind="metal")
    house.do("publish_risk", **USD | {"asset": "GLD"})
    house.do("add_instrument", code="GOLD", base="GLD", near="T+1", **SPOT)
    assert code_of(sell(house, "G1T", "GOLD")) is None
    house.do("record_particulars", member="GAMA", business="bank")
    assert (sell(house, "G1T", "GOLD").refusal.clause, code_of(sell(house, "G1T"))) == ("CR 4.7", None)
    assert (
        code_of(house.ask("record_particulars", member="GAMA", business="bank", metal_accounts=["USD"])) == "bad_terms"
    )
    house.do("record_particulars", member="GAMA", business="bank", metal_accounts=["GLD"])
    assert code_of(sell(house, "G1T", "GOLD")) is None


def test_an_unmet_call_prohibits_short_sales_for_category_o_until_it_is_paid_and_lifted(house):
    house.do("set_fund_terms", least_contribution=1, days_to_pay=1)
    house.do("set_contribution", member="ALFA", amount=MILLION)
    advance(house, "2026-03-03 17:30")
    assert (Member.objects.get(code="ALFA").category, code_of(sell(house, "A3T"))) == ("O", "not_covered")
    assert "Every offer needs full cover" in words(house.browser("alfa.viewer").get("/members/"))
    assert code_of(house.ask("lift_member_restriction", member="ALFA")) == "in_debt"
    house.do("pay_into_fund", account="A1", amount=MILLION)
    house.do("lift_member_restriction", "operator", member="ALFA")
    assert code_of(sell(house, "A3T")) is None


def test_a_terminated_member_trades_no_more_and_takes_everything_back(house):
    contribute(house, "GAMA", "G1", 10 * MILLION)
    house.trade("G1T", "B1T", 1, "80", "USDRUB_TOD")
    assert code_of(house.ask("terminate_member", member="GAMA", reason="At its request")) == "in_use"
    house.run()
    offer = sell(house, "G1T").result["offer"]
    house.do("terminate_member", "operator", member="GAMA", reason="At its request")
    assert (Order.objects.get(number=offer).status, code_of(sell(house, "G1T"))) == ("cancelled", "not_admitted")
    house.do("take_from_fund", "gama.treasurer", account="G1", amount=10 * MILLION)
    house.do("withdraw", account="G1", asset="USD", amount=1000)
    house.do("withdraw", account="G1", asset="RUB", amount=20 * MILLION - 80_025)
    assert house.standing("G1").account.portfolio.balances == {}


def test_a_public_body_is_not_suspended(house):
    house.do("add_member", code="STATE", category="K")
    assert house.ask("suspend_member", code="STATE").refusal.clause == "CR 5.1"


def test_the_operator_is_offered_the_steps_that_suit_the_member(house):
    assert "Suspend Record particulars Downgrade to C Terminate" in words(
        house.browser("operator").get("/members/GAMA/")
    )
    assert "Terminate" not in words(house.browser("risk").get("/members/GAMA/"))
