"""A REPO meets corrections, defaults, porting, batches and races."""

from decimal import Decimal

import pytest

from clearing.commands import Request, execute, submit
from clearing.models import Income, Order, Trade
from clearing.queries.ledger import house_balances
from clearing.queries.market import present
from clearing.rules.portfolio import Book
from clearing.rules.refusals import Refusal
from clearing.rules.roles import SYSTEM, THE_SYSTEM, Caller, Role
from exchange.models import ExecutionReport
from exchange.queries.execution import received_reports
from exchange.queries.repo import deposit_offers
from risk.queries.stress_calculation import calculate
from tests.day.eventful import advance
from tests.defaults.failing import declare, see_through
from tests.exchange.trading import SPOT, code_of, order
from tests.house import command, offer
from tests.path.audits import assert_right_and_replayable, at_once
from tests.repo.lending import COUPONS, correct, net, publish, repo

PAID = 4364  # by ten bonds


def days(market, *dates):
    for day in dates:
        advance(market, f"2026-03-{day:02} 11:00")


def deposit(market):
    """BETA places 90,000 for a week at 7.3 per cent, which ALFA borrows. Returns BETA's trade."""
    market.do("add_to_pool", account="A1", certificate="GC", asset="OKA", amount=1000)
    submit(order("A1T", "buy", 90_000, "7.3", "GC_1W")).or_raise()
    return market.do("place_deposit", trade_account="B1T", instrument="GC_1W", amount=90_000, rate=7)["trades"][0]


def test_expected_income_goes_with_its_trade_to_another_account_and_ends_with_it(market):
    sold, _bought = repo(market, "A3T", "B1T", "OFZ_1W", discount=0)
    due = {2: {"OFZ": -10, "RUB": 10_358}, 9: {"OFZ": 10, "RUB": PAID - 10_358}}
    assert net(market, "A3") == net(market, "A1") == due
    market.do("replace_trade_account", trade=sold, trade_account="A1T")
    assert (net(market, "A3"), net(market, "A1")) == ({}, due)
    correct(market, "propose_cancellation", trade=sold).or_raise()
    assert net(market, "A1") == net(market, "B1") == {}
    assert not Income.objects.exists()
    assert_right_and_replayable()


def test_a_leg_that_was_settled_at_once_cannot_be_cancelled_or_moved(market):
    trades = repo(market, "A3T", "B1T", "OKA_1W")
    for each in trades:
        market.do("report_execution", trades=[each], is_urgent=True)
    assert (market.held("A3", "OKA"), market.held("A3"), market.held("A1", "OKA")) == (-100, 1_009_200, 9900)
    assert code_of(market.ask("propose_cancellation", "operator", trade=trades[0], reason="A slip")) == "not_open"
    assert code_of(market.ask("replace_trade_account", trade=trades[0], trade_account="A1T")) == "not_open"
    market.do("set_calendar", asset="RUB", closed=["2026-03-09"])
    assert net(market, "B1") == {10: {"OKA": -100, "RUB": 9200}}
    assert_right_and_replayable()


def test_a_cancelled_deposit_frees_the_houses_certificates_too(market):
    correct(market, "propose_cancellation", trade=deposit(market)).or_raise()
    market.run()
    assert (market.held("A1", "GC"), net(market, "A1"), net(market, "B1")) == (90_000, {}, {})
    assert house_balances(THE_SYSTEM, Book.LIQUIDITY) == {}
    assert_right_and_replayable()


def test_only_the_house_sees_who_borrowed_a_deposit(market):
    deposit(market)
    [own], [whole] = (deposit_offers(each) for each in (Caller("x", "BETA", frozenset({Role.VIEWER})), THE_SYSTEM))
    assert (own.amount, own.rate, own.repayment, own.borrower) == (90_000, Decimal("7.3"), 90_126, "")
    assert whole.borrower == "ALFA"
    assert deposit_offers(Caller("x", "ALFA", frozenset({Role.VIEWER}))) == []


def test_the_others_are_paid_in_full_when_one_that_lent_borrowed_and_pooled_defaults(market):
    market.do("set_fund_terms", least_contribution=1)
    market.do("withdraw", account="A1", asset="OFZ", amount=1000)
    deposit(market)
    repo(market, "B1T", "A1T", "OFZ_1W", discount=0)
    days(market, 3)
    default = see_through(market, declare(market, "ALFA"))
    assert (default.loss, default.deficit, market.held("A1", "GC"), net(market, "A1")) == (90_126, 0, 0, {})
    days(market, 4, 5, 10)
    # Balancing trades have changed what it holds, at the prices that still stand.
    taken_over = 100 * (market.held("B1", "OKA") - 10_000) + Decimal("599.40") * (market.held("B1", "OFZ") - 1000)
    assert (market.held("B1") + taken_over, net(market, "B1")) == (10_000_126 + 100 * PAID, {})
    assert_right_and_replayable()


