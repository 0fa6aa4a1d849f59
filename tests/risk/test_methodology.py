"""The methodology's formulas, each against figures worked out from its clause."""

from datetime import date, timedelta
from decimal import Decimal
from math import e, log, sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from clearing.rules.calendars import Calendar
from clearing.rules.coupons import Coupon
from clearing.rules.parameters import KeyTerm, RateBand
from clearing.rules.repo import discount_reach, repo_discount
from risk.rules import issuer_spreads, repo_rates, repo_terms
from risk.rules.bond_evaluation import BondState, Entry, evaluate_issuer
from risk.rules.bonds import NoYield, Payments
from risk.rules.curve_volatility import CurveHistory, DaysCurve
from risk.rules.interest_risk import estimates, interest_history, interest_range
from risk.rules.issuer_spreads import Issuer
from risk.rules.price_bands import Band, Shortfall, balancing_price, bond_band, price_band
from risk.rules.price_evaluation import Book, Prices, aggregate, evaluation, places_of
from risk.rules.repo_rates import RateHistory, RepoTrade
from risk.rules.static_parameters import StaticParameters
from risk.rules.volatility import Tentative
from risk.rules.zero_curve import ZeroCurve
from tests.risk.stored_market import FIRST, weekday

D = Decimal
USUAL = StaticParameters()
# Half of it is repaid with the first coupon.
AMORTISED = [
    Coupon(FIRST - timedelta(99), FIRST + timedelta(1), D(50), D(500)),
    Coupon(FIRST + timedelta(1), FIRST + timedelta(101), D(25), D(500)),
]


def test_books_are_converted_discounted_and_weighted():
    roubles = Book(Prices(D("100.1"), D("99.099"), D("101.101")), D(3000), 2, D("18.25"))  # 100, 99 and 101 today
    dollars = Book(Prices(D("1.3"), D("1.25"), D(0)), D("12.5"), central_rate=D(80))  # 104 and 100, for 1,000 RUB
    assert aggregate([roubles, dollars]) == (101, 100, 101)
    assert aggregate([roubles, dollars._replace(prices=Prices(D(96)))], is_bond=True) == (99, 99, 101)
    assert aggregate([Book(Prices(D(0)))]) == Prices()


@pytest.mark.parametrize(
    ("close", "bid", "ask", "expected"),
    [
        (100, 99, 101, 100),
        (100, 102, 103, 102),
        (100, 97, 98, 98),
        (100, None, 98, 98),
        (100, None, 102, 100),
        (100, 102, None, 102),
        (100, 98, None, 100),
        (None, None, None, 90),
        (None, 95, 96, 95),
    ],
)
def test_the_evaluation_is_the_close_held_between_the_best_prices(close, bid, ask, expected):
    assert evaluation(Prices(close, bid, ask), previous=90) == expected


def test_a_shares_places_follow_its_lot():
    assert [places_of(lot) for lot in (1, 2, 10, 11, 10_000)] == [2, 3, 3, 4, 6]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(1, 60), st.integers(1, 182), st.floats(-0.5, 20), st.floats(-0.8, 90))
def test_a_spread_is_found_from_any_guess(periods, first, spread, guess):
    ends = [FIRST + timedelta(first + 182 * each) for each in range(periods)]
    coupons = [Coupon(end - timedelta(182), end, D(40), D(1000 * (end == ends[-1]))) for end in ends]
    gross = sum(
        float(each.interest + each.repaid) / (1.1 + spread) ** ((each.end - FIRST).days / 365) for each in coupons
    )
    assert Payments(coupons, FIRST, lambda years: 0.1).spread_at(gross, guess) == pytest.approx(spread, abs=1e-8)


@pytest.mark.parametrize("gross", [0, -1, 1e-9, 1e12])
def test_an_impossible_price_has_no_spread(gross):
    with pytest.raises(NoYield):
        Payments(AMORTISED, FIRST).spread_at(gross)


def test_the_issuer_counts_only_for_a_bond_that_is_no_more_liquid():
    issuer = Issuer(spread=5, liquidity=40)
    assert issuer_spreads.theoretical_spread((3, 10), (2, 30), issuer, 40, 0.5) == pytest.approx((30 + 60 + 100) / 60)
    assert issuer_spreads.theoretical_spread((3, 10), (2, 30), issuer, 41, 0.5) == pytest.approx((30 + 60) / 40)
    assert issuer_spreads.theoretical_spread((0, 0), (2, 0), Issuer(5, 0), 0, 1) == 2


