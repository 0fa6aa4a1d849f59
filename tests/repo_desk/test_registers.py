"""What a member sees and does once its deals are made."""

import re

import pytest
from django.urls import reverse

from clearing.models import Borrowing, CertificatePool, Instrument, SettlementAccount
from exchange.models import ExecutionReport
from tests.admin.desk import Desk
from tests.repo_desk.market import deal, deposit
from tests.web.reading import csv_rows, press, rows, words

EXECUTION = "/repo/execution/"


@pytest.fixture
def dealer(house):
    return house.browser("alfa.dealer")


def test_the_ladder_nets_each_days_second_legs(house, dealer):
    deal(house, instrument="OKA_ON")
    deal(house)
    deal(house, "sell", lots=50)
    deposit(house, "A1T", "B1T")
    page = dealer.get("/repo/maturities/")
    # In a week it repays 92,128.80, and gets 46,064.40 for its loan and 500,700 for its deposit.
    assert rows(page, "ladder") == [
        ["2026-03-03", "1", "", "−92,018.40", "−92,018.40", "−92,018.40", "−18.40", "+1,000 OKA"],
        ["2026-03-09", "3", "+546,764.40", "−92,128.80", "+454,635.60", "+362,617.20", "+635.60", "+500 OKA"],
    ]
    assert "maturity-chart" in page.text
    assert csv_rows(dealer.get("/repo/maturities/?export=ladder.csv"))[1]["Securities"] == "OKA +500"
    assert len(rows(dealer.get("/repo/maturities/?deals-since=2026-03-09"), "deals")) == 3
    assert rows(dealer.get("/repo/maturities/?of-account=A2"), "ladder") == []
    assert rows(house.browser("gama.dealer").get("/repo/maturities/"), "ladder") == []
    house.clock("2026-03-04 10:00")
    assert [each[0] for each in rows(dealer.get("/repo/maturities/"), "ladder")] == ["2026-03-09"]


def test_an_open_repo_moves_down_the_ladder_until_it_is_called(house, dealer):
    deal(house)
    trade, _theirs = deal(house, instrument="OKA_OPEN")
    assert [each[-1] for each in rows(dealer.get("/repo/maturities/"), "deals")] == ["Call it", ""]
    assert rows(house.browser("alfa.viewer").get("/repo/maturities/"), "deals")[0][-1] == "Open REPO"
    for address in (f"/trades/{trade}/", "/repo/books/OKA_OPEN/"):  # the 90th day is a Sunday
        assert re.search("Extended at most to (2026-05-29|Fri 29 May)", words(dealer.get(address))), address
    house.run()
    house.clock("2026-03-03 10:00")
    house.run("mark_to_market")
    assert [
        len(rows(dealer.get(reverse("amendments") + query), "amendments"))
        for query in ("", "?amendments-kind=extended")
    ] == [0, 1]

    page = press(dealer, f"/trades/{trade}/call/", "/repo/maturities/")
    assert f"Trade {trade} is called, and ends on 2026-03-04." in words(page)
    assert rows(page, "ladder")[0][:4] == ["2026-03-04", "1", "", "−92,036.80"]
    assert "Call it" not in page.text


def test_a_trades_page_has_its_two_legs_and_its_income(house, dealer):
    trade, _theirs = deal(house)
    house.run()
    house.do("record_dividend", asset="OKA", record_date="2026-03-03", amount=2)
    house.clock("2026-03-04 10:00")
    house.do("apply_corporate_action", asset="OKA", kind="dividend", date="2026-03-03")
    page = dealer.get(f"/trades/{trade}/")
    legs = "RUB +92,000.00 −92,128.80 OKA −1,000 +1,000 Price of one, RUB 92.00 92.1288 Status Executed Unsettled"
    assert legs in words(page)
    assert "Interest for 7 days −128.80 Fee −9.20" in words(page)
    [income] = rows(page, "income")
    assert (income[2:6], income[-1]) == (["Dividend", "1,000", "+2,000.00", "RUB"], "Passed")
    assert "−2,000.00" in rows(house.browser("beta.viewer").get("/repo/income/"), "income")[0]


def test_only_the_house_sees_a_deposits_borrower(house):
    trade, lender = deposit(house), house.browser("beta.viewer")
    [own] = csv_rows(lender.get("/repo/deposits/?export=deposits.csv"))
    assert (own["Repayment, RUB"], "ALFA" in own.values()) == ("500700.00", False)
    assert rows(house.browser("operator").get("/repo/deposits/"), "deposits")[0][-1] == "ALFA"
    assert "RUB −500,000.00 +500,700.00 Status" in words(lender.get(f"/trades/{trade}/"))
    house.clock("2026-03-10 10:00")
    assert [len(rows(lender.get(f"/repo/deposits/{query}"), "deposits")) for query in ("", "?only=all")] == [0, 1]


