"""Backtests on the house's stored prices, publications and ledger."""

import csv
from datetime import date
from decimal import Decimal
from random import Random

import pytest

from clearing.models import Split
from risk.models import Backtest, BacktestBreach, BacktestResult, BacktestWork
from risk.price_files.histories import read_history
from tests.house import USD
from tests.path.audits import assert_right_and_replayable
from tests.risk import stored_market
from tests.risk.backtesting import days_of, store_prices, tried, unprinted, verdict, weekdays  # noqa: F401
from tests.risk.commands import DATA, needs_samples, run

pytestmark = pytest.mark.usefixtures("unprinted")

MARCH = date(2026, 3, 2)  # the day on which the usual market opens, and publishes S1 10 for USD
# Without volatility, S1, S2 and S3 are their minimums.
FLAT = {"is_ewma": "false", "s1_min": "5", "s2_min": "8", "s3_min": "20"}


def share(house, prices, code="ACME", **more):
    house.do("add_asset", code=code, kind="share", name="Acme")
    store_prices(house, code, prices, **more)


def wander(count, seed=1):
    random, price = Random(seed), 100.0
    return [round(price := price * (1 + random.gauss(0, 0.03)), 2) for _ in range(count)]


def test_each_side_is_judged_under_each_set_of_parameters(house):
    share(house, [100, 100, 100, 93, 93, 110])
    number = tried(house, parameters=FLAT)
    # q × sigma0 is 9, and the rate holds through three quiet days. The moves are 0, −7, −7 and +18.28.
    assert [(day.down, round(day.move, 2)) for day in days_of(number, "ACME")[:3]] == [(9, 0), (9, -7), (9, -7)]
    falls, rises = (verdict(number, "ACME", side, "proposed") for side in ("down", "up"))
    assert (falls.days, falls.breaches, falls.coverage, falls.mean_rate, falls.grade) == (4, 2, 50, 5, "short")
    assert (rises.breaches, rises.coverage, verdict(number, "ACME").breaches) == (1, 75, 0)
    # The change of 7 on the fourth day makes sigma √(0.9 × 8.73 + 0.1 × 49) = 3.57, and the rate 11.
    assert verdict(number, "ACME").largest_jump == 2
    breaches = BacktestBreach.objects.filter(basis="proposed", side="down").order_by("date")
    assert [(each.date.day, each.cover, each.move, each.excess) for each in breaches] == [(3, 5, -7, 2), (4, 5, -7, 2)]
    assert_right_and_replayable()


def test_current_parameters_are_the_houses_and_the_results_outlive_them(house):
    share(house, [100] * 5)
    house.do("set_static_parameters", kind="share", values={"q": "4"})
    number = tried(house)
    house.do("set_static_parameters", kind="share", values={"q": "1"})
    assert (days_of(number, "ACME")[0].down, BacktestResult.objects.get().parameters["q"]) == (12, "4")


def test_a_period_only_picks_the_days_and_agrees_with_the_command_line(house, tmp_path):
    prices, first = wander(300), date(2024, 11, 4)
    share(house, prices, first=first)
    file = tmp_path / "acme.csv"
    lines = (f"{day},ACME,{price}" for day, price in zip(weekdays(300, first), prices, strict=True))
    file.write_text("\n".join(["date,asset,price", *lines]))
    number = tried(house, "2025-02-03", "2025-11-28", parameters={"q": "1.5"})
    printed = run("backtest", file, "--since", "2025-02-03", "--until", "2025-11-28", "--set", "q=1.5")
    for row in csv.DictReader(printed):
        basis = {"default": "current", "given": "proposed"}[row.pop("settings")]
        found = verdict(number, "ACME", row.pop("side"), basis)
        assert {name: getattr(found, name) for name in row} == {name: Decimal(each) for name, each in row.items()}
    assert (found.days, found.breaches > 0) == (215, True)


def test_no_later_price_changes_an_earlier_rate(house):
    prices, first = wander(60), date(2025, 7, 7)
    share(house, prices[:42], first=first)
    before = days_of(tried(house), "ACME")
    store_prices(house, "ACME", [*prices[:40], *(round(each / 3, 2) for each in prices[40:])], first)
    after = days_of(tried(house), "ACME")
    assert [day.down for day in after[:40]] == [day.down for day in before]
    assert (after[39].breached, after[40].down > after[39].down) == ("down", True)


def test_a_split_is_no_move(house):
    share(house, [100, 100, 100, 10, 10, 10])
    Split.objects.create(asset_id="ACME", date=weekdays(4)[-1], ratio=10, journal=1)
    assert {(day.value, day.move) for day in days_of(tried(house), "ACME")} == {(10, 0)}


