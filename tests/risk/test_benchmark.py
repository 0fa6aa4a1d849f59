"""That the daily run's benchmark measures what it says."""

from datetime import date

from clearing.models import ParameterSet
from portal.benchmarks import daily_runs, market
from risk.queries import assessments
from risk.queries.subjects import observed


def test_both_sides_publish_everything_and_only_the_baseline_reads_the_history(database, monkeypatch):
    monkeypatch.setattr(market, "MEMBERS", 2)
    for name, size in {"SHARES": 2, "BONDS": 6, "HISTORY_DAYS": 5, "HOLDINGS": 3}.items():
        monkeypatch.setattr(daily_runs, name, size)
    reread = []

    def watched(assets, since, until):
        reread.extend(assets if since == date.min else ())
        return observed(assets, since, until)

    with daily_runs.run_from_history() as baseline, daily_runs.run_from_yesterday() as ours:
        monkeypatch.setattr(assessments, "observed", watched)
        for _ in range(2):
            assert ours(1) > 0
            assert not reread
            assert baseline(1) > 0
            assert len(reread) == 8
            reread.clear()
        assert ParameterSet.objects.filter(origin="computed").count() == 8 * 5
