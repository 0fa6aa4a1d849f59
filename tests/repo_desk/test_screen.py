"""The REPO screen and its ticket, and the screens that REPO must stay off."""

import pytest

from clearing.models import Order, Trade
from tests.repo_desk.market import RATE, add_bond, deal, offer
from tests.web.reading import csv_rows, press, rows, words

TICKET = {"instrument": "OKA_1W", "way": "offer", "side": "buy", "price": RATE, "trade_account": "A1T"}


@pytest.fixture
def dealer(house):
    return house.browser("alfa.dealer")


def preview(dealer, **given):
    ticket = TICKET | given
    return words(dealer.get(f"/repo/preview/{ticket['instrument']}/", ticket))


def send(dealer, **given):
    """With the answer to the question about a rate that is far from the central one."""
    ticket = TICKET | given
    side = None if ticket["way"] == "deposit" else ticket["side"]
    sure = f"{ticket['instrument']} {side} {ticket['price']}"
    return dealer.post(f"/repo/books/{ticket['instrument']}/", ticket | {"sure": sure})


def test_the_ticket_shows_both_legs_and_the_limit_that_the_deal_then_leaves(house, dealer):
    before = house.standing("A1").planned_limit
    shown = preview(dealer, value="92 500")
    assert "First leg Mon 2 Mar −1,000 +92,000.00 Second leg Mon 9 Mar +1,000 −92,128.80" in shown
    assert "Interest for 7 days −128.80 Fee 9.20" in shown
    assert "Lots 100 Discount, % 8.00" in shown
    assert not Order.objects.exists()

    send(dealer, value="92 500", counterparty="BETA")
    while_open = house.standing("A1").planned_limit
    house.do("accept", offer=Order.objects.get().number, trade_account="B1T")
    assert f"A1 {before:,} {while_open:,} {house.standing('A1').planned_limit:,}" in shown


@pytest.mark.parametrize(
    ("given", "lots", "value", "discount"),
    [
        ({"lots": "100"}, 100, 92_000, 8),
        ({"value": "92919,99"}, 100, 92_000, 8),
        ({"lots": "100", "discount": "5"}, 100, 95_000, 5),
        ({"value": "100000", "discount": "5"}, 105, 99_750, 5),
        ({"lots": "100", "value": "90000"}, 100, 90_000, 10),
        ({"lots": "100", "value": "90000", "discount": "5"}, 100, 90_000, 10),
    ],
)
def test_every_way_to_give_the_terms_sends_what_was_shown(dealer, given, lots, value, discount):
    shown = preview(dealer, **given)
    assert f"+{value:,}.00" in shown
    assert f"Lots {lots} Discount, % {discount}.00" in shown
    assert "is open" in words(send(dealer, **given))
    assert Order.objects.values_list("lots", "value", "discount").get() == (lots, value, discount)


def test_a_bonds_ticket_shows_the_income_that_comes_back_to_its_seller(house, dealer):
    add_bond(house)
    assert "Income +54,064.00 RUB" in preview(dealer, instrument="OFZ_1W", lots="100")
    trade, _theirs = deal(house, instrument="OFZ_1W")
    page = dealer.get(f"/trades/{trade}/")
    assert "Clean price of one, RUB 916.83" in words(page)  # 1,040 less 8 %, less 39.97
    assert sorted((each[4], each[-1]) for each in rows(page, "income")) == [
        ("+4,064.00", "Expected"),
        ("+50,000.00", "Expected"),
    ]


def test_a_way_ignores_the_fields_that_it_hides(dealer):
    send(dealer, way="order", lots="10", discount="nonsense", counterparty="BETA")
    assert Order.objects.values_list("mode", "discount", "counterparty").get() == ("book", 8, None)
    send(dealer, instrument="GC_1W", way="deposit", value="5000", lots="7", side="buy")
    assert Order.objects.values_list("is_deposit", "side", "value").first() == (True, "sell", 5000)


def test_a_complex_deal_leaves_level_1_only_its_fees(house, dealer):
    terms = {"way": "complex", "lots": "100", "trade_account": "A3T", "counter_trade_account": "A1T"}
    before, shown = house.standing("A1").planned_limit, preview(dealer, **terms)
    assert "Traded: trades" in words(send(dealer, **terms))
    assert house.standing("A1").planned_limit == before - 2 * Trade.objects.first().fee
    assert f"A1 {before:,} {house.standing('A1').planned_limit:,}" in shown
    assert sorted(Trade.objects.values_list("trade_account", "side")) == [("A1T", "sell"), ("A3T", "buy")]


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"lots": "100", "price": "20.01"}, "Give a rate from 0.00 to 20.00"),
        ({"lots": "100", "discount": "31"}, "It may be from"),
        ({"value": "919"}, "One lot is 920.00 RUB"),
        ({"way": "complex", "lots": "1", "counter_trade_account": "A1T"}, "cannot be the sides of a complex deal"),
        ({"way": "order", "lots": "1", "value": "920"}, "An order on a book has lots or a value."),
    ],
)
def test_a_refusal_is_foreseen_and_keeps_the_input(dealer, given, said):
    assert said in preview(dealer, **given)
    answer = send(dealer, **given)
    assert said in words(answer)
    assert {name: answer.context["ticket"][name].value() for name in given} == given
    assert not Order.objects.exists()