def test_days_off_are_the_official_ones_unless_the_house_has_loaded_its_own(house):
    # 12 and 13 June 2025 were days off, so on the 11th G is √2, and 9 × √2 rounds up to 13.
    house.do("add_asset", code="ACME", kind="share")
    days = [date(2025, 6, day) for day in (11, 16, 17)]
    house.do("import_prices", prices=[{"date": day, "asset": "ACME", "price": "100"} for day in days])
    assert days_of(tried(house), "ACME")[0].down == 13
    # With only the 12th, G is √1.5.
    house.do("load_calendar", asset="RUB", years=[2025], days=[{"date": "2025-06-12", "is_open": False}])
    assert days_of(tried(house), "ACME")[0].down == Decimal("11.5")


def test_published_rates_are_those_that_stood_that_evening(house):
    def widen(at):
        house.clock(at)
        house.do("widen", asset="USD", side="up", reason="A jump")

    widen("2026-03-03 12:00")
    widen("2026-03-03 21:00")
    widen("2026-03-05 19:10")
    house.clock("2026-03-05 19:30")
    house.do("publish_risk", **USD | {"rates": ["7", "12", "14"]})
    house.clock("2026-03-16 10:00")
    house.do("publish_risk", **USD | {"rates": ["11", "12", "14"], "price_date": "2026-03-02"})
    store_prices(house, "USD", [80] * 8, date(2026, 2, 27))
    days = days_of(tried(house), "USD", "published")
    assert [(day.date.day, day.down) for day in days] == [(2, 10), (3, 10), (4, 10), (5, 7), (6, 7)]
    unwidened, by_day, also_by_evening, replaced, _same = (day.up for day in days)
    assert 10 == unwidened < by_day < also_by_evening
    assert replaced == 7


def test_an_account_is_tried_on_each_evenings_positions(house):
    house.clock("2026-03-03 22:00")
    house.trade("A1T", "B1T", lots=50)
    house.clock("2026-03-09 10:00")
    store_prices(house, "USD", [80, 80, 80, 72, 72], MARCH)
    number = tried(house, parameters=FLAT | {"lk1": "100000", "lk2": "180000"})
    # B1 has 200,000 dollars: 100,000 at 5%, 80,000 at 8% and 20,000 at 20%. Then it sells 50,000.
    assert [(day.value, day.down, day.move) for day in days_of(number, "B1", "proposed")] == [
        (16_000_000, 400_000 + 512_000 + 320_000, 0),
        (12_000_000, 400_000 + 320_000, -1_200_000),
        (12_000_000, 400_000 + 320_000, -1_200_000),
    ]
    assert [(day.date.day, day.down) for day in days_of(number, "A1", "published")] == [(3, 400_000), (4, 400_000)]
    assert [verdict(number, "B1", basis=basis).breaches for basis in ("proposed", "published")] == [2, 0]
    assert set(BacktestResult.objects.filter(is_account=True).values_list("code", flat=True)) == {"A1", "B1"}


def test_todays_positions_go_through_a_period_before_the_house_opened(house):
    house.trade("A3T", "B1T", lots=5)
    store_prices(house, "USD", [50, 50, 40])
    assert not BacktestResult.objects.filter(backtest=tried(house), is_account=True).exists()
    number = tried(house, positions="today", accounts=["A3"])
    assert [(day.value, day.down, day.move) for day in days_of(number, "A3")] == [(250_000, 22_500, -50_000)]
    assert BacktestResult.objects.filter(backtest=number, is_account=True).count() == 1
    assert not BacktestResult.objects.filter(backtest=tried(house, positions="none"), is_account=True).exists()


def test_a_position_before_a_split_keeps_its_worth_and_its_tiers(house):
    house.do("add_asset", code="ACME", kind="share")
    house.do("deposit", account="G1", asset="ACME", amount=30)
    house.clock("2026-03-09 10:00")
    store_prices(house, "ACME", [100, 10, 9], MARCH)
    Split.objects.create(asset_id="ACME", date=date(2026, 3, 3), ratio=10, journal=1)
    [day] = days_of(tried(house, parameters=FLAT | {"lk1": "200", "lk2": "400"}), "G1", "proposed")
    assert (day.value, day.down, day.move) == (3000, 100 + 80, -300)


def test_spread_groups_count_from_the_day_they_were_made_for_published_rates(house):
    house.do("add_asset", code="EUR", kind="currency")
    house.do("publish_risk", **USD | {"asset": "EUR"})
    house.do("deposit", account="G1", asset="EUR", amount=1000)
    house.trade("A1T", "G1T")
    house.clock("2026-03-03 10:00")
    house.do("add_spread_group", code="FX", rate="25", parts=["USD", "EUR"])
    house.clock("2026-03-09 10:00")
    for asset in ("USD", "EUR"):
        store_prices(house, asset, [80] * 4, MARCH)
    number = tried(house, parameters=FLAT)
    assert [day.down for day in days_of(number, "G1", "published")] == [16_000, 12_000]
    assert [day.down for day in days_of(number, "G1", "proposed")] == [6000, 6000]


