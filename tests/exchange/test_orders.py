"""Orders through their doors, in batches and at once; bonds' prices; boards."""

import json
import re
from datetime import date
from decimal import Decimal
from functools import partial
from html import unescape
from random import Random

from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing.commands import Request, execute
from clearing.models import (
    Order,
    Trade,
)
from clearing.queries.audit import first_difference
from tests.api.program import Program, error_of
from tests.exchange.trading import code_of, order, place, send, trade
from tests.house import command, moscow
from tests.path.audits import assert_right_and_replayable, at_once
from tests.web.reading import rows, words

ORDER = {"trade_account": "A1T", "instrument": "OKA_T1", "side": "buy", "lots": "5", "price": "100"}


def test_a_bond_is_priced_in_per_cent_with_the_interest_accrued_to_its_settlement_date(market):
    trade("A1T", "B1T", 7, "99.87", "OFZ_T1")
    accrued = Decimal("40.19")  # 40.64 × 180 / 182 = 40.1934
    bought = Trade.objects.get(side="buy")
    assert (bought.value, bought.accrued) == (7 * (Decimal("998.70") + accrued), 7 * accrued)
    assert market.standing("A1").account.portfolio.net() == {date(2026, 3, 3): {"OFZ": 7, "RUB": -bought.value}}
    # The band is 940 to 1,140 RUB with the interest: 89.981 to 109.981 per cent.
    refused = [code_of(send("G1T", "buy", 1, price, "OFZ_T1")) for price in ("89.98", "89.99", "109.98", "109.99")]
    assert refused == ["price_band", None, None, "price_band"]
    market.clock("2026-03-04 11:00")
    trade("A1T", "B1T", 1, 100, "OFZ_T1")  # on the coupon's day: half of the face value, and no interest
    assert (Trade.objects.first().value, Trade.objects.first().accrued) == (500, 0)
    market.clock("2026-03-09 11:00")
    assert code_of(send("A1T", "buy", 1, 100, "OFZ_T1")) == "no_settlement_day"
    assert_right_and_replayable()


def test_a_corrected_coupon_revalues_open_orders(market):
    place("A1T", "buy", 100, "100", "OFZ_T1")
    before = market.standing("A1").planned_limit
    periods = [{"start": "2025-09-04", "end": "2026-03-05", "interest": "45.50", "repaid": 1000}]
    market.do("import_prices", schedules=[{"asset": "OFZ", "periods": periods}])
    assert before - market.standing("A1").planned_limit == 100 * (45 - Decimal("40.19"))
    assert first_difference() is None


def test_a_batchs_statements_do_not_grow_with_it(market):
    def statements(size):
        sells = [order("B1T", "sell", 2, own_id=f"s{size}-{each}") for each in range(size)]
        ends = [command("withdraw_order", trade_account="B1T", instrument="OKA_T1", own_id=sells[-1].own_id)]
        requests = [Request(each, "beta.dealer") for each in sells]
        requests += [Request(order("A1T", "buy"), "alfa.dealer") for _each in range(2 * size - 2)]
        with CaptureQueriesContext(connection) as captured:
            assert not any(each.refusal for each in execute([*requests, Request(*ends, "beta.dealer")]))
        return len(captured)

    statements(3)
    assert statements(60) == statements(5)


def test_racing_orders_and_withdrawals_give_some_serial_order(market):
    def deal(account, seed):
        chance, numbers = Random(seed), []
        for _turn in range(25):
            numbers.append(
                place(account, chance.choice(("buy", "sell")), chance.randint(1, 5), chance.randint(99, 101))
            )
            market.ask("cancel", offer=chance.choice(numbers))

    at_once(*(partial(deal, account, seed) for seed, account in enumerate(("A1T", "B1T", "G1T", "A3T"))))
    assert Trade.objects.count() > 20
    assert_right_and_replayable()


