"""House rules 5, on the figures of `tests.clearing.market`."""

from decimal import Decimal

import pytest

from clearing.rules.limit_checks import check_order_limit, is_closing
from clearing.rules.single_limit import single_limit, tiers
from clearing.rules.spreads import check_groups
from tests.clearing.market import MARKET, USD, group, market, order, portfolio, refusal_of, sums

PAIRED = market(groups=[group("MAJORS", 30, "USD EUR")])


def limit(held, *orders, valuation=MARKET):
    return single_limit(valuation, held, sums(*orders)).limit


def test_the_worked_example():
    held = portfolio(("USD", 1, 100_000), ("RUB", 1, -8_010_000), ("RUB", 0, "-120.15"), RUB=2_000_000)
    worked = single_limit(MARKET, held)
    assert (worked.value, worked.market_risk, worked.interest_risk) == (Decimal("1993079.85"), 800_000, 800)
    assert worked.limit == Decimal("1192279.85")


@pytest.mark.parametrize(
    ("position", "expected"),
    [
        (0, []),
        (1_000_000, [(1_000_000, "72")]),
        (1_000_001, [(1_000_000, "72"), (1, "70.4")]),
        (6_000_000, [(1_000_000, "72"), (4_000_000, "70.4"), (1_000_000, "68.8")]),
        (-6_000_000, [(1_000_000, "88"), (4_000_000, "89.6"), (1_000_000, "91.2")]),
    ],
)
def test_a_position_is_cut_at_the_concentration_limits(position, expected):
    found = [(tier.units, tier.bound) for tier in tiers(USD, Decimal(position))]
    assert found == [(units, Decimal(bound)) for units, bound in expected]


def test_collateral_is_worth_its_tiers_lower_bounds():
    assert limit(portfolio(USD=6_000_000)) == 72_000_000 + 4 * 70_400_000 + 68_800_000


def test_market_risk_nets_across_dates_but_interest_risk_does_not():
    worked = single_limit(MARKET, portfolio(("GLD", 2, 100), ("GLD", 10, -100)))
    assert worked.market_risk == 0
    assert worked.value == 100 * Decimal("1.4") - 100 * 7
    assert worked.interest_risk == 280 + 700  # 100 × 2 × (0.7 + 0.7), and 100 × 10 × (1.4 − 0.7)
    assert worked.limit == -560 - 980


def test_what_is_overdue_has_no_carry_and_a_debt_counts_in_full():
    assert limit(portfolio(("USD", -3, -1000), RUB=100_000, debt=500)) == 100_000 - 500 - 1000 * 88


def test_an_asset_with_no_parameters_is_worth_nothing():
    assert limit(portfolio(KZT=1_000_000, RUB=5)) == 5


def test_the_limit_is_rounded_down():
    assert limit(portfolio(("USD", 1, "0.01"))) == Decimal("0.72")  # 0.01 × (72 + 0.024)
    assert limit(portfolio(("USD", 1, "-0.01"))) == Decimal("-0.89")  # −0.01 × (88 + 0.040)


def test_a_hedge_earns_twice_the_rate_on_the_lesser_risk():
    hedged = portfolio(("EUR", 0, -50_000), USD=100_000)  # risks of 400,000 short and 800,000 long
    assert limit(hedged) == 8_000_000 - 5_000_000 - 1_200_000
    assert limit(hedged, valuation=PAIRED) == limit(hedged) + 240_000  # 0.30 × 2 × 400,000


def test_positions_on_one_side_earn_no_discount():
    assert single_limit(PAIRED, portfolio(USD=100_000, EUR=50_000)).spread_discount == 0


def test_what_is_not_matched_passes_to_the_parent_group():
    nested = market(groups=[group("ALL", 10, "MAJORS CNY"), group("MAJORS", 30, "USD EUR")])
    # Long: 800,000 in USD. Short: 400,000 in EUR and 500,000 in CNY.
    worked = single_limit(nested, portfolio(("EUR", 0, -50_000), ("CNY", 0, -1_000_000), USD=100_000))
    assert worked.discounts == [("MAJORS", 30, 800_000, 400_000, 240_000), ("ALL", 10, 400_000, 500_000, 80_000)]


@pytest.mark.parametrize(
    ("groups", "cause"),
    [
        ([("G", "40.01", "USD EUR")], "out of range"),
        ([("G", "-1", "USD EUR")], "out of range"),
        ([("G", 10, "USD RUB")], "RUB cannot be a part"),
        ([("USD", 10, "EUR")], "code of an asset"),
        ([("RUB", 10, "EUR")], "code of an asset"),
        ([("G", 10, "USD EUR"), ("H", 10, "EUR CNY")], "EUR would be in both G and H"),
        ([("G", 10, "USD EUR"), ("H", 11, "G CNY")], "rate of H is above that of G"),
        ([("G", 10, "USD G")], "inside itself"),
        ([("G", 10, "USD H"), ("H", 10, "G")], "inside itself"),
    ],
)
def test_unsound_groups_are_refused(groups, cause):
    assert cause in str(refusal_of(check_groups, {each[0]: group(*each) for each in groups}, {"USD", "EUR", "CNY"}))