def test_an_evening_of_two_bonds():
    """Each pays 1,000 once, after one year and after two, over a curve of 8 %. The first trades at a spread of 4."""
    static = StaticParameters(alpha="0.5", scale="0.5", dur_scale=1)

    def entry(years, prices, turnover, liquidity, duration):
        last = BondState(
            (weekday(-2), weekday(-1)), (2.0, 2.0), FIRST, D(90), liquidity, duration, 0.3, Tentative(D(3))
        )
        coupons = [Coupon(FIRST, FIRST + timedelta(365 * years), D(0), D(1000))]
        return Entry(static, coupons, FIRST, DaysCurve(FIRST, lambda _: 0.08), 0.2, prices, turnover, last)

    traded = entry(1, Prices(100 / D("1.12")), D(100 * e), 300, 1)  # l = 100 e / exp(0.5 × 2)
    quiet = entry(2, Prices(ask=D(81)), None, 100, 2)
    issuer, bonds, holds = evaluate_issuer({"A": traded, "B": quiet}, Issuer(2, 200))
    # L is 200 and 50, the issuer's 125, and its duration (200 + 2 × 50) / 250.
    assert not holds
    assert bonds["B"].issuer == pytest.approx(((4 * 100 + 2 * 200) / 300, 125))
    assert bonds["A"].state.spreads[-1] == pytest.approx(2.5)  # (4 × 100 + 2 × 300) / 400
    assert bonds["A"].state.net == D("90.4977")  # 100 / 1.105
    pull = 125 * e**-0.8
    assert bonds["B"].theoretical_spread == pytest.approx((2 * 100 + 8 / 3 * pull) / (100 + pull))
    state = bonds["B"].state  # its ask binds: 81 = 100 × 0.9²
    assert (state.net, state.spreads[-1], state.duration) == (81, pytest.approx(100 / 0.9 - 108), pytest.approx(1.8))
    sigma_z = sqrt(0.9 * 0.3**2 + 0.1 * (100 / 0.9 - 110) ** 2)
    assert bonds["B"].sigma == pytest.approx(1.8 * (0.2 + sigma_z))
    assert state.tentative.rate == 4  # 3 × 1.8 × 0.652, rounded up
    assert issuer == pytest.approx(((2.5 * 100 + 2 * 200) / 300, 125))


def test_the_curves_volatility_follows_its_largest_change_but_not_across_a_closure():
    levels = {0: 10, 1: 10.5, 2: 11, 5: 20}
    history = CurveHistory(
        {weekday(at): ZeroCurve(1e4 * log(1 + each / 100), 0, 0, 1, [0] * 9) for at, each in levels.items()}
    )
    moved = sqrt(0.9 * 0.2**2 + 0.1 * 1**2)
    assert [history.sigma(history.on(weekday(at)), USUAL) for at in (1, 2, 3, 5)] == pytest.approx([0.2, *[moved] * 3])
    assert (history.on(weekday(-1)), history.on(weekday(16))) == (None, None)


def test_a_shares_band():
    static = StaticParameters(x_pr=2, pch_max=8, pcl_max=30)
    assert price_band(D(200), D(10), static, 2) == (190, 210)
    assert price_band(D(200), D(20), static, 2) == (180, 216)
    assert price_band(D(200), D(10), static, 2, 2, Band(D("-18.25"), D("36.5"))) == (D("189.81"), D("210.42"))
    assert price_band(D(200), D(10), static.model_copy(update={"monitoring": False}), 2) == (140, 216)


def test_a_bonds_band_across_a_payment():
    """In 3 days: 550 paid on the first, and grown for two at 36.5 %; 0.50 accrued, on the 500 that is left."""
    static, rates = StaticParameters(x_pr=2), Band(D(0), D(73))
    band = bond_band(D(1000), D(10), static, AMORTISED, FIRST, 3, D("36.5"), rates)
    assert band.carry == D("551.10")
    assert band.book == band.otc == (D("79.68"), D("100.94"))  # 950 and 1050 × 1.006, less 551.6, over 5
    wide = bond_band(
        D(1000), D(10), StaticParameters(monitoring=False, pcl_max=50), AMORTISED, FIRST, 3, D("36.5"), rates
    )
    assert wide.book == (0, D("170.52"))  # 1003 × 0.5 and × 1.4
    assert wide.otc == (D("50.16"), D("130.4"))  # 1003 × 0.8 and × 1.2


def test_balancing_prices_allow_for_a_payment():
    assert [balancing_price(each, D(100), Band(D(2), D(110)), D(5)) for each in Shortfall] == [105, 0, 95]


def test_repo_discounts_and_first_legs():
    assert [repo_discount(D(s1)) for s1 in (0, 7, "7.1", 17, 50)] == [0, 5, 6, 13, 30]
    assert [discount_reach(D(s1)) for s1 in (17, 31)] == [51, 90]
    accrual = repo_terms.accrual(AMORTISED, FIRST, FIRST + timedelta(3))
    assert accrual == -549  # from 1,049.50 to 500.50
    assert repo_terms.first_leg_price(D(1049), D(10), 2, accrual) == 450


