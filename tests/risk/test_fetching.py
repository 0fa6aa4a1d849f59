"""`fetch_prices`, and the fetch before the daily run, against a local server. The market's date is 2026-03-02."""

import json
import os
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from clearing.models import Asset, CouponPeriod, Dividend, JournalEntry, Security, Split
from clearing.queries.market import present
from portal.fetching.setup import Setup
from portal.models import Bookmark
from portal.tasks import fetching
from risk.models import CurveDay, MarketPrice, RepoIndex, TradedRate
from tests.path.audits import assert_right_and_replayable
from tests.risk.publishers import Publishers, paged, status, table
from tests.web.reading import words

FX, SHARES, BONDS = (
    "engines/currency/markets/selt/boards/CETS",
    *(f"engines/stock/markets/{m}" for m in ("shares", "bonds")),
)
CANDLES = f"/iss/{FX}/securities/USD000UTSTOM/candles.json"
SHARE_DAYS = f"/iss/history/{SHARES}/boards/TQBR/securities.json"
SBER_DAYS = f"/iss/history/{SHARES}/boards/TQBR/securities/SBER.json"
RATES, METALS = "/cbr/XML_dynamic.asp", "/cbr/xml_metall.asp"
RESULTS = "BOARDID TRADEDATE SECID CLOSE"
EURO = b"""<ValCurs ID="R01239"><Record Date="28.02.2026" Id="R01239"><Nominal>1</Nominal><Value>91,5</Value></Record>
</ValCurs>"""
SAMPLES = Path(os.environ.get("NOVATE_PRICE_SAMPLES", ""))
real = pytest.mark.skipif(not SAMPLES.name, reason="NOVATE_PRICE_SAMPLES names no real files")


@pytest.fixture(autouse=True)
def server(settings):
    server = Publishers()
    settings.FETCHING = Setup(f"{server.url}/iss", f"{server.url}/cbr", backoff_seconds=0)
    candles = [[f"2026-{day} 00:00:00", price] for day, price in (("02-26", 79.5), ("02-27", 80), ("03-02", 80.25))]
    server.answers |= {CANDLES: paged("candles", "begin close", candles, has_cursor=False), RATES: EURO}
    server.answers[f"/iss/history/{FX}/securities.json"] = paged("history", RESULTS, [])
    yield server
    server.stop()


@pytest.fixture
def fetch(house, capsys):
    def fetch(*options, fails=""):
        if fails:
            with pytest.raises(CommandError, match=f"Failed: {fails}\\."):
                call_command("fetch_prices", *options)
        else:
            call_command("fetch_prices", *options)
        return capsys.readouterr()

    return fetch


def stored(asset):
    return {str(each.date): each.price for each in MarketPrice.objects.filter(asset=asset)}