def test_an_order_reserves_its_fee_and_its_loss_but_counts_no_gain():
    cash = portfolio(RUB=2_000_000)
    # The forward price is 80.032. Either way the risk is 800,000 + 800.
    assert limit(cash, order("buy", 100, "USD_TOM", "80.10")) == 2_000_000 - 6_800 - Decimal("120.15") - 800_800
    assert limit(cash, order("buy", 100, "USD_TOM", "79")) == 2_000_000 - Decimal("118.50") - 800_800


def test_opposite_orders_never_offset():
    buy, sell = order("buy", 100, "USD_TOD", "80"), order("sell", 60, "USD_TOD", "80")
    assert limit(portfolio(RUB=2_000_000), buy, sell) == 2_000_000 - 120 - 72 - 800_000


def test_an_open_swap_moves_interest_risk_alone():
    # At its fair price, so only the fee is reserved. Interest: 100,000 × 0.008 × (1 + 8) days.
    assert limit(portfolio(), order("buy", 100, "USD_TOM1W", "0.224")) == -120 - 7_200


def test_an_open_cross_order_moves_both_assets():
    # Gain: 100,000 × 100.02 − 125,000 × 80.032 = −2,000. Risk: 800,000 + 1,000 in EUR, 1,000,000 + 1,000 in USD.
    assert limit(portfolio(), order("buy", 100, "EURUSD_TOM", "1.25")) == -2_000 - 150 - 801_000 - 1_001_000


def test_the_planned_discount_counts_only_the_hedge_that_is_sure_to_stay():
    hedged = portfolio(("EUR", 0, -50_000), USD=100_000)

    def discount(*terms):
        return single_limit(PAIRED, hedged, sums(order(*terms))).spread_discount

    assert discount("sell", 75, "USD_TOD", "80") == 120_000  # 25,000 stay long: 0.6 × 200,000
    assert discount("sell", 150, "USD_TOD", "80") == 0
    assert discount("sell", 50, "EUR_TOM", "100") == 240_000  # a larger hedge is only a hope


UNDER_WATER = portfolio(("RUB", 0, -7_500_000), USD=100_000)  # 7,200,000 − 7,500,000 = −300,000


@pytest.mark.parametrize(
    ("lots", "price", "already_selling", "expected"),
    [
        (100, "80", 0, True),
        # It frees 800,000. At 72.0011 it loses 799,890 and pays 108.00; a tick lower it loses 799,900.
        (100, "72.0011", 0, True),
        (100, "72.0010", 0, False),
        # 199 lots leave 99,000 short, which frees 8,000. 200 free nothing to pay the fee with.
        (199, "80", 0, True),
        (200, "80", 0, False),
        # After the sales that are open, it goes from 40,000 long to 39,000 short; then to 41,000 short.
        (79, "80", 60, True),
        (81, "80", 60, False),
    ],
)
def test_an_order_is_closing_if_the_risk_that_it_frees_pays_for_it(lots, price, already_selling, expected):
    others = sums(order("sell", already_selling, "USD_TOD", "80"), order("buy", 500, "USD_TOD", "80"))
    assert is_closing(MARKET, UNDER_WATER, others, order("sell", lots, "USD_TOD", price)) is expected


def test_closing_a_grouped_asset_frees_less():
    # 800,000 × (100 − 2 × 30) % = 320,000. At 76.81 it loses 319,000; at 76.80, all of it before the fee.
    closes = [is_closing(PAIRED, UNDER_WATER, sums(), order("sell", 100, "USD_TOD", p)) for p in ("76.81", "76.80")]
    assert closes == [True, False]


def test_a_swap_can_close_interest_risk():
    gapped = portfolio(("USD", 1, 100_000), ("USD", 8, -100_000))
    closes = [is_closing(MARKET, gapped, sums(), order(side, 100, "USD_TOM1W", "0.224")) for side in ("buy", "sell")]
    assert closes == [True, False]


def test_a_negative_limit_takes_only_closing_orders():
    check_order_limit(MARKET, "A1", 1, UNDER_WATER, sums(), order("sell", 1, "USD_TOD", "80"))
    refusal = refusal_of(check_order_limit, MARKET, "A1", 1, UNDER_WATER, sums(), order("buy", 1, "USD_TOD", "80"))
    assert refusal.figures == {"needed": 8_025, "available": -300_000, "missing": 308_025}


def test_a_planned_limit_of_exactly_zero_passes():
    buy = order("buy", 1, "USD_TOD", "80")
    check_order_limit(MARKET, "A1", 1, portfolio(RUB=8_025), sums(), buy)
    refusal = refusal_of(check_order_limit, MARKET, "A1", 1, portfolio(RUB="8024.99"), sums(), buy)
    assert (refusal.code, refusal.account, refusal.figures["missing"]) == ("limit", "A1", Decimal("0.01"))