def test_a_program_sends_a_batch_and_follows_the_book(market):
    alfa, beta = Program("alfa.dealer"), Program("beta.dealer")
    start = beta.read("books/OKA_T1/")
    withdrawal = {"trade_account": "A1T", "instrument": "OKA_T1", "own_id": "x"}
    commands = [
        {"order": ORDER | {"own_id": "x"}},
        {"order": ORDER | {"own_id": "x"}},
        {"withdraw": withdrawal},
        {"order": ORDER | {"lots": "50", "peak": 5, "price": "99"}},
    ]
    answers = alfa.do("orders/batch/", {"commands": commands}, key="batch")["answers"]
    assert [each["refusal"]["code"] if each["refusal"] else each["result"]["status"] for each in answers] == [
        "open",
        "already_exists",
        "cancelled",
        "open",
    ]
    assert alfa.do("orders/batch/", {"commands": commands}, key="batch")["answers"] == answers
    assert error_of(alfa.post("orders/batch/", {"commands": [commands[0] | commands[2]]})) == (400, "malformed")

    sold = beta.do("orders/", ORDER | {"trade_account": "B1T", "side": "sell", "lots": "7", "price": None})
    assert (sold["status"], sold["filled"]) == ("traded", 7)
    events = beta.read("events/", stream=start["stream"], after=start["position"])["events"]
    shown, depth = events[-1]["changes"]
    book = beta.read("books/OKA_T1/")
    assert depth["bids"] == book["bids"] == [{"price": "99.00", "lots": 3, "quoted": 0}]
    assert (shown["side"], shown["lots"], book["tape"][0]["lots"], book["day"]["value"]) == ("sell", 7, 7, "6930.00")
    assert "ALFA" not in json.dumps([events, book])


def test_a_trading_member_deals_on_the_accounts_that_it_runs(market):
    assert code_of(send("A1T", "buy", by="trad.dealer")) == "not_admitted"
    number = place("A3T", "buy", by="trad.dealer")
    assert code_of(market.ask("cancel", "beta.dealer", offer=number)) == "not_found"
    assert market.do("withdraw_orders", "trad.dealer", member="TRAD") == {"orders": [number]}
    market.do("suspend_access", member="ALFA", access="book", suspended=True)
    assert code_of(send("A3T", "buy", by="trad.dealer")) == "not_admitted"


def test_a_board_has_its_own_hours_and_its_orders_last_until_its_close(market):
    usual = place("A1T", "buy")
    market.do("set_board", code="LATE", morning_from="07:00", evening_until="23:00", instruments=["OFZ_T1"])
    late = place("A1T", "buy", 1, 100, "OFZ_T1")
    assert [Order.objects.get(pk=each).expires_at for each in (usual, late)] == [
        moscow("2026-03-02 19:00"),
        moscow("2026-03-02 23:00"),
    ]
    market.do("remove_board", code="LATE")
    assert Order.objects.get(pk=late).reason == "hours"
    assert code_of(market.ask("set_board", code="X", main_from="19:00", main_until="10:00")) == "bad_terms"


def test_the_screen_takes_an_order_shows_it_and_keeps_a_refused_one(market):
    place("B1T", "sell", 30, 101, peak=4)
    browser, ticket = market.browser("alfa.dealer"), ORDER | {"rest": "queue", "price": "101,00", "lots": "2"}
    page = browser.post("/books/OKA_T1/", ticket)
    assert "has traded in full" in words(page)
    assert "101.00 2 " in words(page).partition("Ask lots")[2].partition("Last price")[0]
    page = browser.post("/books/OKA_T1/", ticket | {"price": "99", "activates_at": "12:00"})
    assert "From 12:00" in " ".join(rows(page, "orders")[0])
    refused = browser.post("/books/OKA_T1/", ticket | {"lots": "900 000"})
    assert (refused.context["ticket"].refusal.code, refused.context["ticket"]["lots"].value()) == ("limit", "900 000")
    assert "Most lots that pass" in words(
        market.browser("trad.dealer").get("/order-preview/OKA_T1/", ticket | {"trade_account": "A3T"})
    )


def test_an_indicative_quote_is_answered_with_a_negotiated_deal(market):
    market.do("indicate", "beta.dealer", member="BETA", instrument="OKA_T1", side="sell", lots=5, price="100.5")
    browser = market.browser("alfa.dealer")
    answer = unescape(re.search(r'href="(/negotiated/\?[^"]*counterparty[^"]*)"', browser.get("/negotiated/").text)[1])
    ticket = browser.get(answer).context["ticket"]
    browser.post(
        "/negotiated/", {name: ticket[name].value() or "" for name in ticket.fields} | {"trade_account": "A1T"}
    )
    market.do("accept", "beta.dealer", offer=Order.objects.get(counterparty="BETA").number, trade_account="B1T")
    assert market.standing("A1").account.portfolio.net() == {date(2026, 3, 3): {"OKA": 50, "RUB": -5025}}