def serve_securities(server):
    def results(query):
        # The main board's row is on the second page.
        boards = (("SPOB", 50), ("TQRD", 60), ("TQOB", 97.5))
        return [[board, query["from"], "OFZ1", price, 3, 1000] for board, price in boards]

    listed, trading = "SECID BOARDID LOTSIZE FACEVALUE", "SECID BOARDID SYSTIME LAST WAPRICE"
    curve = table("tradedate B1 B2 B3 T1 G1 G2 G3 G4 G5 G6 G7 G8 G9", ["2026-03-02", 1400, 50, 20, 2, *[0] * 9])
    swaps = [["CETS", "2026-03-02", name, name, price] for name, price in (("USDRUB_TOM", 80), ("USD_TODTOM", 0.032))]
    server.answers |= {
        "/iss/statistics/engines/stock/splits.json": {
            "splits": table("tradedate secid before after", ["2025-07-01", "SBER", 1, 10], ["2025-07-01", "X", 1, 2])
        },
        f"/iss/{SHARES}/securities.json": {
            "securities": table(listed, ["SBER", "TQBR", 10, 3], ["GAZP", "TQBR", 10, 5]),
            "marketdata": table(trading, ["SBER", "TQBR", "2026-03-02 18:45:00", 301, 300]),
        },
        f"/iss/{BONDS}/securities.json": {
            "securities": table(f"{listed} MATDATE", ["OFZ1", "TQOB", 1, 1000, "2026-09-01"]),
            "marketdata": table(trading),
        },
        SBER_DAYS: paged("history", RESULTS, [["TQBR", "2026-02-27", "SBER", 299.5]]),
        f"/iss/history/{BONDS}/securities/OFZ1.json": paged(
            "history", "BOARDID TRADEDATE SECID WAPRICE ACCINT FACEVALUE", results
        ),
        f"/iss/history/{FX}/securities.json": paged("history", "BOARDID TRADEDATE SECID SHORTNAME CLOSE", swaps),
        "/iss/engines/stock/zcyc.json": {"params": curve},
        "/iss/securities/SBER/dividends.json": {
            "dividends": table("secid registryclosedate value currencyid", ["SBER", "2026-07-17", 35.5, "RUB"])
        },
        "/iss/securities/OFZ1/bondization.json": {
            "coupons": table("secid startdate coupondate value", ["OFZ1", "2026-03-01", "2026-09-01", 40.64]),
            "amortizations": table("secid amortdate value", ["OFZ1", "2026-09-01", 1000]),
        },
    }
    for code in ("RUSFAR", "RUSFAR1W", "RUSFAR1M", "RUSFAR3M"):
        path = f"/iss/history/engines/stock/markets/index/boards/MMIX/securities/{code}.json"
        server.answers[path] = paged("history", RESULTS, [["MMIX", "2026-03-02", code, 15.1]])


def test_every_source_gives_what_the_listed_assets_need(house, server, fetch):
    for code, kind in (("EUR", "currency"), ("SBER", "share"), ("OFZ1", "bond")):
        house.do("add_asset", code=code, kind=kind)
    house.do("set_standing_rates", asset="USD", rates=[10, 12, 14], limits=[1, 5], band_width=5)
    serve_securities(server)
    fetch("--since", "2026-02-26")
    assert present().published.parameters["USD"].price == Decimal("80.25")
    assert (len(stored("USD")), stored("EUR")) == (3, {"2026-02-28": Decimal("91.5")})
    assert server.queries(RATES) == [{"date_req1": "26/02/2026", "date_req2": "02/03/2026", "VAL_NM_RQ": "R01239"}]
    assert stored("SBER") == {"2026-02-27": Decimal("299.5"), "2026-03-02": 301}
    assert stored("OFZ1") == {"2026-02-26": Decimal("97.5")}
    assert (Security.objects.get(asset="SBER").lot, Asset.objects.filter(code="GAZP").exists()) == (10, False)
    assert (Split.objects.get().ratio, Dividend.objects.get().amount) == (10, Decimal("35.5"))
    assert (CouponPeriod.objects.get().interest, CurveDay.objects.get().date) == (Decimal("40.64"), date(2026, 3, 2))
    assert sorted(RepoIndex.objects.values_list("days", flat=True)) == [1, 7, 30, 90]
    assert TradedRate.objects.get().rate == Decimal("14.6")  # 0.032 × 36500 / 80
    assert_right_and_replayable()


def test_list_new_lists_the_securities_that_are_named(server, fetch):
    serve_securities(server)
    fetch("--list-new", "--asset", "sber", "--source", "shares_now,shares")
    assert list(Security.objects.values_list("asset", flat=True)) == ["SBER"]
    assert server.queries(SBER_DAYS)[0]["from"] == "2025-03-02"  # today's one price is no history
    fetch("--list-new", "--source", "shares_now,bonds_now")
    assert list(Security.objects.values_list("asset", flat=True)) == ["GAZP", "OFZ1", "SBER"]


