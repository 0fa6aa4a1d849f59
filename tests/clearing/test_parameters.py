"""House rules 4: the carry curve, what may be published, and the price band."""

from dataclasses import replace
from decimal import Decimal

import pytest

from clearing.rules.parameters import KeyTerm, check_publishable
from clearing.rules.price_band import check_price, price_band
from tests.clearing.market import INSTRUMENTS, MARKET, USD, figures, market, refusal_of

CURVE = [KeyTerm(10, *figures("7.3 3.65 0")), KeyTerm(30, *figures("14.6 10.95 7.3"))]


@pytest.mark.parametrize(
    ("days", "low_mid_high"),
    [
        (-1, "0 0 0"),
        (0, "0 0 0"),
        # One day at 3.65 per cent is 80 × 3.65 / 36500 = 0.008.
        (5, "0.08 0.08 0.12"),  # flat before the first term: 7.3, 7.3, 10.95
        (20, "0.32 0.48 0.80"),  # half way: 10.95 − 3.65, 10.95, 10.95 + 7.3
        (100, "1.6 3.2 5.6"),  # flat after the last: 7.3, 14.6, 25.55
    ],
)
def test_carry_is_linear_between_key_terms_and_flat_beyond(days, low_mid_high):
    assert list(replace(USD, curve=CURVE).carry(days)) == figures(low_mid_high)


def test_carry_is_rounded_once_to_six_places():
    # At 2 days the rate is 10⅓: 80 × 31/3 × 2 / 36500 = 0.04529680…
    curve = [KeyTerm(1, *figures("10 0 0")), KeyTerm(4, *figures("11 0 0"))]
    assert replace(USD, curve=curve).carry(2).mid == Decimal("0.045297")


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ({"asset": "RUB"}, "rouble"),
        ({"price": Decimal(0)}, "above zero"),
        ({"rates": figures("-1 12 14")}, "Each range"),
        ({"rates": figures("12 10 14")}, "Each range"),
        ({"rates": figures("10 14 12")}, "Each range"),
        ({"rates": figures("10 12 101")}, "Each range"),
        ({"limits": figures("2 1")}, "LK1 ≤ LK2"),
        ({"band": figures("84 76")}, "price band"),
        ({"curve": [KeyTerm(1, *figures("10 -1 0"))]}, "negative"),
        ({"curve": [KeyTerm(1, *figures("10 0 -1"))]}, "negative"),
        ({"curve": CURVE[::-1]}, "rising order"),
        ({"curve": CURVE[:1] * 2}, "rising order"),
    ],
)
def test_unsound_parameters_are_refused(change, remedy):
    refusal = refusal_of(check_publishable, replace(USD, **change))
    assert refusal.code == "bad_terms"
    assert remedy in refusal.remedy


def band(code, valuation=MARKET):
    return list(price_band(valuation, INSTRUMENTS[code], valuation.value_dates(INSTRUMENTS[code])))


@pytest.mark.parametrize(
    ("code", "low_fair_high"),
    [
        ("USD_TOD", "76 80 84"),
        # 76.032, 80.032 and 84.032; the edges move inwards to a tick of 0.0025.
        ("USD_TOM", "76.0325 80.0325 84.03"),
        ("GLD_TOM", "6650.7 7000.7 7350.7"),
        # 95.02, 100.02 and 105.02, each over 80.032: 1.187275, 1.249750, 1.312225.
        ("EURUSD_TOM", "1.1873 1.2498 1.3122"),
        # 8 days of 0.024, 0.032 and 0.040, each less the near date's 0.032.
        ("USD_TOM1W", "0.16 0.224 0.288"),
        ("GLD_TODTOM", "-0.7 0.7 1.4"),
        # 100.08 / 80.32, 100.16 / 80.256 and 100.24 / 80.192, each less 100.02 / 80.032:
        # 1.24601594, 1.24800638 and 1.25 less 1.24975010.
        ("EURUSD_TOM1W", "-0.003734 -0.001744 0.000249"),
    ],
)
def test_price_band(code, low_fair_high):
    assert band(code) == figures(low_fair_high)
    instrument, (low, _, high) = INSTRUMENTS[code], figures(low_fair_high)
    terms = MARKET, instrument, MARKET.value_dates(instrument)
    for edge, outside in ((low, low - instrument.tick), (high, high + instrument.tick)):
        check_price(*terms, edge)
        refusal = refusal_of(check_price, *terms, outside)
        assert (refusal.code, refusal.figures) == ("price_band", {"price": outside, "low": low, "high": high})


def test_no_leg_is_priced_at_zero_however_wide_the_band():
    wide = market(replace(USD, band=figures("0 84"), curve=[KeyTerm(1, *figures("0 0 36500"))]))
    assert band("USD_TOD", wide)[0] == Decimal("0.0001")
    assert band("USD_TOM1W", wide)[0] == Decimal("-79.9999")


def test_a_band_with_no_tick_inside_says_so():
    narrow, instrument = market(replace(USD, band=figures("80 80"))), INSTRUMENTS["USD_TOM"]  # 80.032 is off the tick
    refusal = refusal_of(check_price, narrow, instrument, narrow.value_dates(instrument), Decimal("80.0325"))
    assert "No tick is inside" in str(refusal)
