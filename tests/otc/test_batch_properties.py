"""The volumes and times of OTC 13, for any terms."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise
from math import ceil, e, exp, floor

from hypothesis import given
from hypothesis import strategies as some

from otc.rules.batches import Algorithm
from tests.house import moscow

START = moscow("2026-03-02 10:00")
MILLISECOND = timedelta(milliseconds=1)


@some.composite
def algorithms(draw):
    lots = draw(some.integers(1, 200) | some.integers(1, 10**12))
    slices = draw(some.integers(1, 60))
    return Algorithm(
        lots=lots,
        min_lots=draw(some.integers(1, min(lots, 20)) | some.integers(1, lots)),
        slices=slices,
        starts_at=START,
        period=timedelta(seconds=draw(some.integers(slices, 40_000))),
        randomness=Decimal(draw(some.integers(0, 10))) / 10,
        seed=draw(some.integers(0, 2**53 - 1)),
    )


def deviation_of(algorithm):
    return (exp(algorithm.randomness) - 1) / (e - 1) / 2


@given(algorithms())
def test_fully_filled_slices_add_up_to_the_total_and_none_is_below_the_minimum(algorithm):
    volumes = [each.lots for each in algorithm.plan()]
    assert sum(volumes) == algorithm.lots
    assert min(volumes) >= algorithm.min_lots
    assert len(volumes) == min(algorithm.slices, algorithm.lots // algorithm.min_lots)


@given(algorithms(), some.data())
def test_whatever_part_fills_a_slice_is_near_the_average_of_what_is_left(algorithm, fills):
    left, deviation = algorithm.lots, deviation_of(algorithm) + 1e-12
    for number in range(1, algorithm.slices + 1):
        lots = algorithm.volume_of(number, left)
        if left < algorithm.min_lots:
            assert lots == 0
            return
        average = left // min(algorithm.slices - number + 1, left // algorithm.min_lots)
        assert floor(average * (1 - deviation)) <= lots <= ceil(average * (1 + deviation))
        assert algorithm.min_lots <= lots <= left
        left -= fills.draw(some.integers(0, lots))
    assert algorithm.volume_of(algorithm.slices + 1, left) == 0


@given(algorithms())
def test_with_no_randomness_volumes_and_times_are_even(algorithm):
    plan = list(replace(algorithm, randomness=Decimal(0)).plan())
    assert max(each.lots for each in plan) - min(each.lots for each in plan) <= 1
    for place, each in enumerate(plan):
        assert abs(each.at - START - algorithm.period * place / algorithm.slices) <= MILLISECOND


@given(algorithms())
def test_times_keep_their_order_inside_the_period_and_no_gap_strays_beyond_the_deviation(algorithm):
    times = [algorithm.time_of(number) for number in range(1, algorithm.slices + 1)]
    interval = algorithm.period / algorithm.slices
    assert START == times[0] <= times[-1] < START + algorithm.period
    for earlier, later in pairwise(times):
        assert earlier < later
        assert abs(later - earlier - interval) <= interval * deviation_of(algorithm) + 2 * MILLISECOND


def test_full_randomness_reaches_half_the_average_on_each_side_and_no_further():
    terms = 40, 1, 4, START, timedelta(seconds=60), Decimal(1)
    assert {Algorithm(*terms, seed).volume_of(1, 40) for seed in range(200)} == set(range(5, 16))