def test_a_report_of_several_trades_is_withdrawn_sent_again_and_answered(house, dealer):
    (first, theirs), (second, their_second), beta = deal(house), deal(house), house.browser("beta.dealer")
    assert dealer.get(EXECUTION).text.count('name="trades"') == 2  # the second legs are not due
    assert "Tick from 1 to 99 trades." in words(press(dealer, f"{EXECUTION}report/", EXECUTION))

    page = press(dealer, f"{EXECUTION}report/", EXECUTION, trades=[first, second])
    assert [each[-2:] for each in rows(page, "legs")] == [["Reported", "First"]] * 2 + [["Unsettled", "First"]] * 2
    number = ExecutionReport.objects.get().number
    assert rows(dealer.get("/search/", {"q": f"execution report {number}"}, follow=True), "sent")[0][0] == str(number)
    page = press(dealer, f"{EXECUTION}{number}/withdraw/", EXECUTION)
    assert {each[-2] for each in rows(page, "legs")} == {"Unsettled"}

    press(dealer, f"{EXECUTION}report/", EXECUTION, trades=[first, second])
    waiting, withdrawn = rows(beta.get(EXECUTION), "received")
    assert waiting[2:] == ["ALFA", "Ordinary", f"{theirs} {their_second}", "Open", "Answer"]
    assert withdrawn[-2:] == ["Withdrawn", ""]
    assert "has matched" in words(press(beta, f"{EXECUTION}report/", EXECUTION, trades=waiting[4]))
    assert rows(dealer.get(EXECUTION), "legs")[0][-2:] == ["Executed", "First"]


def test_an_urgent_report_settles_at_once(house, dealer):
    for browser, trade in zip((dealer, house.browser("beta.dealer")), deal(house), strict=True):
        page = press(browser, f"{EXECUTION}report/", EXECUTION, trades=trade, is_urgent="on")
    assert rows(page, "legs")[0][-2:] == ["Executed", "At once"]
    assert house.held("B1", "OKA") == 1000


def test_a_treasurer_adds_to_a_pool_and_takes_from_it(house):
    treasurer, terms = house.browser("alfa.treasurer"), {"account": "A1", "certificate": "GC", "asset": "OKA"}
    page = treasurer.post("/repo/certificates/add/", terms | {"amount": "1 000"}, follow=True)
    assert "Certificates issued: 90,000" in words(page)  # 100 less 10 of market risk
    assert "does not take USD" in words(
        treasurer.post("/repo/certificates/add/", terms | {"asset": "USD", "amount": 1})
    )
    page = treasurer.post("/repo/certificates/take/", terms | {"amount": "400"}, follow=True)
    assert rows(page, "pooled") == [["A1", "GC", "OKA", "600", "Take out"]]
    assert rows(page, "issues") == [["A1", "GC", "54,000.00"]]


def test_an_accounts_choices_show_in_its_rollover_and_its_transfer_from_t0(house):
    keeper = house.browser("alfa.administrator")
    page = keeper.post("/depository/choices/A1/", {"prolongation": "trades", "from_t0": "missing"}, follow=True)
    assert rows(page, "choices") == [["A1", "What is missing", "Two negotiated trades", "Change"]]
    assert SettlementAccount.objects.get(code="A1").prolongation == "trades"

    house.do("transfer_position", "alfa.treasurer", account="A1", asset="OKA", amount=300, to="t0")
    deal(house, lots=10_050)
    [short] = [each for each in rows(keeper.get("/funding/"), "ladder") if each[4] == "−100,500"]
    assert short[5:7] == ["99,700 and 300 from T0", "500"]
    house.run()
    assert rows(keeper.get("/depository/"), "transfers")[0][4:7] == ["OKA", "300", "Automatic"]
    assert rows(keeper.get("/funding/"), "rollovers")[0][-3:] == ["NADM", "1", "2"]


def test_the_operator_runs_the_second_pool(house, dealer):
    house.clock("2026-03-02 16:30")
    deal(house)
    assert rows(dealer.get(EXECUTION), "legs")[0][-1] == "Second"
    operator = house.browser("operator")
    assert "Securities, second pool" in words(operator.get("/console/sessions/begin/"))
    operator.post("/console/sessions/begin/", {"kind": "netting_and_settlement", "asset": "*securities.2"})
    assert "Securities, second pool" in rows(operator.get("/console/sessions/"), "sessions")[0][1]


def test_the_operator_lists_a_repo_opens_a_pool_and_limits_borrowing(house):
    desk = Desk(house.browser("operator"))
    terms = {"base": "OKA", "kind": "repo", "lot": "10", "tick": "0.01", "fee": "0", "fee_min": "0"}
    desk.do("clearing_instrument_add", code="OKA_T0", near="T+0", far="OD30", is_prefunded="on", **terms)
    assert Instrument.objects.get(code="OKA_T0").specification.settlement_code == "T0/OD30"

    desk.do("clearing_certificatepool_change", "GC", assets="USD, OKA")
    assert CertificatePool.objects.get().assets == ["OKA", "USD"]
    desk.do("clearing_borrowing_add", asset="OKA", most="1 000", lender="B1")
    assert Borrowing.objects.values_list("asset", "most", "lender").get() == ("OKA", 1000, "B1")
    desk.do("clearing_borrowing_change", "OKA", most="", lender="")
    assert not Borrowing.objects.exists()
