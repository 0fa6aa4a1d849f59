"""An offer's life in the "Trades with CCP" mode (CR 10)."""

from datetime import date
from decimal import Decimal

from clearing.commands import submit
from clearing.models import Event, Login, Order, RefusedOrder, Trade
from clearing.queries.market import present
from otc.queries.offers import counterparties, incoming_offers, listings
from tests.house import SPOT, offer
from tests.path.audits import assert_right_and_replayable

MONDAY, TUESDAY, APRIL_3 = date(2026, 3, 2), date(2026, 3, 3), date(2026, 4, 3)
FEE = Decimal("120.15")  # of 100 lots at 80.10


def state(number):
    order = Order.objects.get(number=number)
    return order.status_at(present().now), order.reason


def owed(house, code):
    return house.standing(code).account.portfolio.net()


def limits(house, code):
    standing = house.standing(code)
    return standing.limit, standing.planned_limit


def incoming(login):
    return [order.number for order in incoming_offers(Login.objects.get(pk=login).caller, present().now)]


def test_a_match_makes_two_trades_with_the_house_on_every_level(house):
    bought = house.offer("A3T", "buy", 100, by="alfa.dealer", reference="FX-1")
    used = 800_000 + 800 + 6_800 + FEE  # market risk, interest risk, the loss against 80.032, the fee
    held = {"A3": 1_000_000, "A2": 3_000_000, "A1": 10_000_000}
    assert {code: limits(house, code) for code in held} == {code: (each, each - used) for code, each in held.items()}

    sold = house.offer("B1T", "sell", 100, by="beta.dealer", reference="B/7")
    for code, each in held.items():
        assert limits(house, code) == (each - used, each - used)
        assert owed(house, code) == {MONDAY: {"RUB": -FEE}, TUESDAY: {"RUB": -8_010_000, "USD": 100_000}}
    assert owed(house, "B1") == {MONDAY: {"RUB": -FEE}, TUESDAY: {"RUB": 8_010_000, "USD": -100_000}}
    trades = Trade.objects.order_by("number")
    assert list(trades.values_list("order", "reference", "login", "value", "fee", "counterparty")) == [
        (bought, "FX-1", "alfa.dealer", 8_010_000, FEE, None),
        (sold, "B/7", "beta.dealer", 8_010_000, FEE, None),
    ]
    assert len({trade.match for trade in trades}) == 1
    for stream, other in (("member.ALFA", "BETA"), ("member.BETA", "ALFA")):
        assert other not in str(list(Event.objects.filter(stream=stream).values_list("changes")))


def test_only_coinciding_terms_of_another_member_match_and_the_earliest_first(house):
    near_misses = [
        house.offer("B1T", "sell", 11),
        house.offer("B1T", "sell", 10, "80.0975"),  # a better price is still another price
        house.offer("B1T", "sell", 10, instrument="USDRUB_TOD"),
        house.offer("B1T", "sell", 10, counterparty="GAMA"),
        house.offer("A3T", "sell", 10),
    ]
    earliest, later = house.offer("G1T", "sell", 10, "80.1"), house.offer("B1T", "sell", 10)
    house.offer("A1T", "buy", 10, "80.1000")
    assert state(earliest) == ("traded", "")
    assert {state(number) for number in (*near_misses, later)} == {("open", "")}


def test_naming_a_counterparty_passes_over_the_others(house):
    anyone, named = house.offer("B1T", "sell"), house.offer("G1T", "sell")
    house.offer("A1T", "buy", counterparty="GAMA")
    assert (state(anyone)[0], state(named)[0]) == ("open", "traded")


def test_the_counterparty_is_shown_the_terms_and_nothing_of_the_accounts(house):
    house.do("add_client", member="TRAD", code="SECRET")
    number = house.offer("A3T", "buy", counterparty="BETA", client="SECRET", reference="FX-1", by="alfa.dealer")
    assert [incoming(f"{member}.viewer") for member in ("beta", "gama", "alfa")] == [[number], [], []]
    [change] = Event.objects.filter(stream="member.BETA").latest("number").changes
    assert (change["kind"], change["member"], change["price"]) == ("incoming", "ALFA", "80.1000")
    assert not any(word in str(change) for word in ("A3", "SECRET", "FX-1", "alfa.dealer", "TRAD"))


