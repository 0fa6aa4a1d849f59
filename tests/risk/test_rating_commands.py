"""`risk_rates` and `backtest`, on files written here and on the publishers' own."""

import csv
import json
from datetime import date
from decimal import Decimal
from itertools import pairwise

import pytest
from django.core.management import CommandError

from risk.price_files.histories import read_history
from risk.rules.backtest import Side, judge, trials
from tests.risk.commands import DATA, needs_samples, run

PRICES = "Дата;Цена\n01.04.2024;100\n02.04.2024;100\n03.04.2024;70,0\n04.04.2024;0\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="prices.csv"):
        (tmp_path / name).write_text(text, encoding="cp1251")
        return tmp_path / name

    return save


def test_rates_are_printed_for_a_file_that_names_no_asset(saved):
    # 30 × √2.5 = 47.43, and 30 × √5 = 67.08.
    assert run("risk_rates", saved(PRICES)) == [
        "date,price,sigma,s1,s2,s3",
        "2024-04-01,100,3.000000,9,14.5,20.5",
        "2024-04-02,100,3.000000,9,14.5,20.5",
        "2024-04-03,70,10.000000,30,47.5,67.5",
    ]
    assert run("risk_rates", saved(PRICES), "--set", "Q=2,5", "--set", "s_max=12")[1].endswith(",7.5,12,12")


@pytest.mark.parametrize("command", ["risk_rates", "backtest"])
def test_a_jump_like_a_split_is_warned_of_and_a_crash_is_not(saved, capsys, command):
    run(command, saved(PRICES))
    assert capsys.readouterr().err == ""
    run(command, saved("date,price\n2024-04-01,15000\n2024-04-02,15100\n2024-04-08,152\n"))
    assert "from 15100 to 152 on 2024-04-08, which looks like a split" in capsys.readouterr().err


def test_pages_are_joined_and_russias_days_off_are_known(saved):
    pages = ["date,price\n2024-05-08,100\n", "date,price\n2024-05-13,100\n2024-05-08,100\n", "date,price\n"]
    rows = list(csv.DictReader(run("risk_rates", *(saved(page, f"{at}.csv") for at, page in enumerate(pages)))))
    assert [row["s1"] for row in rows] == ["13", "9"]  # 9 and 10 May were off: 9 × √2 = 12.73


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--set", "qq=3"], "one of q, a_up"),
        (["--set", "q"], "NAME=VALUE"),
        (["--set", "h=0"], "h='0': Input should be greater than 0"),
        (["--set", "q=nan"], "finite"),
        (["--set", "n=1.5"], "integer"),
        (["--set", "rh1=6"], "rh1 ≤ rh2"),
        (["nowhere.csv"], "nowhere.csv: No such file"),
    ],
)
def test_a_bad_argument_is_named(saved, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run("risk_rates", saved(PRICES), *arguments)


def test_files_that_are_not_one_history_are_refused(saved):
    two = saved("date,asset,price\n2024-04-01,USD,90\n2024-04-01,EUR,99\n", "two.csv")
    with pytest.raises(CommandError, match=r"Pick one \(--asset\): EUR, USD"):
        run("risk_rates", two)
    assert run("risk_rates", two, "--asset", "eur")[1].startswith("2024-04-01,99,")
    with pytest.raises(CommandError, match=r"on 2024-04-01 is 99, and \S+ has 100"):
        run("risk_rates", saved(PRICES), two, "--asset", "EUR")
    with pytest.raises(CommandError, match="no prices"):
        run("risk_rates", saved("date,price\n"))


def test_a_backtest_sets_other_settings_beside_the_defaults(saved):
    rows = csv.DictReader(run("backtest", saved(PRICES), "--set", "s1_min=30"))
    assert [(row["settings"], row["side"], row["breaches"], row["mean_rate"]) for row in rows] == [
        ("default", "down", "1", "9.00"),
        ("default", "up", "0", "9.00"),
        ("given", "down", "0", "30.00"),
        ("given", "up", "0", "30.00"),
    ]
    assert run("backtest", saved(PRICES), "--breaches")[1:] == ["default,2024-04-01,9,-30.00"]
    with pytest.raises(CommandError, match="run from 2024-04-01 to 2024-04-03"):
        run("backtest", saved(PRICES), "--since", "2024-04-02")


@needs_samples
@pytest.mark.parametrize("files", ["fx/moex_usd_tom_*", "fx/GLDRUB_TOM.csv", "shares/SBER.csv", "shares/GAZP.csv"])
def test_the_defaults_cover_real_moves_since_2014(files):
    rows = list(csv.DictReader(run("backtest", *DATA.glob(files), "--since", "2014-01-01")))
    assert [Decimal(row["coverage"]) >= Decimal("99.5") and int(row["days"]) > 2600 for row in rows] == [True, True]


@needs_samples
def test_the_backtest_gives_the_known_record_of_nccs_own_rates():
    history = read_history({path.name: path.read_bytes() for path in DATA.glob("fx/moex_usd_tom_*")})
    prices = {day: price for day, price in history.items() if date(2014, 12, 26) <= day < date(2024, 7, 1)}
    published = json.loads((DATA / "rates/ncc_published_rates.json").read_text(), parse_float=Decimal)["USD"]
    # A rate is dated by the day on which it holds, so it was set the evening before.
    rates = {day: [rate for at, rate in published if at <= str(then)][-1] for day, then in pairwise(prices)}
    down, up = (judge(trials(prices, rates), side) for side in Side)
    assert (up.days, len(down.breaches) + len(up.breaches), round(up.mean_rate, 1)) == (2384, 8, 9)
