"""Close-out netting, and that the market goes on around it to the last day of the defaulter's contracts."""

from decimal import Decimal

import pytest

from clearing.models import BalancingTrade, CloseOutSum, Contract, Debt, Instruction, Session
from clearing.queries.audit import first_difference
from clearing.queries.ledger import house_balances
from clearing.rules.portfolio import Book
from clearing.rules.roles import THE_SYSTEM
from tests.day.eventful import advance, publish
from tests.defaults.failing import FREE, MILLION, code_of, declare, see_through, shares
from tests.house import SPOT, USD
from tests.path.audits import assert_right_and_replayable


def sums():
    return dict(CloseOutSum.objects.values_list("account", "amount"))


def live_out_the_week(house, prices=(97, 70, 85)):
    for day, price in zip((4, 5, 6), prices, strict=True):
        advance(house, f"2026-03-0{day} 06:00")
        publish(house, price)
        advance(house, f"2026-03-0{day} 06:30")
    advance(house, "2026-03-09 23:59")


def worth(house, code, price):
    portfolio = house.standing(code).account.portfolio
    assert portfolio.net() == {}
    return portfolio.collateral("RUB") + price * portfolio.collateral("USD")


@pytest.mark.parametrize("instrument", ["SPOT", "FUTURE", "CASH"])
def test_the_other_side_gets_its_gain_and_the_house_ends_with_nothing(market, instrument):
    market.do("add_capital", kind="dedicated_capital", amount=5 * MILLION)
    market.trade("G1T", "D1T", 100, "80", instrument)
    advance(market, "2026-03-03 06:00")
    publish(market, 94)
    advance(market, "2026-03-03 06:30")
    advance(market, "2026-03-03 10:00")
    market.do("withdraw", account="B1", asset="USD", amount=200_000)  # so that GAMA alone is long
    default = see_through(market, declare(market))

    # 100,000 dollars are bought back at the central price.
    assert sums() == {"D1": -400_000}
    assert shares(default) == [("collateral", "D1", MILLION), ("dedicated_capital", None, 400_000)]
    assert market.standing("D1").account.portfolio.balances == {}
    live_out_the_week(market)
    assert worth(market, "G1", 0) == 11_400_000
    assert market.held("G1", "USD") == 0
    assert market.standing("D1").account.portfolio.balances == {}
    assert house_balances(THE_SYSTEM, Book.LIQUIDITY) == house_balances(THE_SYSTEM, Book.DEFAULT_LOSS) == {}
    assert not Session.objects.filter(finished_at=None).exists()
    assert_right_and_replayable()


def test_cash_settled_contracts_end_pro_rata_whatever_they_were_last_marked_at(market):
    market.open_account("G2", parent="G1", control_limit=False)
    market.trade("G2T", "D1T", 30, "80", "CASH")
    market.trade("A1T", "B1T", 90, "81", "CASH")
    advance(market, "2026-03-03 10:00")
    market.trade("B1T", "D1T", 30, "79", "CASH")  # today's, so not yet marked
    publish(market, 84)
    market.do("close_out", default=declare(market))

    # The longs are G2 with 30 and A1 with 90; B1 is short on balance. The 60 lots end at 84.
    open_lots = Contract.objects.filter(status="open").order_by("pk")
    assert [(each.account_id, each.sign * each.remaining) for each in open_lots] == [
        *(("G2", 15), ("A1", 45), ("B1", -90), ("B1", 30))
    ]
    assert sums() == {"D1": MILLION - 30_000 * 4 - 30_000 * 5}
    live_out_the_week(market)
    # Half of each long was paid 84, and the rest expired at 85.
    assert worth(market, "G1", 0) == 10 * MILLION + 15_000 * 4 + 15_000 * 5
    assert worth(market, "G2", 0) == 15_000 * 4 + 15_000 * 5
    assert worth(market, "A1", 0) == 10 * MILLION + 45_000 * 3 + 45_000 * 4
    assert first_difference() is None


def test_each_account_is_closed_alone_and_own_money_pays_for_a_clients_deficit(market):
    market.open_account("D2", member="DELT")
    market.do("deposit", account="D2", asset="USD", amount=10_000)
    market.open_account("DT", member="DELT", purpose="trust")
    market.do("deposit", account="DT", asset="USD", amount=7)
    market.open_account("DC2", parent="DC", control_limit=False)
    market.trade("G1T", "DC2T", 100, "80", "SPOT")
    publish(market, 100)
    default = see_through(market, declare(market))

    # D2's dollars are sold too, since there is a deficit; the trust's are not touched.
    assert sums() == {"DC": -MILLION, "D1": MILLION, "D2": MILLION}
    assert (default.deficit, default.loss) == (MILLION, 2 * MILLION)
    assert shares(default)[1:] == [("other_accounts", "D1", 500_000), ("other_accounts", "D2", 500_000)]
    assert market.standing("DT").account.portfolio.holdings() == {"USD": 7}
    # The member's record of its client is netted at the forward price.
    assert market.standing("DC2").account.portfolio.holdings() == {"RUB": -2_000_000}
    assert first_difference() is None


