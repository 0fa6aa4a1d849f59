"""Securities' way in and out, T0 positions, the daily reconciliation, and asset profiles."""

from datetime import date
from functools import partial

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from clearing.models import CloseOutSum, Notice, T0Position
from clearing.queries.depository import at_the_depository
from tests.day.eventful import advance
from tests.defaults.failing import declare, see_through
from tests.exchange.trading import code_of, place, send, trade
from tests.path.audits import assert_right_and_replayable
from tests.web.reading import rows, words

DELIVERY = {"account": "A1", "asset": "OKA", "depository_account": "MS01"}


def instruct(market, direction, quantity, **terms):
    return market.ask(
        "instruct_depository", "alfa.treasurer", direction=direction, quantity=quantity, **DELIVERY | terms
    )


def test_securities_count_once_delivered_and_leave_by_two_people(market):
    market.do("add_login", username="alfa.second", member="ALFA", roles=["treasurer"])
    coming = instruct(market, "in", 100).result["delivery"]
    assert market.standing("A1").limit == 10_000_000
    market.do("confirm_delivery", "operator", delivery=coming)
    assert market.standing("A1").limit == 10_000_000 + 100 * 90
    assert [code_of(instruct(market, "out", 101)), code_of(instruct(market, "in", 1, asset="USD"))] == [
        "not_covered",
        "bad_terms",
    ]

    going = instruct(market, "out", 60).result["delivery"]
    assert market.held("A1", "OKA") == 40
    assert code_of(market.ask("confirm_delivery", "operator", delivery=going)) == "not_open"
    assert code_of(market.ask("approve_delivery", "alfa.treasurer", delivery=going)) == "same_person"
    market.do("approve_delivery", "alfa.second", delivery=going)
    assert code_of(market.ask("cancel_delivery", "alfa.treasurer", delivery=going)) == "not_open"
    market.do("confirm_delivery", "operator", delivery=going)
    market.do(
        "reject_delivery", "operator", delivery=instruct(market, "out", 40).result["delivery"], reason="No such account"
    )
    assert (market.held("A1", "OKA"), at_the_depository(date(2026, 3, 2))) == (40, {"OKA": 40})
    assert_right_and_replayable()


def test_a_t0_position_counts_for_nothing_until_it_is_transferred(market):
    market.do("confirm_delivery", delivery=instruct(market, "in", 100, position="t0").result["delivery"])
    transfer = partial(market.ask, "transfer_position", "alfa.treasurer", account="A1")
    assert market.standing("A1").limit == 10_000_000
    assert code_of(transfer(asset="OKA", amount=101, to="collateral")) == "not_covered"
    transfer(asset="OKA", amount=30, to="collateral").or_raise()
    place("A1T", "buy", 1000)
    assert code_of(transfer(asset="RUB", amount=9_950_000, to="t0")) == "limit"
    transfer(asset="RUB", amount=1000, to="t0").or_raise()
    assert market.standing("A1").limit == 10_000_000 + 30 * 90 - 1000
    assert [each[1:4] for each in rows(market.browser("alfa.viewer").get("/depository/"), "holdings")] == [
        ["OKA", "70", "30"],
        ["RUB", "1,000.00", "9,999,000.00"],
    ]
    assert_right_and_replayable()


def test_a_statement_is_set_against_the_ledger_at_the_end_of_its_day(market):
    market.do("deposit", account="A1", asset="OKA", amount=1500)
    market.do("deposit", account="B1", asset="OFZ", amount=7)
    market.clock("2026-03-03 10:00")
    market.do("deposit", account="A1", asset="OKA", amount=5)
    browser = market.browser("operator")

    def upload(text):
        file = SimpleUploadedFile("statement.csv", text.encode("cp1251"))
        return words(browser.post("/depository/statement/", {"date": "2026-03-02", "file": file}, follow=True))

    assert "Row 2 needs a security, and a quantity" in upload("Бумага;Остаток\nOKA;\n")
    page = upload("Выписка\nБумага;Остаток\nOKA;1 500\nLENA;3\nИтого;1 503\n")
    assert "LENA: 3 stated, 0 in the ledger; OFZ: 0 stated, 7 in the ledger" in page
    assert "No statement of the depository for" in page
    assert "No statement of the depository for" not in upload("security,quantity\nOKA,1000\nRU000A0JS3W6,7\nOKA,500\n")
    assert Notice.objects.get(matter="depository 2026-03-02").is_closed


@pytest.fixture
def apart(market):
    market.open_account("BS", member="BETA")
    market.do("keep_account_for", "beta.administrator", account="B1", section="fx")
    market.do("keep_account_for", "beta.administrator", account="BS", section="securities")
    return partial(market.ask, "move_profile", "beta.treasurer", account="B1", to_account="BS")


def test_a_profile_lends_one_accounts_limit_to_the_other(market, apart):
    assert [code_of(send(account, "buy")) for account in ("B1T", "BST")] == ["not_admitted", "limit"]
    before = market.standing("B1").limit
    number = apart(asset="USD", amount=1000).result["profile"]
    assert (before - market.standing("B1").limit, market.standing("BS").limit) == (1000 * 72, 1000 * 72)
    assert code_of(apart(asset="RUB", amount=before)) == "limit"
    standing = place("BST", "buy", 10)
    assert code_of(market.ask("return_profile", profile=number)) == "limit"
    assert code_of(market.ask("withdraw", account="BS", asset="USD", amount=1)) == "not_covered"
    market.do("cancel", offer=standing)
    advance(market, "2026-03-03 12:00")
    market.do("return_profile", profile=number)
    assert (market.standing("B1").limit, market.standing("BS").account.portfolio.balances) == (before, {})
    assert_right_and_replayable()


def test_a_close_out_takes_back_profiles_t0_and_what_was_to_leave(market, apart):
    market.do("add_login", username="second", roles=["operations"])
    apart(asset="RUB", amount=1_000_000).or_raise()
    market.do("deposit", account="BS", asset="OKA", amount=100)
    market.do("transfer_position", account="BS", asset="OKA", amount=60, to="t0")
    market.do("instruct_depository", **DELIVERY | {"account": "BS"}, direction="out", quantity=40)
    trade("BST", "G1T", 10, 110)
    see_through(market, declare(market, "BETA"))
    assert CloseOutSum.objects.get(account="BS").amount == 100 * 100 - 100 * 10
    assert not T0Position.objects.exists()
    assert_right_and_replayable()
