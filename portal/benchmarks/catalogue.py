"""Every benchmark, by name."""

from portal.benchmarks.measuring import Benchmark
from portal.benchmarks.offers import single_offers
from portal.benchmarks.pgbench import pgbench

BENCHMARKS = {
    benchmark.name: benchmark
    for benchmark in [
        Benchmark("offers_single", ours=single_offers, baseline=pgbench),
    ]
}