def test_accepting_trades_exactly_that_offer(house):
    earlier, chosen = (house.offer("A1T", "buy", 10, counterparty="BETA") for _ in range(2))
    result = house.do("accept", "beta.dealer", offer=chosen, trade_account="B1T", reference="YES")
    assert (state(earlier)[0], state(chosen)[0]) == ("open", "traded")
    trade = Trade.objects.get(number=result["trade"])
    assert (trade.side, trade.lots, trade.price) == ("sell", 10, Decimal("80.10"))
    assert (trade.counterparty_id, trade.reference) == ("ALFA", "YES")
    assert incoming("beta.dealer") == [earlier]
    assert house.ask("accept", "beta.dealer", offer=chosen, trade_account="B1T").refusal.code == "not_open"
    assert_right_and_replayable()


def test_accepting_passes_the_checks_and_a_refusal_leaves_the_offer_open(house):
    number = house.offer("B1T", "sell", 200, counterparty="ALFA")
    found = house.ask("accept", "alfa.dealer", offer=number, trade_account="A3T").refusal
    assert (found.code, found.account, state(number)[0]) == ("limit", "A3", "open")
    assert RefusedOrder.objects.values_list("member", "side", "lots").get() == ("ALFA", "buy", 200)
    assert house.ask("accept", "alfa.dealer", offer=number, trade_account="G1T").refusal.code == "not_admitted"
    assert house.do("accept", "alfa.dealer", offer=number, trade_account="A1T")["status"] == "traded"


def test_no_one_else_can_answer_or_withdraw_an_offer(house):
    named, unnamed = house.offer("A3T", "buy", counterparty="BETA"), house.offer("A3T", "buy")
    for verb, login, number in (
        ("accept", "gama.dealer", named),
        ("accept", "gama.dealer", unnamed),
        ("accept", "gama.dealer", 999),
        ("decline", "gama.dealer", named),
        ("decline", "alfa.dealer", named),
        ("decline", "beta.dealer", unnamed),
        ("cancel", "beta.dealer", named),
        ("cancel", "trad.dealer", named),
    ):
        more = {"trade_account": "G1T"} if verb == "accept" else {}
        assert house.ask(verb, login, offer=number, **more).refusal.code == "not_found", (verb, login)
    assert house.ask("accept", offer=named, trade_account="G1T").refusal.code == "not_found"
    assert house.ask("cancel_all", "beta.dealer", member="ALFA").refusal.code == "not_found"
    assert {state(named), state(unnamed)} == {("open", "")}


def test_declining_or_withdrawing_ends_an_offer_and_frees_its_limit(house):
    for verb, login, reason in (("decline", "beta.dealer", "declined"), ("cancel", "alfa.dealer", "withdrawn")):
        number = house.offer("A3T", "buy", 100, counterparty="BETA")
        house.do(verb, login, offer=number)
        assert (state(number), incoming("beta.dealer")) == (("cancelled", reason), [])
        assert [limits(house, code)[1] for code in ("A3", "A1")] == [1_000_000, 10_000_000]
        assert house.ask(verb, login, offer=number).refusal.code == "not_open"
    assert submit(offer("B1T", "sell", 100)).result["status"] == "open"


def test_withdrawing_all_takes_one_dealers_offers_or_the_members(house):
    house.do("add_login", username="alfa.second", member="ALFA", roles=["dealer"])
    mine = [house.offer(code, "buy", by="alfa.dealer") for code in ("A1T", "A3T")]
    colleagues, others = house.offer("A1T", "buy", by="alfa.second"), house.offer("G1T", "buy")
    assert house.do("cancel_all", "alfa.dealer", member="ALFA", login="alfa.dealer") == {"offers": mine[::-1]}
    assert house.do("cancel_all", "alfa.dealer", member="ALFA") == {"offers": [colleagues]}
    assert house.do("cancel_all", "alfa.dealer", member="ALFA") == {"offers": []}
    assert (state(others)[0], limits(house, "A1")[1]) == ("open", 10_000_000)