def test_what_is_left_out_is_asked_for_at_its_field(dealer):
    assert send(dealer, price="").context["ticket"].errors.keys() == {"value", "price"}
    assert send(dealer, way="deposit", value="5").context["ticket"].errors.keys() == {"way"}
    assert "far from the central rate" in words(dealer.post("/repo/books/OKA_1W/", TICKET | {"lots": 1, "price": 19}))
    assert not Order.objects.exists()


def test_an_incoming_offer_has_its_terms_on_the_repo_screen_alone(house, dealer):
    number = offer(house, "B1T", "sell", "ALFA", discount=5)
    [row] = rows(dealer.get("/repo/"), "incoming")
    terms = ["BETA", "Borrow cash", "OKA_1W 1,000 OKA", "95,000.00 95,133.00", "7.30 % 5.00 %", "2026-03-02 2026-03-09"]
    assert row[:6] == terms
    [exported] = csv_rows(dealer.get("/repo/?export=incoming.csv"))
    assert (exported["Instrument"], exported["Buyback, RUB"]) == ("OKA_1W", "95133.00")
    assert rows(dealer.get("/desk/"), "incoming") == rows(dealer.get("/negotiated/"), "incoming") == []
    assert dealer.get("/repo/").context["incoming_counts"] == {"desk": 0, "repo": 1}

    foreseen = dealer.get("/what-if/acceptances/", {"trade_account": "A1T", f"offer-{number}": ""}).json()
    press(dealer, f"/offers/{number}/accept/", "/repo/", trade_account="A1T")
    assert f"{house.standing('A1').planned_limit:,}" in foreseen[f"offer-{number}"]
    assert rows(dealer.get("/repo/"), "trades")[0][1:5] == ["Borrow cash", "OKA_1W", "95,000.00", "7.30 %"]


def test_the_list_has_each_books_best_rates_and_leads_to_another_securitys_same_code(house, dealer):
    for account, side, rate in (("A1T", "buy", 7), ("B1T", "sell", 8)):
        house.do("order", trade_account=account, instrument="OKA_1W", side=side, lots=1, price=rate)
    listed = rows(dealer.get("/repo/"), "books")
    assert [each[0] for each in listed] == ["GC_1W", "OKA_ON", "OKA_1W", "OKA_OPEN"]
    assert listed[2][2:] == ["Y0/1W", "Open", "2026-03-09", "7", "0.00", "20.00", "7.00", "8.00", "—"]
    assert dealer.get("/repo/", {"security": "OKA", "code": "Y0/1W"}).url == "/repo/books/OKA_1W/"
    assert dealer.get("/repo/", {"security": "OKA", "code": "Y1/Y2"}).url == "/repo/books/OKA_ON/"


def test_a_trading_member_has_the_book_alone(house):
    ticket = house.browser("trad.dealer").get("/repo/books/OKA_1W/").context["ticket"]
    assert [way for way, _label in ticket.fields["way"].choices] == ["order"]


def test_a_day_with_no_first_leg_says_so(house, dealer):
    house.clock("2026-03-07 11:00")
    assert "why_not" in dealer.get("/repo/books/OKA_1W/").context
    assert "First leg" not in preview(dealer, lots="1")


def test_other_screens_offer_no_repo_and_registers_speak_of_cash(house, dealer):
    for address in ("/desk/", "/negotiated/", "/negotiated/indicate/", "/auctions/", "/providers/", "/books/"):
        assert "OKA_1W" not in dealer.get(address).text, address
    assert dealer.get("/books/OKA_1W/").url == "/repo/books/OKA_1W/"
    assert dealer.get("/repo/books/USDRUB_TOM/").status_code == 404
    assert "Y0/OD90" in words(dealer.get("/instruments/"))

    deal(house, reference="funding-7")
    assert {"Borrow cash", "7.30 %"} <= set(rows(dealer.get("/trades/"), "trades")[0])
    assert "Borrow cash 100 × OKA_1W @ 7.30 %" in words(dealer.get("/search/", {"q": "funding-7"}))
    house.ask("offer", "alfa.dealer", trade_account="A1T", instrument="OKA_1W", side="buy", value=5, price=1)
    assert "5.00 RUB" in rows(dealer.get("/refusals/"), "refusals")[0]


def test_what_if_takes_a_repo_by_its_value(dealer):
    row = {
        "side": "buy",
        "instrument": "OKA_1W",
        "value": "100000",
        "discount": "5",
        "price": RATE,
        "trade_account": "A1T",
    }
    answer = dealer.post("/what-if/", {"row": "trade1"} | {f"trade1-{name}": each for name, each in row.items()})
    assert "Borrow cash 99,750.00 RUB · 105 × OKA_1W @ 7.30" in words(answer)
