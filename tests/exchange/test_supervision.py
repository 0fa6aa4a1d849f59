"""Throttles, sponsored access, price alerts, market makers, and the prices that the risk run takes."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest

from clearing.commands import Request, execute, submit
from clearing.models import Notice
from clearing.queries.market import present
from clearing.rules.roles import THE_SYSTEM
from exchange.models import PriceAlert
from exchange.queries.market_making import makers_days
from risk.models import BestPrices, MarketPrice
from risk.queries.best_prices import sample
from tests.day.eventful import advance
from tests.exchange.trading import code_of, order, place, send, trade
from tests.house import offer
from tests.path.audits import assert_right_and_replayable
from tests.web.reading import words


def test_a_login_that_is_too_fast_is_suspended_and_the_second_time_for_the_day(market):
    market.do("set_throttle", seconds=2, actions_a_second=2, errors_a_second=1)

    def burst(count, **terms):
        return [code_of(send("A1T", "buy", by="alfa.dealer", **terms)) for _each in range(count)]

    assert burst(4) == [None] * 4
    market.clock("2026-03-02 10:00:02")
    assert burst(6) == [None] * 5 + ["throttled"]
    assert Notice.objects.filter(matter="throttled alfa.dealer").count() == 2
    market.clock("2026-03-03 10:00")
    assert burst(1) == ["throttled"]
    market.do("lift_throttle", username="alfa.dealer")
    standing = place("A1T", "buy", by="alfa.dealer", own_id="x")
    assert burst(3, price=1) == ["price_band"] * 3
    assert (
        market.do("withdraw_order", "alfa.dealer", trade_account="A1T", instrument="OKA_T1", own_id="x")["order"]
        == standing
    )
    market.do("lift_throttle", username="alfa.dealer")
    assert burst(4, price=1)[-1] == "throttled"
    market.clock("2026-03-04 10:00")
    assert burst(1) == [None]
    assert_right_and_replayable()


def sponsor(market, logins=("alfa.dealer",), **limits):
    market.do("set_sponsored_access", "alfa.administrator", member="ALFA", code="FUND", logins=logins, **limits)


def test_each_limit_on_one_sponsored_order(market):
    trade("G1T", "B1T", 1, 110)
    market.clock("2026-03-02 10:10")
    for limits, passing, failing in (
        ({"price_variance": 10}, {"price": 99}, {"price": "98.99"}),
        ({"order_lots": 5}, {"lots": 5}, {"lots": 6}),
        ({"order_value": 2000}, {"lots": 2}, {"lots": 2, "price": "100.01"}),
        ({"market_lots": 1}, {"lots": 2}, {"lots": 2, "price": None}),
        ({"market_value": 1300}, {"price": None}, {"lots": 2, "price": None}),
        ({"assets": ["OKA"]}, {}, {"instrument": "OFZ_T1"}),
        ({"trade_accounts": ["A1T"]}, {}, {"trade_account": "A3T"}),
    ):
        sponsor(market, **limits)
        answers = [
            send(**{"trade_account": "A1T", "side": "buy"} | each, by="alfa.dealer") for each in (passing, failing)
        ]
        assert list(map(code_of, answers)) == [None, "sponsor_limit"], limits
    sponsor(market, modes=["book"])
    assert code_of(submit(offer("A1T", "buy"), "alfa.dealer")) == "sponsor_limit"


@pytest.mark.parametrize(
    "limits", [{"day_orders": 3}, {"day_value": 6000}, {"position": 60}, {"net_value": 6000}, {"actions_a_second": 3}]
)
def test_a_groups_sums_count_together_within_a_batch_and_across_batches(market, limits):
    market.do("add_login", username="alfa.second", member="ALFA", roles=["dealer"])
    sponsor(market, ("alfa.dealer", "alfa.second"), **limits)
    place("B1T", "sell", 3)
    place("A1T", "buy", 2, by="alfa.dealer")
    batch = [Request(order("A1T", "buy", 2), login) for login in ("alfa.second", "alfa.dealer", "alfa.second")]
    assert list(map(code_of, execute(batch))) == [None, None, "sponsor_limit"]
    assert_right_and_replayable()


def test_a_sponsored_position_nets_trades_but_not_open_orders_and_no_login_lifts_its_own_limits(market):
    sponsor(market, position=50)
    place("B1T", "sell", 5)
    place("A1T", "buy", 5, by="alfa.dealer")
    selling = place("A1T", "sell", 10, 101, by="alfa.dealer")
    assert [code_of(send("A1T", side, by="alfa.dealer")) for side in ("buy", "sell")] == ["sponsor_limit"] * 2
    market.do("amend_order", "alfa.dealer", order=selling, price=102)
    sponsor(market, ("alfa.administrator",))
    assert (
        code_of(market.ask("remove_sponsored_access", "alfa.administrator", member="ALFA", code="FUND"))
        == "same_person"
    )


def test_a_trade_far_from_the_weighted_average_raises_an_alert(market):
    for instrument, within, beyond in (("OKA_T1", 115, "115.05"), ("OFZ_T1", 105, "105.05")):
        trade("A1T", "B1T", 1000, 100, instrument)
        trade("A1T", "B1T", 1, within, instrument)
        trade("A1T", "B1T", 1, beyond, instrument)
    for price in ("81", "79"):
        market.trade("A1T", "G1T", 1, price, "OKA_T1")
    assert [str(each.price) for each in PriceAlert.objects.order_by("trade")] == ["115.05", "105.05", "79.00"]
    browser = market.browser("operator")
    assert "to look into: 3" in words(browser.get("/console/"))
    browser.post(f"/supervision/alerts/{PriceAlert.objects.first().pk}/", {"finding": "A block, as agreed"})
    assert PriceAlert.objects.first().closed_by == "operator"
    assert_right_and_replayable()


def test_a_market_maker_counts_while_it_shows_its_lots_within_its_spread(market):
    assert code_of(send("B1T", "buy", market_maker=True)) == "bad_terms"
    market.do("set_market_maker", member="BETA", instrument="OKA_T1", spread=1, lots=10, minutes=45)
    quote = partial(place, "B1T", market_maker=True)
    quote("buy", 10, 100)
    quote("sell", 6, "100.50")
    place("B1T", "sell", 50, "100.90")  # not marked
    for time, act in (
        ("10:10", lambda: quote("sell", 4, 101)),  # ten lots within 1%
        ("10:40", lambda: place("A1T", "buy", 1, 101)),
        ("11:00", lambda: quote("sell", 1, "101.01")),  # too wide
        ("11:30", lambda: quote("sell", 1, 101)),
    ):
        market.clock(f"2026-03-02 {time}")
        act()
    market.clock("2026-03-02 11:44")
    [day] = makers_days(present(), THE_SYSTEM, date(2026, 3, 2))
    assert (day.minutes_quoted, day.lots_traded, day.is_met) == (30 + 14, 1, False)
    market.clock("2026-03-03 09:00")
    assert makers_days(present(), THE_SYSTEM, date(2026, 3, 2))[0].minutes_quoted == 30 + 450


def test_the_daily_run_takes_the_books_prices_where_none_was_imported(market):
    trade("A1T", "B1T", 10, 100)
    trade("A1T", "B1T", 1, "99", "OFZ_T1")
    market.clock("2026-03-02 18:00")
    trade("A1T", "B1T", 10, 104)
    trade("A1T", "B1T", 3, "101", "OFZ_T1")
    trade("A1T", "B1T", 1, "80", "USDRUB_TOM")
    place("A1T", "buy", 1, 103)
    market.do("cancel", offer=place("B1T", "sell", 1, 105))
    place("B1T", "sell", 1, 106)
    market.do("import_prices", prices=[{"asset": "USD", "date": "2026-03-02", "price": 81}], publish=False)
    advance(market, "2026-03-02 19:01")
    assert dict(MarketPrice.objects.values_list("asset", "price")) == {"OKA": 104, "OFZ": Decimal("100.5"), "USD": 81}
    assert list(BestPrices.objects.values_list("asset", "bid", "ask")) == [("OKA", 103, 106)]


def test_orders_near_a_bound_press_on_it(market):
    for account in ("A1T", "B1T"):
        place(account, "buy", 1, "109.90", "OFZ_T1")
    [(bound, pressure)] = sample(present()).items()
    assert (bound.asset, pressure.best, pressure.is_broad) == ("OFZ", Decimal("1139.19"), True)