def test_an_offer_expires_at_2350_whether_or_not_it_is_swept(house):
    number = house.offer("A1T", "buy", 100, counterparty="BETA")
    house.clock("2026-03-02 23:49:59")
    assert (state(number)[0], incoming("beta.dealer")) == ("open", [number])
    house.clock("2026-03-02 23:50")
    assert (state(number)[0], incoming("beta.dealer"), limits(house, "A1")[1]) == ("expired", [], 10_000_000)
    house.clock("2026-03-03 10:00")
    assert house.ask("cancel", offer=number).refusal.code == "not_open"
    assert house.ask("accept", offer=number, trade_account="B1T").refusal.code == "not_open"
    assert submit(offer("B1T", "sell", 100)).result["status"] == "open"
    assert house.do("expire_orders") == {"expired": 1}
    assert_right_and_replayable()


def test_a_swap_takes_the_central_rate_of_the_moment_it_trades(house):
    house.offer("A1T", "buy", 100, "0.99", "USD_TOM1M")
    carry = [{"days": 1, "rate": "14.6", "up": "3.65", "down": "3.65"}]
    house.do("publish_risk", asset="USD", price=82, rates=[10, 12, 14], limits=[0, 0], band=[78, 86], carry=carry)
    house.offer("B1T", "sell", 100, "0.99", "USD_TOM1M")
    assert owed(house, "A1") == {
        MONDAY: {"RUB": -123},
        TUESDAY: {"RUB": 8_200_000, "USD": -100_000},
        APRIL_3: {"RUB": -8_299_000, "USD": 100_000},
    }
    assert set(Trade.objects.values_list("rate", "value", "far_value")) == {(82, 8_200_000, 8_299_000)}


def test_a_cross_pair_settles_in_its_own_assets_on_a_day_good_for_both(house):
    house.do("add_asset", code="EUR", kind="currency")
    house.do("publish_risk", asset="EUR", price=100, rates=[8, 10, 12], limits=[10**6, 10**7], band=[95, 105])
    house.do("add_instrument", code="EURUSD_TOM", base="EUR", near="T+1", **SPOT | {"quote": "USD", "tick": "0.0001"})
    house.do("set_calendar", asset="EUR", closed=["2026-03-03"])
    house.do("deposit", account="G1", asset="EUR", amount=100_000)
    house.trade("B1T", "G1T", 100, "1.2503", "EURUSD_TOM")
    # The fee is 0.0015 per cent of 125,030 USD at 80.
    assert owed(house, "B1") == {
        MONDAY: {"RUB": Decimal("-150.04")},
        date(2026, 3, 4): {"EUR": 100_000, "USD": -125_030},
    }
    house.clock("2026-03-04 20:00")
    house.run()
    assert [house.held(code, asset) for code in ("B1", "G1") for asset in ("EUR", "USD")] == [
        100_000,
        74_970,
        0,
        125_030,
    ]


def test_what_a_dealer_can_offer_and_to_whom(house):
    house.do("set_calendar", asset="USD", closed=["2026-03-02"])
    house.do("suspend_member", code="GAMA")
    bands = {each.instrument.code: each.band and (each.band.low, each.band.high) for each in listings(present())}
    assert bands == {
        "USDRUB_TOD": None,
        "USDRUB_TOM": (Decimal("76.0325"), Decimal("84.03")),
        "USD_TOM1M": (Decimal("0.736"), Decimal("1.248")),
    }
    assert [each.code for each in counterparties(present(), Login.objects.get(pk="alfa.dealer").caller)] == ["BETA"]