def test_a_bonds_coupon_is_no_loss_and_its_rates_are_by_duration(house):
    house.clock("2027-02-01 10:00")
    days = weekdays(8, date(2027, 1, 11))
    house.do("load_calendar", asset="RUB", years=[2027], days=[{"date": "2027-12-31", "is_open": False}])
    stored_market.bond("OFZ", years=9)  # it pays 100 on 12 January
    stored_market.bond("NEW", issuer="NONE", face_currency="USD")
    for day in [*weekdays(5, date(2027, 1, 4)), *days]:
        stored_market.curve(day)
        for code in ("OFZ", "NEW"):
            stored_market.price(code, day, 100, 10**6)
    number = tried(house, "2027-01-04", "2027-01-15", kind="bond", parameters={"sigma_z0": "0.8"})
    tried_days = days_of(number, "OFZ")
    assert (tried_days[4].value > 1098, tried_days[5].value < 1001) == (True, True)
    assert all(abs(day.move) < Decimal("0.3") for day in tried_days)
    # Eight years of 10% have a modified duration of 4.85 just before a coupon: 3 × 4.85 × (0.2 + 0.3), and + 0.8.
    assert (tried_days[0].down, days_of(number, "OFZ", "proposed")[0].down) == (Decimal("7.5"), 15)
    assert BacktestWork.objects.get().left_out == ["NEW"]  # it has no curve


def test_a_bond_in_dollars_moves_with_the_dollar(house):
    stored_market.bond("EURO", face_currency="USD")
    for day in weekdays(3, stored_market.FIRST):
        stored_market.curve(day, currency="USD")
        stored_market.price("EURO", day, 100, 10**6)
    store_prices(house, "USD", [80, 72], stored_market.FIRST)  # the second stands on the third day
    day = days_of(tried(house, kind="bond"), "EURO")[0]
    # A day's interest is 0.27 dollars, and three days' 0.82: 1,000.82 × 72 is 9.95% less. Smoothing moves it by a cent.
    assert (day.value, round(day.move, 2)) == (Decimal("1000.27") * 80, Decimal("-9.95"))


def test_assets_are_chosen_by_code_or_kind_and_one_with_too_few_prices_is_named(house):
    share(house, [100] * 4)
    share(house, [100] * 2, "THIN")
    store_prices(house, "USD", [80] * 4)

    def found(**terms):
        backtest = Backtest.objects.get(number=tried(house, **terms))
        return sorted(backtest.results.values_list("code", flat=True)), backtest.work.left_out

    assert found() == (["ACME", "USD"], ["THIN"])
    assert found(kind="share") == (["ACME"], ["THIN"])
    assert found(kind="share", assets=["USD", "USD"]) == (["USD"], [])


def test_a_wild_price_is_a_breach_and_no_fault(house):
    share(house, ["0.000000000000000001", "1", "1000000000000", "1", "1"])
    assert verdict(tried(house), "ACME", "up").breaches == 1


@needs_samples
def test_real_prices_give_the_documented_figures(house):
    house.clock("2026-04-20 10:00")
    documented = {
        "USD": ("fx/moex_usd_tom_*", 2663, 3, 8, "7.5", "11.5"),
        "GLD": ("fx/GLDRUB_TOM.csv", 2668, 0, 3, "9.3", "26.5"),
        "SBER": ("shares/SBER.csv", 2835, 10, 3, "16.5", "22.5"),
        "GAZP": ("shares/GAZP.csv", 2729, 6, 6, "14.4", "16.5"),
    }
    for code, (files, *_figures) in documented.items():
        if code != "USD":
            house.do("add_asset", code=code, kind="metal" if code == "GLD" else "share")
        prices = read_history({path.name: path.read_bytes() for path in DATA.glob(files)})
        house.do("import_prices", prices=[{"date": day, "asset": code, "price": prices[day]} for day in prices])
    number = tried(house, "2014-01-01", positions="none")
    for code, (_files, days, falls, rises, mean, jump) in documented.items():
        down, up = (verdict(number, code, side) for side in ("down", "up"))
        assert (down.days, down.breaches, up.breaches) == (days, falls, rises)
        assert (round(down.mean_rate, 1), down.largest_jump) == (Decimal(mean), Decimal(jump))
        assert down.grade == up.grade == "covered"