def test_income_and_the_pool_follow_a_ported_account(market):
    market.do("add_client", member="BETA", code="OAK", tax_number="7701")
    market.open_account("BS", member="BETA", purpose="segregated", client="OAK")
    market.open_account("GC1", member="GAMA", purpose="clients")
    market.do("deposit", account="BS", asset="OFZ", amount=20)
    market.do("add_to_pool", account="BS", certificate="GC", asset="OFZ", amount=10)
    repo(market, "BST", "A1T", "OFZ_1W", client="OAK")
    days(market, 3)
    porting = market.do("apply_for_porting", member="BETA", client="OAK", recipient="GAMA", reference="L")["porting"]
    market.do("consent_to_porting", "gama.administrator", porting=porting, account="GC1")
    market.do("execute_porting", "operator", porting=porting)
    days(market, 4, 5, 10)
    assert market.standing("GC1").account.portfolio.holdings() == {"OFZ": 20, "RUB": 2 * PAID}
    assert_right_and_replayable()


def test_a_stress_test_sees_the_shares_behind_certificates(market):
    market.do("set_stress_scenario", code="CRASH", name="Crash", moves={"OKA": -50})
    before = calculate(present())
    market.do("add_to_pool", account="A1", certificate="GC", asset="OKA", amount=10_000)
    assert calculate(present()) == before


def test_an_open_repo_counts_only_the_interest_that_no_call_can_take_away(market):
    before = market.standing("B1").limit
    sold, _bought = repo(market, "A1T", "B1T", "OKA_OPEN", 100, "7.3")
    assert market.standing("B1").limit - before == Decimal("18.40")
    market.do("record_split", asset="OKA", date="2026-03-04", ratio=2)
    days(market, 3, 4)
    assert code_of(market.ask("call_repo", trade=sold)) == "not_open"
    assert net(market, "B1") == {4: {"OKA": -2000, "RUB": Decimal("92036.80")}}
    assert_right_and_replayable()


def test_expected_income_follows_a_corrected_schedule(market):
    repo(market, "A1T", "B1T", "OFZ_1W")
    periods = [COUPONS[0] | {"end": "2026-03-03", "repaid": 300}, COUPONS[1] | {"start": "2026-03-03", "repaid": 700}]
    market.do("import_prices", schedules=[{"asset": "OFZ", "periods": periods}])
    assert sorted(Income.objects.filter(account="A1").values_list("amount", flat=True)) == [364, 3000]
    days(market, 3)
    market.clock("2026-03-09 17:00")
    market.run()
    assert market.held("A1") == market.held("B1") == 10_336_400
    assert_right_and_replayable()


def test_pooling_escapes_no_concentration_limit(market):
    market.do("deposit", account="G1", asset="OKA", amount=2_000_000)
    before = market.standing("G1").limit
    # The second million is beyond LK1, and counts at 80.
    assert (
        Decimal(market.do("add_to_pool", account="G1", certificate="GC", asset="OKA", amount=10**6)["issued"])
        == 8 * 10**7
    )
    assert market.standing("G1").limit == before


def test_what_is_owed_to_a_pool_is_made_good_by_the_next_rise(market):
    deposit(market)
    market.run()
    publish(market, "OKA", 90)
    assert net(market, "A1")[9]["GC"] == 81_000
    publish(market, "OKA", 110)
    assert (market.held("A1", "GC"), net(market, "A1")[9]["GC"]) == (9000, 90_000)
    assert_right_and_replayable()


def test_mandatory_closing_reaches_what_is_pooled(market):
    market.do("deposit", account="G1", asset="OKA", amount=1000)
    market.do("add_to_pool", account="G1", certificate="GC", asset="OKA", amount=1000)
    repo(market, "G1T", "B1T", "GC_1W", 90_000, 1)
    market.run()
    market.do("withdraw", account="G1", asset="RUB", amount=10_089_000)
    publish(market, "OKA", 80)
    days(market, 3)
    advance(market, "2026-03-03 17:31")
    assert (market.held("G1", "OKA"), list(net(market, "G1")[9])) == (1000, ["RUB"])
    assert code_of(market.ask("add_to_pool", account="G1", certificate="GC", asset="OKA", amount=1)) == "not_admitted"
    assert_right_and_replayable()


def test_certificates_come_only_from_a_pool(market):
    terms = {"account": "A1", "asset": "GC"}
    delivery = {"quantity": 1, "direction": "in", "depository_account": "D"}
    answers = market.ask("deposit", amount=1, **terms), market.ask("instruct_depository", **terms, **delivery)
    assert [code_of(each) for each in answers] == ["bad_terms"] * 2
    with pytest.raises(Refusal, match="Its price is 1 RUB"):
        publish(market, "GC", 2)


