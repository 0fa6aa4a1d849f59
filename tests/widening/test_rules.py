"""RM 17.8-19: what one widening moves, and what it leaves."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clearing.rules.parameters import KeyTerm, RateBand, RiskParameters, check_publishable
from clearing.rules.shocks import shocked
from clearing.rules.single_limit import market_risk
from risk.rules.static_parameters import StaticParameters
from risk.rules.widening import Bound, Direction, RateCaps, widen
from tests.clearing.market import figures, refusal_of

CURVE = [KeyTerm(1, *figures("15 3.64 5.46")), KeyTerm(31, *figures("16 1.82 1.82"))]
USD = RiskParameters("USD", Decimal(80), figures("10 12 14"), figures("1000 5000"), figures("76 84"), CURVE)
# Each bound is the rate ± its risk estimate / 1.82.
REPO_BAND = (RateBand(1, *figures("12 17")), RateBand(31, *figures("15 17")))
SHARE = replace(USD, places=2, repo_band=REPO_BAND, rollover_rate=Decimal(12))
UP, DOWN = Bound("USD", Direction.UP), Bound("USD", Direction.DOWN)


def widened(parameters, *bounds, money_rate=30, is_certificate=False, **static):
    for bound in bounds:
        caps = RateCaps(Decimal(money_rate), is_certificate)
        parameters = widen(parameters, bound, StaticParameters(**static), caps).parameters
    return parameters


def test_the_rates_of_nccs_notices_of_july_2022():
    static = {"x_pr": "1.82", "shift": "0.2"}
    once, twice = widened(USD, UP, **static), widened(USD, UP, UP, **static)
    assert [str(each.levels[0].rate_up) for each in (once, twice)] == ["12.2", "14.4"]
    assert [market_risk(each, Decimal(-100)) for each in (once, twice)] == figures("976 1152")  # 8,000 RUB at each


def test_one_side_of_the_band_and_of_all_three_ranges_moves_by_delta():
    after = widened(USD, DOWN)  # Δ = 80 × 2.2 %
    assert list(after.band) == figures("74.24 84")
    assert [list(each) for each in after.ranges] == [figures("70.24 88"), figures("68.64 89.6"), figures("67.04 91.2")]
    assert (after.price, after.rates, after.curve) == (USD.price, USD.rates, USD.curve)


@pytest.mark.parametrize(
    ("bound", "static", "band"),
    [
        (UP, {"pch_max": 6}, "76 84.8"),
        (DOWN, {"pcl_max": 6}, "75.2 84"),
        (UP, {"pch_max": 1}, "76 84"),  # beyond its cap already
        (DOWN, {"pcl_max": 1}, "76 84"),
    ],
)
def test_the_cap_holds_the_band_and_not_the_ranges(bound, static, band):
    after = widened(USD, bound, **static)
    assert (list(after.band), bound.risk_in(after)) == (figures(band), Decimal("12.2"))


def test_nothing_passes_zero():
    steep = replace(USD, rates=figures("91 95 100"), band=figures("10 150"))  # a step of 20 points
    after = widened(steep, DOWN, pcl_max=100)
    assert (after.band[0], [each.low for each in after.levels], after.levels[0].rate_down) == (0, [0, 0, 0], 100)
    assert "would move nothing" in refusal_of(lambda: widened(after, DOWN, pcl_max=100)).message


def test_a_securitys_bounds_are_rounded_to_its_places():
    after = widened(replace(SHARE, price=Decimal("80.13")), UP)  # Δ = 1.76286; 80.13 × 1.122 = 89.90586
    assert [after.band[1], after.ranges[0][1]] == figures("85.76 89.91")


def test_a_rounded_range_still_contains_a_price_with_more_places():
    flat = replace(SHARE, price=Decimal("80.004"), rates=figures("0 0 0"))
    assert flat.ranges[0] == (Decimal("80.00"), flat.price)
    assert market_risk(flat, Decimal(-100)) == 0


def test_multipliers_and_shocks_act_on_the_widened_rate():
    after = widened(USD, UP)
    for moved in (after.stretched(Decimal("1.5")), shocked(after, after.price, Decimal(0), Decimal(50))):
        assert list(moved.levels[0][1:3]) == figures("15 18.3")


def test_a_currencys_swap_band_moves_with_its_interest_risk():
    once = widened(USD, UP._replace(term=31))  # 0.2 × 3.64 = 0.728
    assert once.curve == [CURVE[0], KeyTerm(31, *figures("16 2.55 1.82"))]
    assert list(once.rate_band(31)[1:]) == figures("14.18 18.55")
    assert once.rate_band(16).high == Decimal("15.5") + (Decimal("3.64") + Decimal("2.55")) / 2  # RM 19.2
    assert (once.ranges, once.band) == (USD.ranges, USD.band)


@pytest.mark.parametrize(
    ("bound", "terms", "band", "rollover_rate"),
    [
        # The step is 0.2 × 5 = 1, and 1 / 1.82 = 0.549.
        (UP, {}, "12 17.55", "12"),
        (DOWN, {}, "11.45 17", "11.45"),
        (UP, {"money_rate": "17.2"}, "12 17.2", "12"),
        (UP, {"money_rate": "16"}, "12 17", "12"),
        (DOWN, {"lsec_rate": "11.8", "hsec_rate": "20"}, "11.8 17", "11.8"),
    ],
)
def test_the_overnight_repo_band_keeps_within_its_caps(bound, terms, band, rollover_rate):
    after = widened(SHARE, bound._replace(term=1), **terms)
    assert after.repo_band == (RateBand(1, *figures(band)), REPO_BAND[1])
    assert after.rollover_rate == Decimal(rollover_rate)


def test_only_a_key_term_is_widened():
    assert refusal_of(lambda: widened(USD, UP._replace(term=7))).clause == "RM 19.1"


@given(
    st.decimals("0.01", 100_000, places=2),
    st.decimals("0.5", 30, places=1),
    st.lists(st.builds(Bound, st.just("USD"), st.sampled_from(Direction), st.sampled_from([None, 1, 31])), max_size=8),
)
def test_nothing_narrows_and_all_stays_publishable(price, s1, bounds):
    before = replace(SHARE, price=price, rates=[s1, s1 + 1, s1 + 2], band=[price, price])
    for bound in bounds:
        after = widened(before, bound)
        check_publishable(after)
        spans = ([each.band, *each.ranges, *(band[1:] for band in each.repo_band)] for each in (before, after))
        assert all(new[0] <= old[0] and new[1] >= old[1] for old, new in zip(*spans, strict=True))
        before = after
