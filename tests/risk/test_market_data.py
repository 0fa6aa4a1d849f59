"""Storing market data, from the command line and the upload page."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing.models import Asset, CouponPeriod, Dividend, Security
from clearing.queries.market import present
from risk.models import CurveDay, MarketPrice, RepoIndex
from tests.api.program import Program
from tests.path.audits import assert_right_and_replayable, registers
from tests.risk.commands import DATA, needs_samples
from tests.risk.market_files import SHARES, bonds
from tests.risk.stored_market import assessed
from tests.risk.test_import import STANDING
from tests.web.reading import press, rows, words
from tests.web.test_console import confirm

SCHEDULE = "start,end,coupon,repaid\n2026-01-14,2026-07-15,25,250\n2026-07-15,2027-01-20,12.5,250\n"


@pytest.fixture
def run(tmp_path, capsys):
    def run(content, *options):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        call_command("import_prices", path, *options)
        return capsys.readouterr()

    return run


def upload(browser, content, **more):
    return browser.post("/console/prices/", {"file": SimpleUploadedFile("file", content), "list_new": "on"} | more)


def coupons(asset):
    stored = CouponPeriod.objects.filter(asset=asset)
    return [f"{each.end} {each.interest} {each.repaid} {each.is_estimate}" for each in stored]


def test_a_check_prints_only_prices_in_roubles_and_says_the_rest_apart(run):
    printed = run(bonds(), "--check")
    assert printed.out == "date,asset,price\n2026-03-02,ELM,492.5\n"
    assert "Securities: 3." in printed.err
    assert "whose face value is not in roubles: 1." in printed.err
    assert run("asset,date,ratio\nOAK,2026-03-02,10\n", "--check").out == "date,asset,price\n"
    flagged = run("date,asset,price\n2026-02-27,JPY,0.5\n2026-03-02,JPY,51\n", "--check")
    assert "Flag: JPY, 2026-03-02. Jump like a split. From 0.5 on 2026-02-27 to 51" in flagged.err


@pytest.mark.parametrize(("close", "evaluation"), [("93", 93), ("99.6", Decimal("99.9"))])
def test_the_mornings_best_prices_do_not_bind_a_close_that_has_left_them(house, run, close, evaluation):
    house.do("add_asset", code="OAK", kind="share", decimals=0)
    run("date,asset,price,bid,ask\n2026-03-02,OAK,100,99.9,100.1\n")
    run(f"date,asset,price\n2026-03-02,OAK,{close}\n")
    assert assessed(date(2026, 3, 2))["OAK"].proposed.price == evaluation
    assert_right_and_replayable()


def test_a_removed_price_takes_its_best_prices_with_it(house, run):
    house.do("add_asset", code="OAK", kind="share", decimals=0)
    run("date,asset,price,bid,ask\n2026-02-27,OAK,100,99,101\n2026-03-02,OAK,1000,999,1001\n")
    house.do("remove_price", asset="OAK", date="2026-03-02")
    assert assessed(date(2026, 3, 2))["OAK"].proposed.price == 100


def test_reference_data_lists_the_securities_and_their_prices_wait_for_the_run(house, run):
    assert "OAK: 120.5 RUB of 2026-03-02. Stored for the daily run." in run(SHARES, "--asset", "OAK,FAR").err
    assert list(Asset.objects.filter(kind="share").values_list("code", "name", "decimals")) == [
        ("FAR", "", 0),
        ("OAK", "Дуб", 0),
    ]
    assert "Assets not listed: 2." in run(SHARES, "--no-list").err
    assert ("OAK" in present().published.securities, "OAK" in present().published.parameters) == (True, False)
    assert_right_and_replayable()


def test_a_table_changes_only_what_it_gives_and_a_named_issuer_stays(house, run):
    run(SHARES)
    assert "USD. Left out: the house lists another kind" in run("asset,issuer\nOAK,Oak Mills\nUSD,Fed\n").err
    assert (Security.objects.get(pk="OAK").lot, Security.objects.filter(pk="USD").exists()) == (10, False)
    run(SHARES)
    assert Security.objects.get(pk="OAK").issuer == "Oak Mills"
    for taken in ("RUB", "usd"):
        assert house.ask("import_prices", securities=[{"asset": taken}]).refusal.code == "bad_terms"


def test_importing_again_changes_no_row_and_a_correction_only_its_own(house, run):
    files = [SHARES, bonds(), "date,index,rate\n2026-03-02,RUSFAR,15.4\n", "date,y1,y2,y3,y5\n2026-03-02,9,9,9,9\n"]
    files += ["asset,date,ratio\nOAK,2020-03-02,2\n", "asset,record_date,dividend\nOAK,2026-07-17,3\n"]
    for each in files:
        run(each)
    before = registers()
    for each in (*files, "date,asset,price\n2026-03-02,OAK,120.50\n"):
        run(each)
    assert {name for name, now in registers().items() if now != before[name]} == {"JournalEntry"}
    journal = RepoIndex.objects.get().journal
    run("date,index,rate\n2026-03-02,RUSFAR,15.5\n")
    assert RepoIndex.objects.get().journal > journal


def test_a_schedule_replaces_estimates_and_no_snapshot_overwrites_it(house, run):
    run(bonds())
    # 500 × 10% × 182 / 365
    assert coupons("ELM") == ["2026-07-15 49.86 0 True", "2027-01-13 24.93 0 True", "2027-07-14 24.93 500 True"]
    run(bonds(NEXTCOUPON="2027-01-13", COUPONVALUE=30))
    assert coupons("ELM")[:2] == ["2026-07-15 49.86 0 True", "2027-01-13 30 0 True"]
    run(SCHEDULE, "--asset", "ELM")
    run(bonds())
    assert coupons("ELM") == ["2026-07-15 25 250 False", "2027-01-20 12.5 250 False"]
    with pytest.raises(CommandError, match="USD as another kind"):
        run(SCHEDULE, "--asset", "USD")
    assert_right_and_replayable()


def test_a_bonds_price_is_never_published_or_taken_in_roubles(house, run):
    run(bonds())
    house.do("set_static_parameters", asset="ELM", values={"is_computed": "false"})
    house.do("set_standing_rates", asset="ELM", **STANDING)
    assert "ELM: 99 % of 2026-03-02. Stored only: a bond's price" in run("date,asset,price\n2026-03-02,ELM,99\n").err
    assert "ELM" not in present().published.parameters
    with pytest.raises(CommandError, match="in per cent of the face value"):
        run("date,asset,price\n2026-03-02,ELM,990\n")


def test_a_computed_currency_is_not_published_by_an_import(house, run):
    house.do("set_standing_rates", asset="USD", **STANDING)
    house.do("set_static_parameters", asset="USD", values={"is_computed": "true", "lk1": "1", "lk2": "2"})
    assert "Stored for the daily run" in run("date,asset,price\n2026-03-02,USD,81\n").err
    assert present().published.parameters["USD"].price == 80


def test_a_fitted_curve_gives_way_to_published_parameters(house, run):
    run(yields := "date,y1,y2,y3,y5\n2026-03-02,9,9,9,9\n")
    house.do("import_prices", curves=[{"date": "2026-03-02", "figures": [1000, 0, 0, 1, *[0] * 9]}])
    run(yields)
    assert not CurveDay.objects.get().is_fitted
    # e^0.1 − 1
    assert rows(house.browser("alfa.viewer").get("/market-data/interest-rates/"), "curves")[0][3] == "10.52"


def test_the_statements_of_an_import_do_not_grow_with_its_securities(house):
    def statements(codes):
        due = {"start": "2026-01-14", "end": "2026-07-15", "interest": "50"}
        listed = [{"asset": code, "face_value": 1000, "matures": "2027-07-14", "next_coupon": due} for code in codes]
        prices = [{"asset": code, "date": "2026-03-02", "price": 99} for code in codes]
        with CaptureQueriesContext(connection) as queries:
            house.do("import_prices", securities=listed, prices=prices)
        return len(queries)

    statements(["FIRST"])
    assert statements(["ONE"]) == statements([f"B{number}" for number in range(40)])


def test_the_preview_says_what_will_be_listed_and_flagged_and_saves_nothing(house):
    risk = house.browser("risk")
    preview = upload(risk, SHARES)
    assert "4 securities will be listed as assets: OAK, FUND, FAR, IDLE." in words(preview)
    assert [row[:2] for row in rows(preview, "contents")] == [
        ["Securities", "4"],
        ["Prices", "2"],
        ["Best bids and asks", "2"],
    ]
    assert not Security.objects.exists()
    assert "Securities listed as assets: 4." in words(confirm(risk, preview))
    [flag] = rows(upload(risk, b"date,asset,price\n2026-03-03,OAK,12\n"), "flags")
    assert flag[:3] == ["OAK", "2026-03-03", "Jump like a split"]


def test_a_file_too_large_to_send_back_says_so_in_its_preview(house, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 400
    assert "too much to import from a page" in words(upload(house.browser("risk"), SHARES))


def test_members_read_a_security_and_the_risk_staff_keep_its_dividends(house, run):
    run(SHARES)
    risk, viewer, address = house.browser("risk"), house.browser("alfa.viewer"), "/market-data/assets/OAK/"
    risk.post(f"{address}dividend/", {"record_date": "2026-07-17", "amount": "3,5", "currency": "usd"})
    assert rows(viewer.get(address), "dividends") == [["2026-07-17", "3.50", "USD"]]
    assert [row[0] for row in rows(viewer.get("/market-data/?securities-q=12345"), "securities")] == ["OAK"]
    assert Program("alfa.viewer").rows("securities/", asset="OAK")[0]["lot"] == 10
    press(risk, f"{address}dividend/remove/", date="2026-07-17")
    assert not Dividend.objects.exists()
    assert house.ask("record_dividend", asset="USD", record_date="2026-07-17", amount=1).refusal.code == "bad_terms"


@needs_samples
def test_the_whole_bond_market_goes_through_the_upload_page(house):
    risk = house.browser("risk")
    confirm(risk, upload(risk, (DATA / "bonds/iss_securities.json").read_bytes()))
    assert Security.objects.count() == 2398  # 2,520 rows, of which 122 are of second boards
    assert MarketPrice.objects.get(asset="SU26207RMFS9").price == Decimal("91.044")
    assert coupons("SU26207RMFS9")[-1] == "2027-02-03 40.64 1000 True"
