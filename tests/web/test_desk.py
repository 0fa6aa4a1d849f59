import re

from clearing.models import Order, RefusedOrder, Trade
from tests.web.reading import press, rows, words

TICKET = {"instrument": "USDRUB_TOM", "side": "buy", "lots": "100", "price": "80,10", "trade_account": "A1T"}


def test_an_offer_is_entered_accepted_and_keeps_its_reference(house):
    alfa, beta = house.browser("alfa.dealer"), house.browser("beta.dealer")
    page = alfa.post("/desk/", TICKET | {"counterparty": "BETA", "reference": "FX-1"})
    number = Order.objects.get().number
    assert f"Offer {number} is open." in words(page)
    [incoming] = rows(beta.get("/desk/"), "incoming")
    assert incoming[1:7] == ["ALFA", "Sell", "USDRUB_TOM", "100,000 USD", "80.1000", "2026-03-03"]

    answer = press(beta, f"/offers/{number}/accept/", trade_account="B1T", reference="MINE")
    assert "Traded" in words(answer)
    assert rows(answer, "incoming") == []
    assert dict(Trade.objects.values_list("member", "reference")) == {"ALFA": "FX-1", "BETA": "MINE"}
    # The example of the house rules, with 8,000,000 more of collateral.
    assert "Planned limit, A1 9,192,279.85 RUB" in words(alfa.get("/desk/"))


def test_a_refusal_explains_itself_and_keeps_the_input(house):
    page = house.browser("alfa.dealer").post("/desk/", TICKET | {"price": "90", "reference": "FX-2"})
    # The band of 76 to 84, plus a day's carry of 0.032, on a tick of 0.0025.
    assert "Give a price from 76.0325 to 84.03. CR 10.10.2" in words(page)
    assert b'value="FX-2"' in page.content
    assert not Order.objects.exists()


def test_a_price_far_from_the_market_goes_only_when_it_is_sent_again(house):
    browser, far = house.browser("alfa.dealer"), TICKET | {"price": "81"}  # the band reaches 4 from 80.0325
    asked = browser.post("/desk/", far)
    assert "81.00 is far from the central price of USDRUB_TOM, which is 80.0325." in words(asked)
    sure = re.search(r'name="sure" value="(.*?)"', asked.content.decode())[1]
    browser.post("/desk/", far | {"price": "82", "sure": sure})
    assert not Order.objects.exists()
    browser.post("/desk/", far | {"sure": sure})
    assert Order.objects.get().price == 81


def test_a_figure_that_reads_both_ways_is_asked_about(house):
    page = house.browser("alfa.dealer").post("/desk/", TICKET | {"lots": "1,000"})
    assert "can be read in two ways" in words(page)
    assert not Order.objects.exists()


def test_a_ticket_sent_twice_makes_one_offer(house):
    browser = house.browser("alfa.dealer")
    pages = [browser.post("/desk/", TICKET | {"nonce": nonce}) for nonce in ("one", "one", "two")]
    assert ["not done twice" in words(page) for page in pages] == [False, True, False]
    assert Order.objects.count() == 2


def test_the_preview_shows_the_legs_the_fee_and_each_levels_limit(house):
    shown = words(house.browser("alfa.dealer").get("/desk/preview/", TICKET | {"trade_account": "A3T"}))
    assert "+100,000.00 USD −8,010,000.00 RUB Fee 120.15 RUB" in shown
    # It takes 807,720.15 of each level: a loss of 6,800, the fee, and 800,000 + 800 of risk.
    assert "A3 after 192,279.85 RUB A2 after 2,192,279.85 RUB A1 after 9,192,279.85 RUB" in shown


def test_the_preview_foresees_a_refusal(house):
    house.do("set_trade_account_flag", trade_account="A1T", flag="no_short_sales")
    browser, sale = house.browser("alfa.dealer"), TICKET | {"side": "sell"}
    foreseen = browser.get("/desk/preview/", sale)
    browser.post("/desk/", sale)
    assert str(RefusedOrder.objects.get(code="not_covered").refusal) in words(foreseen)


def test_declining_ends_the_offer(house):
    number = house.offer("A1T", "buy", counterparty="BETA")
    press(house.browser("beta.dealer"), f"/offers/{number}/decline/")
    assert "Declined by the counterparty" in words(house.browser("alfa.dealer").get(f"/offers/{number}/"))


def test_one_button_withdraws_a_dealers_offers_and_another_the_members(house):
    house.do("add_login", username="alfa.second", member="ALFA", roles=["dealer"])
    for login in ("alfa.dealer", "alfa.dealer", "alfa.second"):
        house.offer("A1T", "buy", by=login)
    browser = house.browser("alfa.dealer")
    assert "2 offers are withdrawn." in words(press(browser, "/offers/withdraw/"))
    assert "1 offer is withdrawn." in words(press(browser, "/offers/withdraw/", whose="all"))


def test_the_desk_says_when_the_market_is_closed(house):
    browser = house.browser("alfa.dealer")
    for clock, is_closed in (("22:59:59", False), ("23:00", True)):
        house.clock(f"2026-03-02 {clock}")
        assert ("Offers are taken on Settlement Days, from 07:00" in words(browser.get("/desk/"))) is is_closed


def test_a_viewer_cannot_offer(house):
    house.browser("alfa.viewer").post("/desk/", TICKET)
    assert not Order.objects.exists()


def test_a_refresh_leaves_a_message_for_the_click_that_earned_it(house):
    browser = house.browser("alfa.dealer")
    browser.post("/offers/withdraw/")
    refreshed = browser.get("/desk/", headers={"HX-Request": "true", "HX-Trigger": "refresher"})
    assert "no offer to withdraw" not in words(refreshed)
    assert "no offer to withdraw" in words(browser.get("/desk/"))
