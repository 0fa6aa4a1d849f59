"""That the benchmark measures what it says. How fast it runs is no matter for a test."""

from contextlib import contextmanager

import pytest

from clearing.commands import submit
from clearing.models import Order, Trade
from portal.benchmarks import market
from portal.benchmarks.measuring import Benchmark, BenchmarkError, measure
from portal.benchmarks.offers import deal
from tests.house import offer


def test_the_sides_take_turns_and_each_figure_is_a_median():
    turns = []

    def side(name, *rates):
        @contextmanager
        def rounds():
            left = iter(rates)
            yield lambda seconds: turns.append(name) or next(left)

        return rounds

    figures = measure(Benchmark("x", side("ours", 900, 100, 200), side("baseline", 10, 1000, 2000)), 1)
    assert figures == ("x", 200, 1000, 0.2)
    assert turns == ["ours", "baseline"] * 3


def test_every_second_offer_matches_on_level_3_and_a_refusal_fails_the_run(database, monkeypatch):
    monkeypatch.setattr(market, "MEMBERS", 3)

    def run():
        with market.benchmark_market() as opened:
            offers = deal(opened, 0.2, seed=0, client=0)
            assert Trade.objects.filter(account__level=3).count() == Order.objects.count() == offers > 0
            submit(offer("M001-3T", "buy", price="1"))

    with pytest.raises(BenchmarkError, match=r"refused \(offer: price_band\)"):
        run()
