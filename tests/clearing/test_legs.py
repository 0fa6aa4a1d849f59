"""House rules 3."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from clearing.rules.money import round_down_to_kopeck, round_ratio, round_to
from tests.clearing.market import TODAY, USD, dealt, market


def legs(deal):
    return [(asset, (day - TODAY).days, str(amount)) for asset, day, amount in deal.legs]


@pytest.mark.parametrize(("value", "rounded"), [("0.125", "0.13"), ("-0.125", "-0.13"), ("0.1249", "0.12")])
def test_a_half_rounds_away_from_zero(value, rounded):
    assert round_to(Decimal(value), 2) == round_ratio(Fraction(value), 2) == Decimal(rounded)


def test_a_limit_rounds_towards_minus_infinity():
    assert [str(round_down_to_kopeck(Decimal(each))) for each in ("0.019", "-0.011", "-0")] == ["0.01", "-0.02", "0.00"]


def test_spot():
    bought = dealt("buy", 100, "USD_TOM", "80.10")
    assert legs(bought) == [("USD", 1, "100000"), ("RUB", 1, "-8010000.00")]
    assert bought.fee == Decimal("120.15")  # 8,010,000 × 0.0015 / 100


def test_a_small_trade_pays_the_minimum_fee():
    # 20 lots: 1,602,000 × 0.000015 = 24.03. 21 lots: 1,682,100 × 0.000015 = 25.2315.
    assert [dealt("sell", lots, "USD_TOM", "80.10").fee for lots in (20, 21)] == [25, Decimal("25.23")]


def test_a_metals_value_is_rounded_once_to_the_kopeck():
    # 0.5 g × 7,000.01 = 3,500.005
    assert legs(dealt("buy", 5, "GLD_TOM", "7000.01")) == [("GLD", 1, "0.5"), ("RUB", 1, "-3500.01")]


def test_a_cross_pair_pays_its_fee_in_roubles_at_the_quotes_central_rate():
    sold = dealt("sell", 100, "EURUSD_TOM", "1.2503")
    assert legs(sold) == [("EUR", 1, "-100000"), ("USD", 1, "125030.00")]
    assert sold.fee == Decimal("150.04")  # 125,030 × 80 × 0.000015 = 150.036


def test_a_swaps_buyer_sells_at_the_central_rate_and_buys_back_at_the_rate_plus_the_price():
    bought = dealt("buy", 100, "USD_TOM1W", "0.2240")
    near, far = [("USD", 1, "-100000"), ("RUB", 1, "8000000.00")], [("USD", 8, "100000"), ("RUB", 8, "-8022400.00")]
    assert legs(bought) == near + far
    assert (bought.rate, bought.fee) == (80, 120)  # on the near leg alone: 8,000,000 × 0.000015


def test_a_metal_swap_may_have_a_negative_price():
    near, far = [("GLD", 0, "30"), ("RUB", 0, "-210000.00")], [("GLD", 1, "-30"), ("RUB", 1, "209985.00")]
    assert legs(dealt("sell", 3, "GLD_TODTOM", "-0.50")) == near + far  # 30 × 6,999.50


def test_a_cross_swaps_rate_is_the_ratio_of_the_central_rates_to_six_places():
    bought = dealt("buy", 1000, "EURUSD_TOM1W", "-0.001750", market(replace(USD, price=Decimal(78))))
    assert bought.rate == Decimal("1.282051")  # 100 / 78 = 1.28205128…
    assert legs(bought)[1::2] == [("USD", 1, "1282051.00"), ("USD", 8, "-1280301.00")]
    assert bought.fee == 1500  # 1,282,051 × 78 × 0.000015 = 1,499.99967


@pytest.mark.parametrize(
    "terms", [(5, "GLD_TOM", "7000.01"), (7, "EURUSD_TOM1W", "-0.001755"), (10**12, "USD_TOM", "80.0025")]
)
def test_the_two_sides_are_exact_opposites(terms):
    bought, sold = dealt("buy", *terms), dealt("sell", *terms)
    assert [leg._replace(amount=-leg.amount) for leg in bought.legs] == list(sold.legs)
    assert bought.fee == sold.fee
