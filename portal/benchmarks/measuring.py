"""What a benchmark is, and how its two sides are compared."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from statistics import median
from typing import NamedTuple

ROUNDS = 3

# Works for about so many seconds, and returns its figure: a rate, or a latency.
Round = Callable[[float], float]
# Sets up before its rounds; after them it checks its work and clears away.
Side = Callable[[], AbstractContextManager[Round]]


class BenchmarkError(Exception):
    pass


class Benchmark(NamedTuple):
    name: str
    ours: Side
    baseline: Side
    unit: str = "a second"


class Figures(NamedTuple):
    name: str
    ours: float
    baseline: float
    ratio: float


def measure(benchmark: Benchmark, seconds: float) -> Figures:
    """The sides take turns, so that a machine's changing mood weighs on both."""
    # Ours is set up last: the process stays pointed at the newest scratch database.
    with benchmark.baseline() as run_baseline, benchmark.ours() as run_ours:
        rounds = [(run_ours(seconds), run_baseline(seconds)) for _ in range(ROUNDS)]
    ours, baseline = (median(side) for side in zip(*rounds, strict=True))
    return Figures(benchmark.name, ours, baseline, ours / baseline)
