"""A closing leaves no one with a gap to fund that it can avoid, and picks only those who may take the trade."""

from datetime import date

from clearing.models import BalancingTrade, CloseOutSum, SettlementAccount, Shortfall
from tests.day.eventful import FUTURE, advance, publish
from tests.defaults.failing import FREE, MILLION, code_of, declare, see_through
from tests.house import SPOT, USD
from tests.path.audits import assert_right_and_replayable

SWAP = SPOT | FREE | {"kind": "swap", "tick": "0.0001"}


def takers():
    return set(BalancingTrade.objects.filter(reason="other_side").values_list("account", flat=True))


def miss_a_call(market, price):
    advance(market, "2026-03-03 06:00")
    publish(market, price)
    advance(market, "2026-03-03 06:30")
    advance(market, "2026-03-03 17:31")


def test_a_defaulters_swap_is_closed_against_who_holds_its_other_side(market):
    market.do("add_instrument", code="SWAP", base="USD", near="T+1", far="1M", **SWAP)
    market.trade("D1T", "G1T", 100, "0", "SWAP")
    see_through(market, declare(market))
    assert takers() == {"G1"}
    assert market.standing("G1").account.portfolio.net() == {}
    advance(market, "2026-03-03 23:59")
    assert not Shortfall.objects.exists()


def test_a_future_is_balanced_for_its_own_date(market):
    market.do("add_instrument", code="JUNE", expires="2026-06-05", **FUTURE | FREE)
    market.trade("D1T", "G1T", 100, "80", "JUNE")
    miss_a_call(market, 76)
    market.do("balance_account", account="D1", quantities={"USD": 100_000})
    assert set(BalancingTrade.objects.values_list("value_date", flat=True)) == {date(2026, 6, 5)}
    advance(market, "2026-03-04 23:59")
    assert not SettlementAccount.objects.filter(short_days__gt=0).exists()


def test_a_balancing_trade_does_not_close_a_cash_settled_contract(market):
    market.trade("G1T", "D1T", 100, "80", "CASH")
    miss_a_call(market, 84)
    assert code_of(market.ask("balance_account", account="D1")) == "bad_terms"
    assert code_of(market.ask("balance_account", account="D1", quantities={"USD": 1})) == "bad_terms"
    assert "Hold an auction" in market.browser("operator").get("/risk-console/closing/D1/").text
    market.do("close_out", default=declare(market))
    assert CloseOutSum.objects.get().amount == MILLION - 100_000 * 4
    assert takers() == set()


def test_a_restricted_member_takes_nothing_and_nor_does_one_with_no_account_in_the_metal(market):
    market.do("add_asset", code="GLD", kind="metal")
    market.do("publish_risk", **USD | {"asset": "GLD"})
    market.do("deposit", account="D1", asset="GLD", amount=1000)
    market.do("record_particulars", member="BETA", business="bank")
    market.do("set_contribution", member="ALFA", amount=5)
    market.clock("2026-03-09 17:31")
    market.do("enforce_fund_calls")
    declare(market)
    market.do("balance_account", account="D1")
    assert takers() == {"G1"}
    assert_right_and_replayable()
