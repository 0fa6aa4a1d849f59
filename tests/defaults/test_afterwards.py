"""What holidays, amendments and returns may do once a member has been closed out."""

from decimal import Decimal

from django.db.models import Sum

from clearing.models import BalancingTrade, Posting, Shortfall, Trade
from tests.day.eventful import advance, publish
from tests.defaults.failing import MILLION, code_of, declare, see_through
from tests.defaults.test_other_sides import SWAP
from tests.house import USD
from tests.path.audits import assert_right_and_replayable


def test_a_holiday_moves_a_balancing_trade_with_the_trade_that_it_closed(market):
    market.trade("G1T", "D1T", 100, "80", "SPOT")
    see_through(market, declare(market))
    market.do("set_calendar", asset="USD", closed=["2026-03-04"])
    assert {each.value_date.day for each in BalancingTrade.objects.all()} == {5}
    assert market.standing("G1").account.portfolio.net() == market.standing("D1").account.portfolio.net() == {}
    advance(market, "2026-03-05 23:59")
    assert not Shortfall.objects.exists()
    assert_right_and_replayable()


def test_a_holiday_reprices_neither_side_of_a_swap_that_was_closed_out(market):
    market.do("publish_risk", **USD)
    market.do("add_instrument", code="SWAP", base="USD", near="T+1", far="T+2", **SWAP)
    market.trade("D1T", "G1T", 100, "0.03", "SWAP")
    see_through(market, declare(market))
    left = market.held("D1")
    market.do("set_calendar", asset="USD", closed=["2026-03-04"])
    assert {(each.far_date.day, each.price) for each in Trade.objects.all()} == {(5, Decimal("0.03"))}
    advance(market, "2026-03-05 23:59")
    assert market.held("D1") == left
    the_houses = Posting.objects.filter(account=None, book="liquidity").order_by().values_list("asset")
    assert dict(the_houses.annotate(Sum("amount"))) == {"RUB": 0, "USD": 0}
    assert_right_and_replayable()


def test_trades_that_cancelled_each_other_out_cannot_be_amended_either(market):
    market.trade("DCT", "G1T", 50, "80", "SPOT")
    market.trade("B1T", "DCT", 50, "80", "SPOT")
    see_through(market, declare(market))
    trade = Trade.objects.filter(account="DC").earliest("number").number
    assert code_of(market.ask("propose_cancellation", "operator", trade=trade, reason="A slip")) == "not_open"


def test_a_terminated_defaulter_takes_nothing_of_its_own_until_it_has_paid_back(market):
    market.trade("G1T", "D1T", 100, "80", "SPOT")
    publish(market, 100)
    default = see_through(market, declare(market))
    market.do("terminate_member", member="DELT", reason="It defaulted")
    market.do("deposit", account="D1", asset="RUB", amount=3 * MILLION)
    refusal = market.ask("withdraw", account="D1", asset="RUB", amount=1).refusal
    assert f"{100_000 * 20 - MILLION:,}" in str(refusal)
    market.do("withdraw", account="DC", asset="RUB", amount=MILLION)
    market.do("record_recovery", default=default.number, amount=MILLION, account="D1")
    market.do("withdraw", account="D1", asset="RUB", amount=2 * MILLION)