def test_repo_rates_in_several_currencies():
    """A swap of 0.016 a day on 80 is 7.3 % a year, so 5 % in dollars is 1.05 × 1.073 − 1 in roubles."""
    trades = [RepoTrade(D(10), D(1000)), RepoTrade(D(14), D(3000)), RepoTrade(D(5), D(50), D(80), D("0.016"))]
    assert repo_rates.weighted_rate(trades, 1) == (13 + D("12.67")) / 2
    assert repo_rates.weighted_rate([], 1) is None
    assert repo_rates.rate_in_currency(D("12.665"), D("0.016"), D(80), 1) == 5
    assert [repo_rates.own_rate(D(16), *traded) for traded in ((), (D(17), None), (D(15), D(0)))] == [16, 16, 0]


def test_an_indicator_falls_back_on_the_spare_and_then_on_its_last_value():
    main = {weekday(0): {1: D(10), 31: D(16)}, weekday(1): {1: D(11)}, weekday(2): {1: D(12)}}
    history = RateHistory(repo_rates.indicator([main], {weekday(2): {1: D(99), 31: D(15)}}))
    assert [history.on(weekday(at), [1, 16, 90]) for at in range(-1, 3)] == [
        [],
        [10, 13, 16],
        [11, D("13.5"), 16],
        [12, D("13.5"), 15],
    ]


def interest(rates, **changed):
    static = StaticParameters(key_terms="1", **changed)
    index = RateHistory({weekday(at): {1: D(rate)} for at, rate in enumerate(rates) if rate is not None})
    risk = interest_history(index.days, index, {}, static)[-1].terms[0]
    return risk.sigma, estimates(risk, static)


def test_interest_risk():
    assert interest([10, 11, 12]) == (pytest.approx(sqrt(0.9 + 0.4)), (D("3.5"), 5))  # 3 × 1.14, rounded up
    assert interest([10, 10, 22], liq_rr="0.1") == (4, (D("12.25"), D("12.25")))  # formula 14.2: 12 / 3
    assert interest([10, 10, None, None, 22]) == (1, (3, 5))
    assert interest([10, 10, 22], is_ewma_ir=False, mm_delta="1.1")[1] == (D("1.25"), 5)
    calm = {"a_down": 1, "mm_delta": 0, "n_ir": 3}
    assert [interest([10] * days, **calm)[1][0] for days in (3, 4, 6, 7)] == [3, D("2.75"), D("2.75"), D("2.5")]


def test_the_interest_range():
    assert interest_range(D(1000), KeyTerm(73, D(10), D(2), D(15)), 2) == (-10, 24)


def test_the_repo_rate_band():
    near, far = KeyTerm(1, D(10), D(0), D(0)), KeyTerm(3, D(12), D(4), D(6))
    assert repo_terms.rate_band(far, D(2), near) == (2, 10, 15)  # (36 − 10) / 2, less 3 and plus 2
    assert repo_terms.rate_band(far, D(2), far_swap=D(12)) == (3, -3, 2)
    carry = [KeyTerm(days, D(25), D(20), D(120)) for days in (1, 7)]
    assert repo_terms.repo_band(carry, D(2), D(30), D(-30)) == ((1, -30, 30), (7, -35, 35))
    assert repo_terms.repo_band([KeyTerm(1, D(50), D(2), D(2))], D(2), D(30), D(-30)) == ((1, 30, 30),)


def test_rollover_rates_around_a_dividend():
    bounds = repo_terms.rollover_bounds
    assert bounds(USUAL) == (-30, 0)
    assert bounds(USUAL, D(300), D(1), 1) == (-30, -19)  # −15 / 300 × 365 = −18.25
    assert bounds(USUAL, D(300), D(33), 1) == (-603, -603)
    assert bounds(USUAL, D(300), D(100), 1) == (-999, -999)
    assert [repo_terms.rollover_rate(RateBand(1, D(low), D(20)), bounds(USUAL)) for low in (5, -5)] == [0, -5]
    monday = date(2026, 3, 16)
    assert [repo_terms.dividend_days(monday, monday + timedelta(each), Calendar()) for each in (-4, -3, 0, 1)] == [
        None,
        1,
        1,
        None,
    ]


def test_key_terms_are_put_in_order_and_always_have_one_day():
    assert StaticParameters(key_terms="30, 7 7").terms == [1, 7, 30]
    for wrong in ("0", "week", "3651", "-1"):
        with pytest.raises(ValidationError, match="key terms"):
            StaticParameters(key_terms=wrong)
