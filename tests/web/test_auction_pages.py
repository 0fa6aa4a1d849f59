"""The consumer's screen and the supplier's blotter."""

import json

import pytest

from clearing.models import Member, Trade
from otc.models import Auction, Quotation
from tests.web.dealing import add_provider, grant_supplier
from tests.web.reading import press, rows, words

TICKET = {"instrument": "USDRUB_TOM", "lots": "100", "seconds": "60", "trade_account": "A1T"}


@pytest.fixture
def desks(house):
    """The consumer's browser, and two suppliers'."""
    for login in ("beta.dealer", "gama.dealer"):
        grant_supplier(house, login)
    return [house.browser(f"{member}.dealer") for member in ("alfa", "beta", "gama")]


def quote(browser, trade_account, **prices):
    number = Auction.objects.first().number
    return press(browser, f"/quoting/{number}/", "/quoting/", trade_account=trade_account, **prices)


def take(browser, price):
    number = Quotation.objects.get(price=price).number
    return press(browser, f"/auctions/quotations/{number}/take/", "/auctions/")


def test_the_consumer_sees_the_best_the_ladder_the_spread_and_its_limit_after(desks):
    alfa, beta, gama = desks
    alfa.post("/auctions/", TICKET)
    quote(beta, "B1T", bid="79,95", ask="80,10")
    quote(gama, "G1T", bid="80", ask="80.2")
    shown = words(alfa.get("/auctions/"))
    # A purchase is the house rules' example. A sale at 80 loses 3,200 on the forward price, and pays a fee of 120.
    assert "Buy USD 80. 1000 8,010,000.00 RUB A1 limit after: 9,192,279.85" in shown
    assert "Sell USD 80. 0000 8,000,000.00 RUB A1 limit after: 9,195,880.00 Spread 0.1000" in shown
    assert "Sell at 79.9500 Buy at 80.2000" in shown

    assert "Planned limit, A1 9,192,279.85" in words(take(alfa, "80.10"))
    history = rows(alfa.get(f"/auctions/{Auction.objects.get().number}/"), "quotations")
    assert {row[2]: row[3] for row in history} == {
        "80.1000": "Traded",
        **dict.fromkeys(["79.9500", "80.0000", "80.2000"], "Not taken"),
    }
    assert [row[7] for row in rows(gama.get("/quoting/"), "quotations")] == ["Not taken"] * 2


def test_a_click_on_a_changed_price_is_refused_and_says_so(desks):
    alfa, beta, _gama = desks
    alfa.post("/auctions/", TICKET)
    quote(beta, "B1T", ask="80.10")
    quote(beta, "B1T", ask="80.15")
    assert "The quotation of 80.10 has been changed or withdrawn, so nothing was traded." in words(take(alfa, "80.10"))
    assert not Trade.objects.exists()


def test_with_best_only_a_worse_price_is_never_shown(desks):
    alfa, beta, gama = desks
    alfa.post("/auctions/", TICKET | {"best_only": "on"})
    quote(beta, "B1T", ask="80.10")
    quote(gama, "G1T", ask="80.2225")
    for url in ("/auctions/", f"/auctions/{Auction.objects.get().number}/"):
        page = alfa.get(url).content.decode()
        assert "1000" in page
        assert "2225" not in page


def test_a_supplier_sees_whether_it_is_best_and_the_name_only_if_shown(desks):
    alfa, beta, gama = desks
    alfa.post("/auctions/", TICKET)
    quote(beta, "B1T", bid="79.95", ask="80.10")
    shown = words(quote(gama, "G1T", bid="80", ask="80.20"))
    assert "Name hidden" in shown
    assert "Your bid 80.0000 You are best Your ask 80.2000 Best 80.1000" in shown
    assert "79.95" not in shown
    alfa.post("/auctions/", TICKET | {"show_name": "on"})
    assert "3 Mar · ALFA" in words(gama.get("/quoting/"))


