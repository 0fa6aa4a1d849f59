"""That `quote_to_screen` measures what it says. How fast it runs is no matter for a test."""

from otc.models import Quotation
from portal.benchmarks import market, quotes, screens


def test_each_side_times_every_price_on_every_suppliers_socket(database, monkeypatch):
    monkeypatch.setattr(market, "MEMBERS", 3)
    arrivals = []

    def quantiles(seconds, **options):
        arrivals.append(len(seconds))
        return [min(seconds)]

    monkeypatch.setattr(screens, "quantiles", quantiles)
    with quotes.bare_group_sends() as baseline, quotes.quotes_to_screens() as ours:
        assert min(ours(0), baseline(0)) > 0
        made = set(Quotation.objects.values_list("member", "was_best"))
    assert made == {(member, True) for member in ("M002", "M003", "M004")}
    # One auction of 50 quotations, less 20 to warm up, on 3 sockets.
    assert arrivals == [90, 90]
