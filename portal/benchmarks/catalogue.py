"""Every benchmark, by name."""

from portal.benchmarks.books import batches_of_orders
from portal.benchmarks.brokers import tree_after_a_movement, tree_after_new_parameters
from portal.benchmarks.daily_runs import run_from_history, run_from_yesterday
from portal.benchmarks.measuring import Benchmark
from portal.benchmarks.offers import single_offers
from portal.benchmarks.pgbench import pgbench
from portal.benchmarks.printing import plain_table, printed_register
from portal.benchmarks.quotes import bare_group_sends, quotes_to_screens
from portal.benchmarks.restoring import plain_pg_restore, whole_restore

BENCHMARKS = {
    benchmark.name: benchmark
    for benchmark in [
        Benchmark("offers_single", ours=single_offers, baseline=pgbench),
        Benchmark("book_batch", ours=batches_of_orders, baseline=pgbench),
        Benchmark("quote_to_screen", ours=quotes_to_screens, baseline=bare_group_sends, unit="ms at p99"),
        Benchmark("pdf_register", ours=printed_register, baseline=plain_table, unit="µs a row"),
        Benchmark("account_tree", ours=tree_after_a_movement, baseline=tree_after_new_parameters, unit="ms of CPU"),
        Benchmark("risk_run", ours=run_from_yesterday, baseline=run_from_history, unit="seconds"),
        Benchmark("restore", ours=whole_restore, baseline=plain_pg_restore, unit="seconds"),
    ]
}
