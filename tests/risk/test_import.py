"""From a price file to published central rates."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from clearing.models import JournalEntry, Order
from clearing.queries.market import present
from risk.models import MarketPrice
from tests.house import USD
from tests.path.audits import assert_right_and_replayable

STANDING = {"rates": [10, 12, 14], "limits": [10**6, 5 * 10**6], "band_width": "2.5"}


@pytest.fixture
def run(tmp_path, capsys):
    def run(rows, *options):
        path = tmp_path / "prices.csv"
        path.write_text("date,asset,price\n" + rows)
        call_command("import_prices", path, *options)
        return capsys.readouterr()

    return run


def dollar():
    return present().published.parameters["USD"]


def test_the_newest_price_is_published_with_the_standing_rates(house, run):
    house.do("add_asset", code="CNY", kind="currency")
    house.do("set_standing_rates", "risk", asset="USD", carry=USD["carry"], **STANDING)
    output = run("2026-03-02,USD,81.2345\n2026-02-27,USD,79\n2026-03-02,CNY,11.5\n2026-03-02,JPY,0.5\n")
    # 2.5 per cent of 81.2345 is 2.0308625.
    assert (dollar().price, *dollar().band) == tuple(map(Decimal, ("81.2345", "79.203638", "83.265363")))
    assert dollar().carry(1).mid == Decimal("0.032494")
    assert "CNY" not in present().published.parameters
    assert "CNY: 11.5 RUB of 2026-03-02. Stored only: the asset has no standing rates." in output.err
    assert "Prices stored: 3. Assets not listed: 1." in output.err
    assert_right_and_replayable()


def test_an_older_file_is_history_and_a_correction_replaces_its_date(house, run):
    house.do("set_standing_rates", asset="USD", **STANDING)
    run("2026-03-02,USD,81\n")
    assert "a newer price has been imported" in run("2026-02-27,USD,70\n").err
    run("2026-03-03,USD,90\n", "--no-publish")
    assert dollar().price == 81
    run("2026-03-02,USD,82\n")
    assert dollar().price == 82
    assert list(MarketPrice.objects.values_list("date", "price"))[1] == (date(2026, 3, 2), 82)


def test_the_same_price_again_undoes_no_widening(house, run):
    house.do("set_standing_rates", asset="USD", **STANDING)
    run("2026-03-02,USD,81\n")
    house.do("widen", "risk", asset="USD", side="up", reason="A rally")
    assert "has been widened" in run("2026-03-02,USD,81\n").err
    assert dollar().widened == (0, Decimal("2.2"))
    run("2026-03-03,USD,81\n")
    assert dollar().widened == (0, 0)


def test_assets_change_together_before_any_offer_is_cancelled(house, run):
    house.do("add_asset", code="EUR", kind="currency")
    for asset in ("USD", "EUR"):
        house.do("set_standing_rates", asset=asset, **STANDING)
    run("2026-03-02,EUR,80\n")
    for asset in ("USD", "EUR"):
        house.do("deposit", account="G1", asset=asset, amount=100_000)
    house.do("withdraw", account="G1", asset="RUB", amount=10_000_000)
    house.offer("G1T", "buy", 800, "84")
    # The planned limit is about 4,800,000. The euro's fall takes 7,110,000; the dollar's rise brings 3,370,000.
    assert "Negative" not in run("2026-03-03,EUR,1\n2026-03-03,USD,100\n").err
    assert "Negative planned limits: G1. Offers cancelled: 1." in run("2026-03-03,USD,60\n").err
    assert Order.objects.get().reason == "limit"


def test_a_check_prints_sorted_prices_and_needs_no_database(run):
    assert run("2026-03-03,USD,81.50\n2026-03-02,USD,80\n2026-03-02,CNY,11\n", "--check").out.splitlines() == [
        "date,asset,price",
        "2026-03-02,CNY,11",
        "2026-03-02,USD,80",
        "2026-03-03,USD,81.5",
    ]


def test_a_bad_file_names_its_cause_and_saves_nothing(house, run, tmp_path):
    journal = JournalEntry.objects.count()
    with pytest.raises(CommandError, match=r"prices\.csv: .*3.*eighty"):
        run("2026-03-02,USD,81\n2026-03-03,USD,eighty\n")
    with pytest.raises(CommandError, match="No such file"):
        call_command("import_prices", tmp_path / "missing.csv")
    assert JournalEntry.objects.count() == journal
    with pytest.raises(CommandError, match="lists none of these assets"):
        run("2026-03-02,JPY,0.5\n")
    assert not MarketPrice.objects.exists()


def test_standing_rates_that_could_not_be_published_are_refused(house):
    for terms in ({"band_width": 0}, {"band_width": 100}, {"rates": [12, 10, 14]}, {"asset": "RUB"}, {"asset": "X"}):
        assert house.ask("set_standing_rates", **STANDING | {"asset": "USD"} | terms).refusal.code == "bad_terms"
