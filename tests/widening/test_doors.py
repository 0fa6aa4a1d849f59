"""Widening, and an asset's parameters, as members and the risk staff meet them."""

import re
from datetime import date
from decimal import Decimal

from clearing.models import Order
from clearing.queries.audit import first_difference
from clearing.queries.market import present
from portal.live.events import events_after
from risk.models.widenings import BandAlert, Widening
from risk.queries.assessments import assess
from tests.api.program import Program, error_of
from tests.day.eventful import advance
from tests.house import MONDAY, USD
from tests.reports.reading import columns
from tests.walks import MARKUP
from tests.walks.widenings import UP, make
from tests.web.reading import csv_rows, rows, words

WIDEN = "/market/assets/USD/widen/"


def overstretch(house):
    """GAMA sells 200,000 USD for today and offers 1,000,000 more: at 12.2 % that risk passes its 10,000,000 RUB."""
    house.trade("B1T", "G1T", 200, "80", instrument="USDRUB_TOD")
    return house.offer("G1T", "sell", 900, "80", instrument="USDRUB_TOD")


def test_the_preview_is_what_then_happens(house):
    offer, risk = overstretch(house), Program("risk")
    before = house.standing("G1").limit
    preview = risk.read("widenings/preview/", asset="USD", side="up")
    gama = next(each for each in preview["limits"] if each["account"] == "G1")
    assert (preview["risk_after"], gama["cancelled"]) == ("12.2", 1)
    assert Decimal(gama["limit_after"]) == before - 200_000 * Decimal("1.76")

    made = risk.do("widenings/", UP | {"after": preview["after"]})
    assert (made["warned"], made["cancelled"], Order.objects.get(number=offer).reason) == (["G1"], 1, "limit")
    assert house.standing("G1").limit == Decimal(gama["limit_after"])
    assert error_of(risk.post("widenings/", UP | {"after": preview["after"]}))[1] == "not_open"
    assert first_difference() is None


def test_the_api_gives_the_rates_that_apply(house):
    for _ in range(2):
        house.do("widen", **UP)
    member = Program("alfa.viewer")
    [standing] = member.rows("parameters/")
    assert (standing["origin"], standing["s1"], standing["widened_up"]) == ("widened", "10", "4.4")
    first = standing["ranges"][0]
    assert (first["rate_down"], first["rate_up"], Decimal(first["high"])) == ("10", "14.4", Decimal("91.52"))
    assert [each["ranges"][0]["rate_up"] for each in member.rows("parameters/history/")] == ["10", "12.2", "14.4"]
    assert len(member.rows("parameters/history/", origin="widened")) == 2
    assert [each["risk_after"] for each in member.rows("widenings/")] == ["12.2", "14.4"]
    assert error_of(member.get("widenings/preview/", asset="USD", side="up")) == (403, "not_admitted")