def test_the_blotter_asks_before_a_far_price_and_names_a_bad_one(desks):
    alfa, beta, _gama = desks
    alfa.post("/auctions/", TICKET)
    question = json.loads(quote(beta, "B1T", bid="77", ask="78")["HX-Trigger"])["ask"]["question"]
    assert "Bid: 77.00 is far from the central price" in question
    assert "Ask: 78.00 is far from the central price" in question
    assert "Bid: “x” is not a figure" in words(quote(beta, "B1T", bid="x"))
    assert "Your bid of 80.10 is above your ask of 80.00." in words(quote(beta, "B1T", bid="80.1", ask="80"))
    assert not Quotation.objects.exists()
    quote(beta, "B1T", ask="83", sure="on")
    assert Quotation.objects.get().status == "open"
    quote(beta, "B1T", ask="nonsense", withdraw="on")
    assert Quotation.objects.get().status == "withdrawn"


def test_a_deal_that_would_fail_is_foreseen_and_a_failed_supplier_is_told(house, desks):
    alfa, _beta, gama = desks
    house.do("set_trade_account_flag", trade_account="G1T", flag="no_short_sales")
    house.do("set_trade_account_flag", trade_account="A1T", flag="no_short_sales")
    alfa.post("/auctions/", TICKET)
    quote(gama, "G1T", bid="80", ask="80.10")
    assert words(alfa.get("/auctions/")).count("Dealing would end the auction.") == 1
    assert "The supplier of 80.10 failed its check" in words(take(alfa, "80.10"))
    assert "you are out of this auction" in words(gama.get("/quoting/"))


def test_an_auction_ends_on_the_screens_at_its_time_with_no_worker(house, desks):
    alfa, beta, _gama = desks
    alfa.post("/auctions/", TICKET)
    quote(beta, "B1T", bid="80")
    house.clock("2026-03-02 10:01")
    page = alfa.get("/auctions/")
    assert b"/take/" not in page.content
    assert "Expired" in rows(page, "auctions")[0]
    assert "None now." in words(beta.get("/quoting/"))


def test_a_supplier_withdraws_all_and_opts_out_of_withdrawal_on_disconnection(desks):
    alfa, beta, _gama = desks
    alfa.post("/auctions/", TICKET)
    quote(beta, "B1T", bid="80", ask="80.10")
    press(beta, "/quoting/withdraw/", "/quoting/")
    press(beta, "/quoting/keep/", "/quoting/", keep="true")
    assert set(Quotation.objects.values_list("status", flat=True)) == {"withdrawn"}
    assert Member.objects.get(code="BETA").keeps_quotes


def test_a_provider_is_asked_for_swaps_alone_and_sees_no_name_or_rival(house, desks):
    alfa, beta, _gama = desks
    add_provider(house)
    alfa.post("/auctions/", TICKET | {"show_name": "on"})
    alfa.post("/auctions/", TICKET | {"show_name": "on", "instrument": "USD_TOM1M"})
    quote(beta, "B1T", bid="0.9871")
    blotter = words(quote(house.browser("prov.provider"), "PROV-1T", ask="1.0100")).split("Open auctions")[1]
    blotter = blotter.split("Your quotations")[0]
    assert "USD_TOM1M · 100,000 USD" in blotter
    assert "Your ask 1.0100" in blotter
    assert [each for each in ("USDRUB_TOM", "ALFA", "0.9871") if each in blotter] == []


def test_the_operator_is_alerted_and_suspends_a_consumer(house, desks):
    alfa, operator = desks[0], house.browser("operator")
    house.do("set_auction_limits", supplier_bar=5, consumer_bar=5, untraded_alert=1, failures_alert=5)
    for _ in range(2):
        alfa.post("/auctions/", TICKET)
        press(alfa, f"/auctions/{Auction.objects.first().number}/cancel/", "/auctions/")
    assert "ALFA has had 2 auctions with no trade today, and the limit is 1" in words(operator.get("/console/"))
    press(operator, "/access/members/ALFA/suspend/", "/access/", access="consumer", suspended="True")
    assert "has suspended this access for ALFA" in words(alfa.post("/auctions/", TICKET))


def test_a_dealer_who_loses_the_role_loses_its_quotations(house, desks):
    alfa, beta, _gama = desks
    alfa.post("/auctions/", TICKET)
    quote(beta, "B1T", bid="80")
    house.do("change_login", username="beta.dealer", roles=["viewer"])
    assert Quotation.objects.get().status == "withdrawn"
