"""Mandatory closing: what is proposed, the house's auctions, and balancing trades."""

from decimal import Decimal

import pytest

from clearing.models import BalancingTrade, MarginCall, Posting
from clearing.queries.audit import first_difference
from tests.api.program import Program
from tests.day.eventful import advance, publish
from tests.defaults.failing import MILLION, code_of
from tests.web.reading import press, rows, words


@pytest.fixture
def closing(market):
    """D1 sold 100,000 dollars at 80. At 84 its limit is 1,000,000 − 400,000 − 840,000, and its call went unmet."""
    market.trade("G1T", "D1T", 100, "80", "FUTURE")
    advance(market, "2026-03-03 06:00")
    publish(market, 84)
    advance(market, "2026-03-03 06:30")
    advance(market, "2026-03-03 17:30")
    return market


def test_the_least_trade_is_proposed_and_opposite_positions_take_it_pro_rata(closing):
    assert code_of(closing.ask("offer", trade_account="D1T", instrument="SPOT", side="buy", lots=1, price="84")) == (
        "not_admitted"
    )
    # Each dollar bought at 88 frees 8.40 and costs 4.00: 240,000 / 4.40, rounded up to a cent.
    proposal = Program("risk").read("accounts/D1/closing/")
    [position] = proposal["positions"]
    assert (proposal["limit"], Decimal(position["quantity"]), Decimal(position["price"])) == (
        *("-240000.00", Decimal("54545.46"), 88),
    )
    # BETA is long 200,000, and GAMA 100,000.
    assert [(each["account"], each["quantity"]) for each in proposal["other_sides"]] == [
        *(("B1", "-36363.64"), ("G1", "-18181.82"))
    ]
    assert closing.do("balance_account", "operator", account="D1")["limit"] == proposal["limit_after"] == "0.02"
    assert MarginCall.objects.get().status == "met"
    assert not Posting.objects.filter(cause="balancing", account=None).exists()
    assert [each["account"] for each in Program("gama.viewer").rows("balancing-trades/")] == ["G1"]
    assert code_of(closing.ask("balance_account", account="D1")) == "not_open"
    assert first_difference() is None


def test_no_clients_account_takes_one_and_none_goes_beyond_the_position_or_at_a_stale_price(closing):
    closing.open_account("GC", member="GAMA", purpose="clients")
    closing.do("deposit", account="GC", asset="USD", amount=MILLION)
    assert code_of(closing.ask("balance_account", account="D1", quantities={"USD": "100000.01"})) == "bad_terms"
    assert code_of(closing.ask("balance_account", account="D1", prices={"USD": "87"})) == "not_open"
    assert code_of(closing.ask("balance_account", "risk", account="D1")) == "not_admitted"
    closing.do("balance_account", account="D1", quantities={"USD": "300"})
    assert dict(BalancingTrade.objects.values_list("account", "quantity")) == {"D1": 300, "B1": 200, "G1": 100}


def test_a_supplier_sees_a_plain_auction_and_the_closed_member_none(closing):
    closing.do("add_member", code="SUPP", category="B", supplier=True)
    closing.do("add_login", username="supp.dealer", member="SUPP", roles=["dealer"])
    closing.open_account("S1", member="SUPP")
    closing.do("deposit", account="S1", asset="RUB", amount=MILLION)
    operator, page = closing.browser("operator"), "/risk-console/closing/D1/"
    terms = {"trade_account": "D1T", "instrument": "SPOT", "lots": "30", "seconds": "60"}
    assert operator.post("/risk-console/auction/D1/", terms).url == page
    supplier = Program("supp.dealer")
    [request] = supplier.read("snapshot/")["requests"]
    assert "DELT" not in str(request)
    assert Program("delt.treasurer").rows("auctions/") == []

    quote = closing.do("quote", "supp.dealer", auction=request["id"], trade_account="S1T", side="sell", price="84.2")
    assert "6,000.00" in words(operator.get(page))  # −240,000 + 30,000 × (8.40 − 0.20)
    taken = press(operator, f"/risk-console/quotes/{quote['quote']}/take/", page)
    assert "is not in mandatory closing" in words(taken)
    assert closing.standing("D1").limit == 6000
    assert first_difference() is None


def test_the_form_trades_what_was_typed_at_the_price_that_was_shown(closing):
    operator, form = closing.browser("operator"), "/risk-console/balancing/D1/"
    assert "Buy USD at 88.00" in words(operator.get(form))
    assert "at least one asset" in words(operator.post(form, {"quantity-USD": "", "price-USD": "88"}))
    assert "is now 88" in words(operator.post(form, {"quantity-USD": "10 000", "price-USD": "87"}))
    made = rows(operator.post(form, {"quantity-USD": "10 000", "price-USD": "88"}, follow=True), "made")
    assert made[0][4:9] == ["Buy", "10,000.00", "USD", "88.00", "880,000.00"]


def test_the_risk_console_ranks_members_and_shows_the_call_and_the_largest_holder(closing):
    console = Program("risk").read("risk-console/")
    assert (console["members"][0]["member"], console["members"][0]["is_in_closing"]) == ("DELT", True)
    assert [(each["account"], each["outstanding"], each["is_overdue"]) for each in console["calls"]] == [
        ("D1", "240000.00", True)
    ]
    [dollars] = console["concentrations"]
    assert (dollars["member"], Decimal(dollars["long"]), dollars["share"]) == ("BETA", 300_000, "66.7")
    assert Program("delt.treasurer").get("risk-console/").status_code == 404
    assert Program("delt.treasurer").get("accounts/D1/closing/").status_code == 404