def test_a_deposit_keeps_its_cover(market):
    market.open_account("B0", member="BETA")
    assert code_of(market.ask("replace_trade_account", trade=deposit(market), trade_account="B0T")) == "not_covered"
    assert code_of(market.ask("withdraw", account="B1", asset="RUB", amount=9_910_001)) == "not_covered"
    market.do("withdraw", account="B1", asset="RUB", amount=9_910_000)


def test_a_repo_makes_no_room_under_a_sponsors_limit_on_position(market):
    market.do("add_instrument", code="OKA_T1", base="OKA", lot=10, **SPOT)
    market.do("set_sponsored_access", member="ALFA", code="ROBOT", logins=["alfa.dealer"], position=100)
    market.offer("B1T", "buy", 20, 0, "OKA_ON")
    market.offer("A1T", "sell", 20, 0, "OKA_ON", by="alfa.dealer")
    assert [code_of(submit(order("A1T", "buy", lots), "alfa.dealer")) for lots in (11, 10)] == ["sponsor_limit", None]


def test_offers_and_orders_in_one_batch_meet_each_other(market):
    by_value = {"instrument": "OKA_ON", "price": 5, "value": 9500}
    sent = [
        offer("A1T", "buy", 10, 5, "OKA_ON", discount=9),
        offer("A1T", "buy", 10, 5, "OKA_ON"),
        command("offer", trade_account="B1T", side="sell", **by_value),
        command("order", trade_account="A1T", side="buy", **by_value),
        order("B1T", "sell", 4, 5, "OKA_ON"),
    ]
    execute([Request(each, SYSTEM) for each in sent])
    assert list(Order.objects.order_by("number").values_list("filled", flat=True)) == [0, 10, 10, 4, 4]
    assert_right_and_replayable()


def test_one_offer_trades_once_however_the_others_give_its_terms(market):
    market.offer("A1T", "buy", 10, 5, "OKA_ON")
    ways = [{"lots": 10}, {"value": 9200}, {"lots": 10, "value": 9200}, {"lots": 10, "discount": 8}]
    terms = {"instrument": "OKA_ON", "side": "sell", "price": 5}
    sent = [
        command("offer", trade_account=each, **terms, **way) for each, way in zip(["B1T", "G1T"] * 2, ways, strict=True)
    ]
    answers = at_once(*(lambda each=each: submit(each).or_raise()["status"] for each in sent))
    assert sorted(answers) == ["open", "open", "open", "traded"]
    assert_right_and_replayable()


def test_reports_sent_at_the_same_moment_match_and_settle_once(market):
    trades = repo(market, "A1T", "B1T", "OKA_ON")
    answers = at_once(
        *(lambda each=each: market.ask("report_execution", trades=[each], is_urgent=True) for each in trades * 2)
    )
    assert sorted(code_of(each) or each.result["status"] for each in answers) == [
        "matched",
        "not_open",
        "not_open",
        "open",
    ]
    assert market.held("B1", "OKA") == 10_100
    assert_right_and_replayable()


def test_a_report_has_up_to_99_trades_and_is_only_its_own_members_to_send_or_withdraw(market):
    sold, bought = zip(*(repo(market, "A1T", "B1T", "OKA_ON", 1) for _each in range(99)), strict=True)
    assert code_of(market.ask("report_execution", "beta.dealer", trades=sold)) == "not_found"
    number = market.do("report_execution", "alfa.dealer", trades=sold)["report"]
    assert code_of(market.ask("withdraw_execution_report", "beta.dealer", report=number)) == "not_found"
    beta, gama = (received_reports(Caller("x", each, frozenset({Role.VIEWER}))) for each in ("BETA", "GAMA"))
    assert ([each.trades for each in beta], gama) == ([list(bought)], [])
    market.do("report_execution", "beta.dealer", trades=bought)
    assert list(ExecutionReport.objects.values_list("status", flat=True)) == ["matched"] * 2


def test_a_complex_deal_is_reported_by_each_of_its_sides(market):
    terms = {"instrument": "OKA_ON", "side": "buy", "lots": 10, "price": 0}
    made = market.do("complex_repo", "alfa.dealer", trade_account="A1T", counter_trade_account="A3T", **terms)
    trades = made["trade"], made["counter_trade"]
    assert code_of(market.ask("report_execution", trades=trades)) == "bad_terms"
    for each in trades:
        market.do("report_execution", "alfa.dealer", trades=[each], is_urgent=True)
    assert (market.held("A3", "OKA"), market.held("A1", "OKA")) == (100, 10_000)
    assert [each.side for each in Trade.objects.order_by("number")] == ["buy", "sell"]
    assert_right_and_replayable()
