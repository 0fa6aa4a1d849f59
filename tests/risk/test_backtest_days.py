"""The backtest's pure rules."""

from datetime import date
from decimal import Decimal

import pytest

from clearing.rules.spreads import SpreadGroup
from risk.rules.backtest import Grade, Side, Trial, judge, moves
from risk.rules.backtest_days import Basis, Cover, Evening, History, TriedDay, verdicts
from tests.risk.backtesting import FIRST, weekdays

RATES = [Decimal(10), Decimal(20), Decimal(30)]


def history(price, move, limits=(100, 200), widened=(0, 0)):
    cover = Cover(RATES, list(map(Decimal, limits)), tuple(map(Decimal, widened)))
    return History({FIRST: Decimal(price)}, {FIRST: Decimal(move)}, {Basis.CURRENT: {FIRST: cover}})


def account(positions, histories, groups=()):
    evening = Evening(FIRST, Basis.CURRENT, histories, {group.code: group for group in groups})
    return evening.tried({asset: Decimal(units) for asset, units in positions.items()})


def test_a_payment_is_no_loss():
    days = weekdays(5)
    prices = dict(zip(days, map(Decimal, (1000, 1000, 960, 960, 912)), strict=True))
    assert list(moves(prices, {days[2]: Decimal(40)}).values()) == [0, 0, -5]


@pytest.mark.parametrize(
    ("days", "breaches", "grade"),
    [
        (199, 0, Grade.UNPROVED),
        (200, 1, Grade.COVERED),
        (5000, 0, Grade.COVERED),  # Kupiec's test objects, but to too few
        (1000, 9, Grade.DOUBTFUL),  # its statistic is 2.60, under chi-squared's 3.84
        (1000, 11, Grade.SHORT),  # 5.38
        (5, 2, Grade.SHORT),
    ],
)
def test_grades(days, breaches, grade):
    tried = [Trial(date.min, Decimal(5), Decimal(-6 if place < breaches else -5)) for place in range(days)]
    assert judge(tried, Side.DOWN).grade == grade


def test_an_account_is_charged_in_tiers():
    # 100 × 10% + 100 × 20% + 50 × 30% of 50; and 250 × 50 × −19%.
    day = account({"X": 250}, {"X": history(50, -19)})
    assert day == TriedDay(FIRST, 12_500, 2250, None, -2375)
    [verdict] = verdicts([day])
    assert (day.breached, verdict.mean_rate, len(verdict.breaches)) == (Side.DOWN, 18, 1)


def test_a_loss_equal_to_the_charge_is_covered_and_a_gain_is_never_a_breach():
    assert account({"X": 7}, {"X": history(3, -10)}).breached is None
    assert account({"X": -7}, {"X": history(3, -90)}).breached is None


def test_a_spread_discount_can_uncover_a_hedge():
    histories, hedge = {"X": history(50, -8), "Y": history(40, 8)}, {"X": 100, "Y": -100}
    assert account(hedge, histories) == TriedDay(FIRST, 9000, 500 + 400, None, -400 - 320)
    grouped = account(hedge, histories, [SpreadGroup("G", Decimal(30), ("X", "Y"))])
    assert (grouped.down, grouped.breached) == (900 - 240, Side.DOWN)  # 30% × 2 × 400


def test_a_widening_covers_its_own_side():
    widened = history(50, 11, widened=(0, 2))
    assert widened.tried(Basis.CURRENT) == [TriedDay(FIRST, 50, 10, 12, 11)]
    assert [account({"X": units}, {"X": widened}).down for units in (10, -10)] == [50, 60]


def test_an_asset_that_cannot_be_tried_counts_in_neither_charge_nor_loss():
    assert account({"X": 10, "Z": 99}, {"X": history(50, 1)}) == TriedDay(FIRST, 500, 50, None, 5)
    assert account({"Z": 99}, {"X": history(50, 1)}) is None
