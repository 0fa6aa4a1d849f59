"""What stops, limits and privacy must still hold when there is another way round."""

from functools import partial

from clearing.models import Order, Trade
from exchange.models import LastLook
from tests.api.program import Program
from tests.defaults.failing import declare
from tests.exchange.trading import SPOT, code_of, place, send, trade


def status(number):
    return Order.objects.get(pk=number).status


def to_t0(market, amount):
    return code_of(market.ask("transfer_position", account="A1", asset="OKA", amount=amount, to="t0"))


def test_a_limit_of_short_sales_holds_for_withdrawals_and_for_a_new_trade_account(market):
    market.do("set_short_limit", trade_account="A1T", asset="OKA", quantity=30, by_house=True)
    market.do("deposit", account="A1", asset="OKA", amount=100)
    trade("G1T", "A1T", 10)
    assert [to_t0(market, 31), to_t0(market, 30)] == ["not_covered", None]
    market.do("add_trade_account", code="ALFA-NEW", account="A1")
    assert code_of(send("ALFA-NEW", "sell", 1)) == "not_covered"


def test_what_covers_a_prefunded_order_cannot_leave(market):
    market.do("add_instrument", code="OKA_T0", base="OKA", lot=10, is_prefunded=True, **SPOT | {"near": "T+0"})
    market.do("deposit", account="A1", asset="OKA", amount=105)
    place("A1T", "sell", 10, 100, "OKA_T0")
    assert [to_t0(market, 6), to_t0(market, 5)] == ["not_covered", None]


def test_a_stopped_account_lends_no_limit(market):
    market.open_account("BS", member="BETA")
    market.do("keep_account_for", account="B1", section="fx")
    market.do("keep_account_for", account="BS", section="securities")
    market.do("stop_account", "operator", account="B1", by_house=True)
    assert code_of(market.ask("move_profile", account="B1", to_account="BS", asset="RUB", amount=5)) == "not_admitted"


def test_a_defaulter_takes_nothing_out_of_t0(market):
    market.do("add_login", username="second", roles=["operations"])
    market.do("add_login", username="beta.second", member="BETA", roles=["treasurer"])
    market.do("deposit", account="B1", asset="OKA", amount=100)
    market.do("transfer_position", account="B1", asset="OKA", amount=100, to="t0")
    terms = {"direction": "out", "quantity": 100, "position": "t0", "depository_account": "X"}
    made = market.do("instruct_depository", "beta.treasurer", account="B1", asset="OKA", **terms)
    declare(market, "BETA")
    assert code_of(market.ask("approve_delivery", "beta.second", delivery=made["delivery"])) == "not_admitted"


def test_stopping_a_trading_members_login_cancels_its_orders(market):
    order = place("A2T", "buy", by="trad.dealer")
    market.do("stop_login", "trad.administrator", username="trad.dealer")
    assert status(order) == "cancelled"


def test_a_shared_tax_number_neither_withdraws_nor_shows_another_members_order(market):
    for member in ("BETA", "GAMA"):
        market.do("add_client", member=member, code="C", tax_number="7707083893")
    theirs = place("B1T", "sell", 5, 100, client="C")
    market.do("choose_cross_trade_rule", member="GAMA", withdraw_older=True)
    buy = partial(send, "G1T", "buy", 1, 100, client="C")
    assert [buy(rest=rest).result["reason"] for rest in ("book_only", "cancel")] == ["would_trade", "cross"]
    assert status(theirs) == "open"


def test_a_refusal_shows_no_level_that_its_caller_does_not_see(market):
    market.do("add_login", username="alfa.limited", member="ALFA", roles=["dealer"], accounts=["A3"])
    for account in ("A2", "A3"):
        market.do("allocate", account=account, asset="RUB", amount=10**9)
    assert send("A2T", "buy", 10**6, by="alfa.dealer").refusal.account == "A1"
    assert "A1" not in str(send("A2T", "buy", 10**6, by="trad.dealer").refusal.to_json())

    order, program = place("A3T", "buy", by="alfa.limited"), Program("alfa.limited")
    assert program.post(f"orders/{order}/amend/", {"lots": "1000000"}).json()["code"] == "limit"
    [row] = program.rows("refusals/")
    assert "A1" not in str(row)


def quote(market, lots, price=100):
    terms = {"trade_account": "LP-1T", "instrument": "OKA_T1", "side": "sell"}
    return market.do("place_quote", lots=lots, price=price, **terms)["order"]


def test_a_providers_quotes_leave_the_books_with_its_other_quotations(market):
    market.do("add_provider", code="LP")
    first = quote(market, 5)
    market.do("withdraw_all_quotes", member="LP")
    assert status(first) == "cancelled"
    second = quote(market, 5)
    market.do("suspend_access", member="LP", access="supplier")
    assert status(second) == "cancelled"


def test_an_order_at_one_price_keeps_to_it_after_a_last_look(market):
    market.do("add_provider", code="LP")
    place("B1T", "sell", 2, 100)
    quote(market, 3)
    place("B1T", "sell", 5, 101)
    order = place("A1T", "buy", 5, 102, additional_liquidity=True, one_price=True)
    market.do("reject_last_look", look=LastLook.objects.get().pk)
    assert list(Trade.objects.filter(order=order).values_list("lots", "price")) == [(2, 100)]