def test_a_failed_source_loses_nothing_of_the_others_and_is_made_up_later(house, server, fetch):
    house.do("add_asset", code="EUR", kind="currency")
    house.do(
        "import_prices", prices=[{"date": day, "asset": "USD", "price": 79} for day in ("2025-12-01", "2026-02-20")]
    )
    working, server.answers[CANDLES] = server.answers[CANDLES], status(503)
    assert "fx: failed. USD: " in fetch("--source", "fx,bank", fails="fx").err
    assert len(stored("EUR")) == 1
    house.do("import_prices", prices=[{"date": "2026-02-27", "asset": "USD", "price": 79}])
    server.answers[CANDLES], server.asked = working, []
    fetch("--source", "fx,bank")
    assert server.queries(CANDLES)[0]["from"] == "2026-02-20"
    assert server.queries(RATES)[0]["date_req1"] == "01/03/2026"


def test_many_shares_are_fetched_by_day_and_a_failed_day_is_asked_for_again(house, server, fetch):
    codes = [f"S{number}" for number in range(20)]
    Asset.objects.bulk_create(Asset(code=code, kind="share") for code in codes)
    Bookmark.objects.bulk_create(Bookmark(source="shares", code=code, resumes_on="2026-02-25") for code in codes)
    day = paged("history", RESULTS, lambda query: [["TQBR", query["date"], code, 5] for code in [*codes, "X"]], 15)
    server.answers[SHARE_DAYS] = lambda query: b"<html>" if query["date"] == "2026-02-26" else day(query)
    before = JournalEntry.objects.count()
    fetch("--source", "shares", fails="shares")
    assert sorted(stored("S19")) == ["2026-02-25", "2026-02-27", "2026-03-02"]
    assert JournalEntry.objects.count() == before + 1
    server.answers[SHARE_DAYS], server.asked = day, []
    fetch("--source", "shares")
    assert (server.queries(SHARE_DAYS)[0]["date"], len(stored("S19"))) == ("2026-02-26", 4)


def test_an_old_day_that_cannot_be_read_fails_once(server, fetch):
    Bookmark.objects.create(source="swaps", code="USD", resumes_on="2026-02-16")
    server.answers[f"/iss/history/{FX}/securities.json"] = paged(
        "history", RESULTS, lambda query: [["CETS", query["date"], "USDRUB_TOM", "?"]] * (query["date"] == "2026-02-17")
    )
    assert "2026-02-17: Row 1" in fetch("--source", "swaps", fails="swaps").err
    assert "Files: 1," in fetch("--source", "swaps").err


def test_a_server_that_is_down_is_not_asked_about_every_asset(server, fetch):
    Asset.objects.bulk_create(Asset(code=f"S{number}", kind="share") for number in range(9))
    server.answers |= {f"/iss/securities/S{number}/dividends.json": status(500) for number in range(9)}
    assert "given up" in fetch("--source", "dividends", fails="dividends").err
    assert len(server.asked) == 2 * 5


def test_dividends_stand_for_a_week_and_a_bond_with_no_whole_schedule_is_no_failure(house, server, fetch):
    house.do("add_asset", code="SBER", kind="share")
    house.do("add_asset", code="OFZ1", kind="bond")
    serve_securities(server)
    server.answers["/iss/securities/OFZ1/bondization.json"]["amortizations"]["data"] = []
    assert "OFZ1 keeps the coupons that it has" in fetch("--source", "dividends,coupons").err
    for day, requests in (("08", 2), ("09", 3)):
        house.clock(f"2026-03-{day} 10:00")
        fetch("--source", "dividends,coupons")
        assert len(server.asked) == requests


def test_an_asset_keeps_to_its_publisher_unless_the_other_is_named_with_it(server, fetch):
    server.answers[RATES] = b'<ValCurs ID="R01235"/>'
    assert "nothing to fetch" in fetch("--source", "bank").err
    assert "has no price" in fetch("--source", "bank", "--asset", "USD", "--date", "2026-02-28").err
    assert server.queries(RATES) == [{"date_req1": "28/02/2026", "date_req2": "28/02/2026", "VAL_NM_RQ": "R01235"}]


