from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clearing.rules.calendars import Calendar, ValueDates, repo_dates
from clearing.rules.instruments import Kind, Specification
from clearing.rules.market import Publications, Valuation
from clearing.rules.parameters import KeyTerm, RateBand, RiskParameters
from clearing.rules.price_band import price_band
from clearing.rules.repo import Asked, buyback, leg_prices, negotiated_terms, price_places

D = Decimal
MONDAY = date(2026, 3, 2)


def market(price, lot=1, **more):
    risk = RiskParameters("X", D(price), [D(30)] * 3, [D(10**9)] * 2, [D(price)] * 2, **{"curve": []} | more)
    instrument = Specification("R", Kind.REPO, "X", "RUB", D(lot), D("0.01"), D(0), D(0), "T+0", "T+1")
    return Valuation(Publications({"RUB": 2, "X": 0}, frozenset("X"), parameters={"X": risk}), MONDAY), instrument


@pytest.mark.parametrize(
    ("made", "code", "closed", "expected"),
    [
        ("03-06", "T+0/T+1", "", "03-06 03-09"),
        ("03-06", "T+1/T+2", "03-09", "03-10 03-11"),
        ("03-06", "T+0/1D", "", "03-06 03-09"),
        ("03-06", "T+1/1D", "", "03-09 03-10"),
        # A tenor runs from the trade date, whenever the first leg is.
        ("03-02", "T+1/1W", "", "03-03 03-09"),
        ("03-02", "T+0/2W", "03-16", "03-02 03-17"),
        ("03-02", "T+0/5W", "04-06", "03-02 04-03"),
        ("03-02", "T+0/1M", "", "03-02 04-02"),
        # Saturday 4 April would roll to the 33rd day, so it is the last good day within 30.
        ("03-04", "T+0/1M", "", "03-04 04-03"),
        ("02-09", "T+0/1M", "03-09", "02-09 03-10"),
        ("03-06", "T+0/3M", "", "03-06 06-04"),
        ("03-02", "T+0/2M", "", "03-02 05-04"),
        # Saturday 30 May would roll into June.
        ("03-30", "T+0/2M", "", "03-30 05-29"),
        ("03-06", "T+0/OD90", "", "03-06 03-09"),
    ],
)
def test_dates_follow_the_settlement_code(made, code, closed, expected):
    def days(text):
        return [date.fromisoformat(f"2026-{each}") for each in text.split()]

    calendar = Calendar(dict.fromkeys(days(closed), False))
    assert list(repo_dates(*days(made), *code.split("/"), calendar)) == days(expected)


def test_a_first_leg_for_today_never_rolls():
    assert repo_dates(date(2026, 3, 7), "T+0", "1W", Calendar()) is None


@pytest.mark.parametrize(("lot", "places"), [(1, 2), (5, 3), (10, 3), (11, 4), (10_000, 6)])
def test_the_price_has_two_places_more_than_the_lot_has_noughts(lot, places):
    valuation, instrument = market(1, lot)
    assert price_places(valuation.published, instrument) == places


@given(st.dates(date(2019, 1, 1), date(2030, 1, 1)), st.integers(1, 1100), st.decimals(-50, 50, places=2))
def test_each_day_earns_over_its_own_year(near, days, rate):
    each_day = (near + timedelta(count) for count in range(1, days + 1))
    years = sum(Fraction(1, date(day.year, 12, 31).timetuple().tm_yday) for day in each_day)
    exact = 10**8 * (1 + Fraction(rate) / 100 * years)
    assert abs(Fraction(buyback(D(10**8), rate, ValueDates(near, near + timedelta(days)))) - exact) <= Fraction(1, 200)


@given(
    st.decimals(5, 9000, places=4),
    st.sampled_from([1, 10, 1000]),
    st.integers(1, 10**5),
    st.decimals(-80, 80, places=2),
)
def test_the_other_side_gets_the_same_terms_from_any_two_of_them(price, lot, lots, discount):
    valuation, instrument = market(price, lot)

    def terms(**asked):
        return negotiated_terms(valuation, instrument, MONDAY, Asked(**asked))

    first = terms(lots=lots, discount=discount)
    assert terms(lots=lots, value=first.value) == terms(value=first.value, discount=discount) == first


def test_the_rate_band_is_linear_between_its_terms_and_the_carrys_beyond_them():
    bands = [RateBand(1, D(10), D(20)), RateBand(7, D(13), D("21.01"))]
    valuation, instrument = market(100, curve=[KeyTerm(1, D(15), D(8), D(9))], repo_band=bands)
    found = [price_band(valuation, instrument, ValueDates(MONDAY, MONDAY + timedelta(days))) for days in (1, 4, 8)]
    assert found == [(10, 15, 20), (D("11.5"), 15, D("20.5")), (6, 15, 23)]


def test_a_legs_price_leaves_out_the_accrued_interest():
    assert leg_prices(D(3000), D(3010), D(3), D(120), D(9)) == (960, D("1000.333333"))