def test_a_clients_surplus_stays_and_is_returned_once_the_member_is_terminated(market):
    market.trade("DCT", "G1T", 50, "80", "SPOT")
    market.trade("G1T", "D1T", 100, "80", "SPOT")
    publish(market, 100)
    number = declare(market)
    assert code_of(market.ask("terminate_member", member="DELT", reason="Default")) == "not_admitted"
    default = see_through(market, number)

    assert sums() == {"D1": MILLION - 2_000_000, "DC": MILLION + 1_000_000}
    assert {layer for layer, _bearer, _amount in shares(default)} == {"collateral", "haircut"}
    assert code_of(market.ask("admit_member", code="DELT")) == "in_debt"
    assert code_of(market.ask("withdraw", account="DC", asset="RUB", amount=1)) == "not_admitted"
    market.do("terminate_member", member="DELT", reason="Default")
    market.do("withdraw", account="DC", asset="RUB", amount=2_000_000)


def test_debts_rollovers_and_pending_returns_are_netted_too(market):
    market.do("add_instrument", code="TODAY", base="USD", near="T+0", **SPOT | FREE)
    market.trade("G1T", "D1T", 10, "80", "TODAY")
    market.do("levy_charge", account="DC", kind="tax", amount=MILLION + 300, reason="Tax")
    market.run()
    market.open_account("D2", member="DELT")
    publish(market, 84)
    transfer = market.do("request_transfer", "delt.treasurer", account="D1", to_account="D2", asset="RUB", amount=7)
    default = see_through(market, declare(market))

    # D1 still owes the 10,000 dollars that it borrowed at 80, and buys them at 84.
    assert sums() == {"D1": MILLION - 40_000, "DC": -300, "D2": 0}
    assert shares(default)[-1] == ("other_accounts", "D1", 300)
    assert Instruction.objects.get(number=transfer["instruction"]).status == "cancelled"
    assert not Debt.objects.filter(ended_at=None).exists()
    market.do("set_calendar", asset="USD", closed=["2026-03-03"])
    advance(market, "2026-03-04 23:59")
    assert market.standing("D1").account.portfolio.balances.keys() == {(Book.COLLATERAL, "RUB", None)}
    assert_right_and_replayable()


def test_a_holiday_moves_the_other_side_and_leaves_the_defaulter_with_nothing(market):
    market.trade("G1T", "D1T", 10, "80", "SPOT")
    market.trade("G1T", "D1T", 20, "80", "FUTURE")
    see_through(market, declare(market))
    market.do("set_calendar", asset="USD", closed=["2026-03-04", "2026-03-06"])

    assert market.standing("D1").account.portfolio.net() == {}
    taken = BalancingTrade.objects.filter(account="G1").order_by("value_date")
    assert [(each.value_date.day, each.quantity) for each in taken] == [(5, 10_000), (9, 20_000)]
    assert market.standing("G1").account.portfolio.net() == {}
    live_out_the_week(market)
    assert not Session.objects.filter(finished_at=None).exists()
    assert first_difference() is None


def test_a_trade_that_was_closed_out_is_not_amended(market):
    market.offer("G1T", "buy", 10, "80", "SPOT")
    trade = market.do("offer", trade_account="D1T", instrument="SPOT", side="sell", lots=10, price="80")["trade"]
    market.do("close_out", default=declare(market))
    refusal = market.ask("propose_cancellation", "operator", trade=trade, reason="A mistake").refusal
    assert "closed out in a default" in str(refusal)


def test_it_waits_for_a_settlement_and_for_a_rate(market):
    market.do("add_instrument", code="FIX", base="USD", near="T+1", priced_at="fix", **SPOT | FREE)
    market.trade("G1T", "D1T", 10, "0", "FIX")
    number = declare(market)
    assert "awaits its rate" in str(market.ask("close_out", default=number).refusal)
    market.do("enter_rate", asset="USD", benchmark="fix", price="81")
    market.run("netting")
    assert code_of(market.ask("close_out", default=number)) == "session_running"
    market.run("settlement")
    market.do("close_out", default=number)
    assert sums() == {"D1": MILLION + 10_000}  # sold at 81, bought at 80
    assert code_of(market.ask("enter_rate", asset="USD", benchmark="fix", price="82")) == "not_open"


def test_each_date_is_closed_at_its_own_forward_price(market):
    market.do("publish_risk", **USD)
    market.do("deposit", account="D1", asset="USD", amount=5000)
    market.trade("G1T", "D1T", 100, "80", "FUTURE")
    market.do("close_out", default=declare(market))
    # Carry of 14.6 per cent on 80 is 0.032 a day.
    made = BalancingTrade.objects.filter(account="D1").order_by("number")
    assert [(each.side, each.quantity, each.price, each.value_date.day) for each in made] == [
        ("sell", 5000, Decimal("80.032"), 3),
        ("buy", 100_000, Decimal("80.128"), 6),
    ]
    assert sums() == {"D1": MILLION + 400_160 - 12_800}