def test_bad_input_names_its_cause_and_changes_nothing(house):
    house.do("add_asset", code="EUR", kind="currency")
    for change, cause in (
        ({"asset": "EUR"}, "EUR has no risk parameters"),
        ({"asset": "RUB"}, "RUB has no risk parameters"),
        ({"term": 7}, "no key term of 7 days"),
        ({"side": "both"}, "side"),
        ({"reason": " "}, "reason"),
    ):
        answer = Program("risk").post("widenings/", UP | change)
        assert (answer.status_code // 100, cause in answer.text) == (4, True), change
    assert not Widening.objects.exists()


def test_members_are_told_and_their_screens_follow(house):
    house.do("widen", **UP | {"reason": MARKUP + " {asset}"})
    [notice] = Program("trad.viewer").rows("notices/")
    assert notice["subject"] == "USD: the upper bound of the price band is widened"
    assert "was 84.00 and is now 85.76 RUB. On that side S1 is now 12.20%" in notice["text"]
    assert notice["text"].endswith(MARKUP + " {asset}")
    caller = present().reference.callers(["alfa.viewer"])["alfa.viewer"]
    assert events_after(caller, "market", 0, 1000)[-1].changes == [{"kind": "market", "id": "widen"}]
    assert MARKUP not in house.browser("alfa.viewer").get("/market/widenings/").text


def test_the_risk_staff_widen_from_the_page_once(house):
    overstretch(house)
    browser = house.browser("risk")
    page = browser.get(WIDEN, {"side": "up"})
    assert "84.0000 → 85.7600" in words(page)
    assert "Planned limits that would be below zero: 1. Open offers that would be cancelled: 1." in words(page)
    assert "It would take no planned limit below zero" in words(browser.get(WIDEN, {"side": "down"}))
    seen = {"after": re.search(r'name="after" value="(\d+)"', page.text)[1], "side": "up", "term": ""}
    assert "required" in words(browser.post(WIDEN, seen))

    done = browser.post(WIDEN, seen | {"reason": "Bids"}, follow=True)
    assert "Negative planned limits: G1. Offers cancelled: 1." in words(done)
    late = browser.post(WIDEN, seen | {"reason": "A colleague's"})
    assert "have changed meanwhile" in words(late)
    assert f'name="after" value="{Widening.objects.get().journal}"' in late.text
    assert house.browser("operator").get(WIDEN).status_code == 403


def test_an_alert_is_on_the_console_until_it_is_dismissed(house):
    make(house)
    browser = house.browser("risk")
    assert "Best prices stay near a bound of USD" in words(browser.get("/console/"))
    [alert] = rows(browser.get("/market/widenings/"), "alerts")
    assert alert[:6] == ["USD", "Price band", "Upper", "84.00", "83.868", "ALFA Thin"]
    assert "ALFA" not in words(house.browser("gama.viewer").get("/market/widenings/"))
    browser.post("/market/assets/USD/dismiss/", {"side": "up", "term": "", "reason": "Ten lots"})
    assert BandAlert.objects.filter(status="dismissed").values_list("login", "reason").get() == ("risk", "Ten lots")
    assert "Best prices stay" not in words(browser.get("/console/"))


def test_an_assets_page_has_what_stands_and_its_history(house):
    house.clock("2026-05-04 10:00")
    house.do("publish_risk", **USD | {"price": "90", "band": ["85", "95"]})
    house.do("widen", **UP)
    browser = house.browser("trad.viewer")
    page = browser.get("/market/assets/USD/")
    assert "S1 ≤ 1,000,000 LK1 10 12.2 81.0000 100.9800" in words(page)
    assert rows(page, "terms") == [["1", "14.60", "3.65", "3.65", "10.95", "18.25"]]
    assert [(each[1], each[6]) for each in rows(page, "versions")] == [
        ("Widening", "−10 +12.2"),
        ("Typed in", "10"),
        ("Typed in", "10"),
    ]
    # March's range reached down to 72, and a month's chart leaves it out.
    lowest = [
        re.search(r'text-anchor="end">(\d+)', each.text)[1]
        for each in (page, browser.get("/market/assets/USD/?period=month"))
    ]
    assert int(lowest[0]) <= 72 < int(lowest[1])
    assert browser.get("/market/assets/USD/?period=never").status_code == 200
    assert "measure of the others" in words(browser.get("/market/assets/RUB/"))
    assert browser.get("/market/assets/NONE/").status_code == 404
    assert browser.get("/search/", {"q": "usd"}).url == "/market/assets/USD/"


def test_the_market_is_filtered_by_kind_and_code(house):
    house.do("add_asset", code="GLD", kind="metal", name="Gold")
    house.do("publish_risk", **USD | {"asset": "GLD"})
    house.do("widen", **UP)
    browser = house.browser("alfa.viewer")
    for query, found in (({}, ["GLD", "USD"]), ({"rates-kind": "metal"}, ["GLD"]), ({"rates-q": "doll"}, ["USD"])):
        assert [row[0] for row in rows(browser.get("/market/", query), "rates")] == found
    usd = csv_rows(browser.get("/market/", {"export": "rates.csv"}))[1]
    assert (usd["S1, %"], usd["Widened up, points"]) == ("10", "2.2")


def test_a_limit_is_explained_before_and_after(house):
    house.clock(f"{MONDAY} 11:00")
    house.do("widen", **UP | {"side": "down"})
    house.clock(f"{MONDAY} 12:00")
    browser = house.browser("beta.viewer")
    [step] = [row for row in rows(browser.get("/limit/B1/changes/"), "steps") if "Risk ranges widened" in row]
    assert "−352,000.00" in step  # 200,000 USD × 1.76
    past, now = (browser.get("/limit/B1/", query) for query in ({"at": f"{MONDAY}T10:30"}, {}))
    assert (rows(past, "rates")[0][3], rows(now, "rates")[0][3]) == ("10", "−12.2 +10")


def test_a_fixing_is_checked_against_its_own_side(house):
    house.do("widen", **UP)
    fix = {"asset": "USD", "benchmark": "fix"}
    assert house.ask("enter_rate", price="71", **fix).refusal.code == "price_band"
    assert house.ask("enter_rate", price="89", **fix).refusal is None


def test_admins_form_starts_from_before_the_widening(house):
    house.do("widen", **UP)
    page = house.browser("risk").get("/admin/clearing/parameterset/add/", {"asset": "USD"})
    assert page.context["form"].initial["band_high"] == 84
    assert "ends the widening" in words(page)


def test_members_see_the_workings_of_what_is_published_and_of_nothing_else(house):
    house.do("add_asset", code="SBER", kind="share", decimals=0)
    house.do("import_prices", prices=[{"date": MONDAY, "asset": "SBER", "price": "300"}])
    run = house.do("start_run", "risk", date=MONDAY)["run"]
    house.do("finish_run", run=run, assessments=[each.model_dump() for each in assess(date.fromisoformat(MONDAY))])
    member = Program("alfa.viewer")
    assert member.read("parameters/assets/SBER/workings/")["rows"] == []

    house.do("approve_proposals", "risk", run=run)
    house.do("widen", **UP | {"asset": "SBER"})
    shown = member.read("parameters/assets/SBER/workings/")["rows"]
    assert {"RM 7.1", "RM 12.2", "RM 22.1"} <= {each["clause"] for each in shown}
    page = house.browser("alfa.viewer").get("/market/assets/SBER/")
    assert rows(page, "workings") == [list(each.values()) for each in shown]


def test_the_morning_report_has_the_ranges_that_apply(house):
    house.do("widen", **UP)
    advance(house, "2026-03-03 07:00")
    fields = ("S1", "WidenedUp", "LowRange1", "HighRange1")
    assert columns("ALFA", "CCX44", *fields) == [("10.00", "2.20", "72.0000", "89.7600")]


def test_the_chart_has_the_closes_from_before_the_first_publication_and_a_widening_on_its_day(house):
    house.do("import_prices", prices=[{"date": "2026-01-15", "asset": "USD", "price": "51"}], publish=False)
    house.clock("2026-03-04 10:00")
    house.do("widen", **UP)
    chart = house.browser("alfa.viewer").get("/market/assets/USD/").context["price_chart"]
    assert "Closing price" in chart
    assert int(re.search(r'text-anchor="end">(\d+)', chart)[1]) <= 51
    assert re.search(r"<title>[^<]*2026-03-04[^<]*89\.76", chart)