def test_check_prints_and_saves_nothing(fetch):
    before = JournalEntry.objects.count()
    printed = fetch("--check", "--source", "fx").out
    assert printed.split() == ["date,asset,price", "2026-02-26,USD,79.5", "2026-02-27,USD,80", "2026-03-02,USD,80.25"]
    assert (JournalEntry.objects.count(), MarketPrice.objects.count(), Bookmark.objects.count()) == (before, 0, 0)


def test_bad_options_ask_nothing_of_the_server(house, server):
    for options, said in (
        ("--date 02.03.2026", "not a date"),
        ("--since 2026-03-02 --until 2026-03-01", "after its end"),
        ("--until 2026-03-01", "needs --since"),
        ("--date 2026-03-02 --since 2026-03-01", "either"),
        ("--date 2036-03-02", "still to come"),
        ("--source weather", "no source weather"),
        ("--asset LKOH", "does not list LKOH"),
    ):
        with pytest.raises(CommandError, match=said):
            call_command("fetch_prices", *options.split())
    assert not server.asked


def test_it_runs_once_before_the_daily_run_and_only_if_switched_on(house, server, settings, monkeypatch):
    monkeypatch.setattr(fetching.fetch_for_the_run, "apply_async", lambda **_options: fetching.fetch_for_the_run())
    server.answers[f"/iss/history/{FX}/securities.json"] = status(403)
    for minutes, moment, requests in ((0, "18:44", 0), (15, "18:44", 0), (15, "18:45", 3), (15, "18:46", 3)):
        settings.FETCHING = settings.FETCHING._replace(minutes_ahead=minutes)
        house.clock(f"2026-03-02 {moment}")
        fetching.wake_fetching()
        assert len(server.queries(CANDLES)) == requests
    assert len(stored("USD")) == 3
    assert "the server answered 403" in words(house.browser("risk").get("/console/"))


@real
def test_twelve_years_of_the_dollar_in_the_exchanges_own_pages(server, fetch):
    pages = {int(path.stem.rpartition("_")[2]): path.read_bytes() for path in SAMPLES.glob("fx/moex_usd_tom_*.json")}
    server.answers[CANDLES] = lambda query: pages[min(start for start in pages if start >= int(query["start"]))]
    fetch("--source", "fx", "--since", "2014-01-01", "--no-publish")
    rows = [row for page in pages.values() for row in json.loads(page, parse_float=Decimal)["candles"]["data"]]
    assert stored("USD") == {row[6][:10]: row[1] for row in rows}
    assert len(server.asked) == len(pages)


@real
def test_the_banks_own_answers(house, server, fetch):
    for code, kind in (("JPY", "currency"), ("EUR", "currency"), ("PLT", "metal")):
        house.do("add_asset", code=code, kind=kind)
    files = {"R01820": "XML_dynamic_JPY.xml", "R01239": "error.xml"}
    server.answers[RATES] = lambda query: (SAMPLES / "cbr" / files[query["VAL_NM_RQ"]]).read_bytes()
    server.answers[METALS] = (SAMPLES / "cbr/xml_metall.xml").read_bytes()
    assert "EUR: The Bank of Russia answered “Error in parameters”" in fetch("--source", "bank", fails="bank").err
    assert (stored("JPY")["2026-03-03"], stored("PLT")["2026-03-03"]) == (Decimal("0.493436"), Decimal("5870.47"))


@real
def test_the_exchanges_own_snapshot_of_shares(server, fetch):
    server.answers[f"/iss/{SHARES}/securities.json"] = (SAMPLES / "shares/iss_securities.json").read_bytes()
    fetch("--list-new", "--source", "shares_now")
    assert (Security.objects.get(asset="SBER").lot, len(stored("SBER"))) == (10, 1)
