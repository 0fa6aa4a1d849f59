"""Gaps, jumps and stale prices: the rules, and what the risk staff do about them."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from risk.models import MarketPrice, PriceFlag
from risk.price_files import read_prices
from risk.queries.flags import holds
from risk.queries.histories import price_histories
from risk.rules.price_flags import EQUAL_PRICES, find_flags, flag_if_old
from tests.path.audits import assert_right_and_replayable
from tests.risk.commands import DATA, needs_samples
from tests.web.reading import press, rows, words

MONDAY, FRIDAY = date(2026, 3, 2), date(2026, 2, 27)


def flags(prices, splits=(), **more):
    history = {date.fromisoformat(day): Decimal(price) for day, price in prices.items()}
    return [(each.kind, each.ratio) for each in find_flags(history, dict(splits), **more)]


@pytest.mark.parametrize(
    ("price", "ratio"),
    [
        ("63.4", None),
        ("150", None),
        ("52", "2"),
        ("10.4", "10"),
        ("0.97", "100"),
        ("10300", "0.01"),
        ("480000", "0.0002"),
    ],
)
def test_a_jump_is_flagged_with_the_split_that_would_explain_it(price, ratio):
    assert flags({"2026-02-27": "100", "2026-03-02": price}) == ([("jump", Decimal(ratio))] if ratio else [])


def test_a_recorded_split_explains_a_jump_and_a_mistaken_one_makes_one():
    assert flags({"2026-02-27": "100", "2026-03-02": "10.4"}, {MONDAY: Decimal(10)}) == []
    assert flags({"2026-02-27": "100", "2026-03-02": "99"}, {MONDAY: Decimal(10)}) == [("jump", Decimal("0.1"))]


def test_a_gap_is_three_working_days_and_a_price_may_double_over_a_long_one():
    assert flags({"2026-02-10": "5", "2026-02-13": "6"}) == []
    assert flags({"2026-02-10": "5", "2026-02-16": "6"}) == [("gap", None)]
    assert flags({"2026-02-10": "5", "2026-02-16": "6"}, is_bond=True) == []
    assert flags({"2025-12-30": "5", "2026-01-12": "6"}) == []
    assert flags({"2024-02-13": "5", "2026-02-13": "11"}) == [("gap", None)]


def test_a_price_is_stale_when_it_stands_still_or_stops():
    still = {f"2026-02-{day}": "5" for day in (13, 16, 17, 18, 19, 20)}
    assert (flags(still), flags(still, is_bond=True)) == ([("unchanged", None)], [])
    assert [bool(flag_if_old(FRIDAY, Decimal(5), date(2026, 3, day))) for day in (4, 5)] == [False, True]


@settings(max_examples=50)
@given(st.lists(st.sampled_from([5, 5, 5, 6, 50]), min_size=8, max_size=20), st.integers(6, 8))
def test_a_few_earlier_prices_are_enough_to_flag_the_later_ones(prices, cut):
    history = [(MONDAY + timedelta(place), Decimal(price)) for place, price in enumerate(prices)]
    whole, tail = (
        [each for each in find_flags(dict(part), {}) if each.date >= MONDAY + timedelta(cut)]
        for part in (history, history[cut - EQUAL_PRICES :])
    )
    assert whole == tail


@needs_samples
@pytest.mark.parametrize("name", ["shares/SBER.csv", "shares/GAZP.csv"])
def test_real_crashes_are_no_splits_and_the_closure_of_2022_is_the_only_gap(name):
    history = {each.date: each.price for each in read_prices((DATA / name).read_bytes()).prices}
    assert [(each.kind, str(each.date)) for each in find_flags(history, {})] == [("gap", "2022-03-24")]


@pytest.fixture
def jumped(house):
    prices = [{"asset": "OAK", "date": day, "price": price} for day, price in ((FRIDAY, 120), (MONDAY, "12.1"))]
    house.do("import_prices", securities=[{"asset": "OAK"}], prices=prices)
    return house.browser("risk")


def test_a_recent_jump_holds_its_asset_alone(jumped):
    [(asset, hold)] = holds(MONDAY, ["OAK", "USD"]).items()
    assert (asset, hold.code, hold.values) == ("OAK", "jump", {"date": "2026-03-02", "earlier": "120", "price": "12.1"})
    assert holds(FRIDAY, ["OAK"]) == holds(MONDAY + timedelta(31), ["OAK"]) == holds(MONDAY, ["USD"]) == {}


def test_recording_the_split_lifts_the_hold_and_removing_it_restores_it(jumped):
    assert "split/?date=2026-03-02&amp;ratio=10" in jumped.get("/console/prices/flags/").text
    jumped.post("/market-data/assets/OAK/split/", {"date": "2026-03-02", "ratio": "10"})
    assert not PriceFlag.objects.exists()
    assert price_histories(["OAK"], MONDAY)["OAK"][FRIDAY] == 12
    press(jumped, "/market-data/assets/OAK/split/remove/", date="2026-03-02")
    assert "OAK" in holds(MONDAY, ["OAK"])


def test_corrections_replay(house):
    prices = [{"asset": "USD", "date": day, "price": price} for day, price in ((FRIDAY, 8), (MONDAY, 80))]
    house.do("import_prices", prices=prices)
    house.do("record_split", "risk", asset="USD", date=MONDAY, ratio=2)
    house.do("remove_split", "risk", asset="USD", date=MONDAY)
    house.do("accept_price_flag", "risk", asset="USD", date=MONDAY, kind="jump", reason="A devaluation")
    assert_right_and_replayable()


def test_correcting_or_removing_the_price_lifts_the_hold(house, jumped):
    jumped.post("/market-data/assets/OAK/price/", {"date": "2026-03-02", "price": "121"})
    assert not PriceFlag.objects.exists()
    house.do("import_prices", prices=[{"asset": "OAK", "date": FRIDAY, "price": 12000}])
    before = MarketPrice.objects.get(date=MONDAY).journal
    assert holds(MONDAY, ["OAK"])
    press(jumped, "/market-data/assets/OAK/price/remove/", date="2026-02-27")
    assert not holds(MONDAY, ["OAK"])
    assert MarketPrice.objects.get().journal > before
    assert house.ask("remove_price", asset="OAK", date=FRIDAY).refusal.code == "not_found"


def test_an_acceptance_needs_a_reason_and_lasts_until_the_prices_change(house, jumped):
    terms = {"date": "2026-03-02", "kind": "jump"}
    assert "required" in words(jumped.post("/market-data/assets/OAK/accept-flag/", terms))
    assert (
        house.ask("accept_price_flag", "operator", asset="OAK", reason="Mine", **terms).refusal.code == "not_admitted"
    )
    page = jumped.post("/market-data/assets/OAK/accept-flag/", terms | {"reason": "A default"}, follow=True)
    assert rows(page, "accepted")[0][-2:] == ["risk", "A default"]
    house.do("import_prices", prices=[{"asset": "OAK", "date": "2026-02-26", "price": 119}])
    assert not holds(MONDAY, ["OAK"])
    house.do("import_prices", prices=[{"asset": "OAK", "date": MONDAY, "price": 11}])
    assert holds(MONDAY, ["OAK"])


def test_an_asset_that_imports_pass_by_is_flagged_until_its_next_price(house, jumped):
    house.clock("2026-03-06 19:00")
    house.do("import_prices", prices=[{"asset": "USD", "date": "2026-03-06", "price": 80}])
    assert list(PriceFlag.objects.filter(kind="old").values_list("asset", "date")) == [("OAK", MONDAY)]
    house.do("import_prices", prices=[{"asset": "OAK", "date": "2026-03-06", "price": 12}])
    assert list(PriceFlag.objects.values_list("kind", flat=True)) == ["gap", "jump"]
