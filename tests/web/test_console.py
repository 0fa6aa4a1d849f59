"""The operator's pages: the checklist of a new market, price uploads and sessions."""

import re
from decimal import Decimal
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from clearing.models import Session
from clearing.queries.market import present
from clearing.queries.timetable import next_slot
from clearing.tasks.sessions import run_inline
from portal.timetable import catch_up_inline
from risk.models import MarketPrice
from tests.house import USD, House, moscow
from tests.web.reading import press, rows, words

DAILY_RATES = """<?xml version="1.0" encoding="windows-1251"?><ValCurs Date="27.02.2026" name="Foreign Currency Market">
<Valute><CharCode>CNY</CharCode><Nominal>10</Nominal><Name>Юань</Name><Value>112,5000</Value></Valute>
<Valute><CharCode>AUD</CharCode><Nominal>1</Nominal><Name>Доллар</Name><Value>54,1000</Value></Valute>
</ValCurs>""".encode("cp1251")


@pytest.fixture
def operator(database):
    """The first operator of a real market."""
    call_command("open_market")
    return House().browser("operator")


def upload(browser, content):
    return browser.post("/console/prices/", {"file": SimpleUploadedFile("rates.xml", content), "publish": "on"})


def confirm(browser, preview):
    sealed = unescape(re.search(r'name="sealed" value="(.*?)"', preview.content.decode())[1])
    return browser.post("/console/prices/import/", {"sealed": sealed}, follow=True)


def steps_done(browser):
    return browser.get("/console/").content.count(b'<li class="done">')


def test_the_checklist_follows_a_new_market(operator):
    assert steps_done(operator) == 0
    press(operator, "/console/usual-market/", "/console/")
    assert steps_done(operator) == 4
    confirm(operator, upload(operator, DAILY_RATES))
    house = House()
    for member in ("ONE", "TWO"):
        house.do("add_member", code=member, category="B")
        house.open_account(f"{member}-1", member=member)
        house.do("deposit", account=f"{member}-1", asset="RUB", amount=1_000_000)
        house.do("add_login", username=f"{member.lower()}.dealer", member=member, roles=["dealer"])
    assert steps_done(operator) == 9


def test_prices_are_saved_only_when_the_preview_is_confirmed(operator):
    press(operator, "/console/usual-market/", "/console/")
    preview = upload(operator, DAILY_RATES)
    assert [row[:4] for row in rows(preview, "plans")] == [["CNY", "1", "2026-02-27", "11.2500"]]
    assert "left out: AUD" in words(preview)
    assert not MarketPrice.objects.exists()
    assert "Central rates published: CNY." in words(confirm(operator, preview))
    assert present().published.risk("CNY").band == (Decimal("10.6875"), Decimal("11.8125"))  # ± 5 per cent


def test_a_bad_file_and_a_forged_preview_save_nothing(operator):
    press(operator, "/console/usual-market/", "/console/")
    assert "“сто”" in words(upload(operator, DAILY_RATES.replace(b"112,5000", "сто".encode("cp1251"))))
    assert "Upload the file again" in words(operator.post("/console/prices/import/", {"sealed": "x"}, follow=True))
    assert not MarketPrice.objects.exists()


def test_a_file_of_unlisted_assets_says_what_to_do(operator):
    assert "The house lists none of this file's assets" in words(upload(operator, DAILY_RATES))


def test_only_operations_begins_a_session(house):
    for login, count in (("risk", 0), ("operator", 1)):
        press(house.browser(login), "/console/sessions/begin/", "/console/sessions/", kind="netting")
        assert Session.objects.count() == count


def test_the_console_warns_of_stale_rates_and_a_stopped_timetable(house):
    house.clock("2026-03-10 10:00")
    shown = words(house.browser("operator").get("/console/"))
    assert "Stale central rates: USD (2026-03-02)." in shown
    assert "A session has not begun on time." in shown


def test_the_operator_runs_a_session_and_sees_its_totals(house):
    house.trade("A1T", "B1T", 10, instrument="USDRUB_TOD")
    operator = house.browser("operator")
    assert "Running: 0 of 3" in words(operator.post("/console/sessions/begin/", {"kind": "netting"}, follow=True))
    run_inline(number := Session.objects.first().number)
    assert rows(operator.get(f"/sessions/{number}/"), "totals") == [
        ["RUB", "801,025.00", "800,975.00", "+50.00"],
        ["USD", "10,000.00", "10,000.00", ""],
    ]


def test_a_negative_limit_stays_on_the_console_for_as_long_as_it_is_negative(house):
    house.trade("G1T", "B1T", 900, "80")
    house.do("publish_risk", **USD | {"price": "70", "band": ["66", "74"]})
    house.clock("2026-03-03 18:00")
    operator = house.browser("operator")
    # 10,000,000 − 72,000,000 − 1,080 + 900,000 × 70 × 0.9
    assert "The planned limit of G1 is −5,301,080.00 RUB." in words(operator.get("/console/"))
    house.do("deposit", account="G1", asset="RUB", amount=5_301_080)
    assert "The planned limit of G1" not in words(operator.get("/console/"))


def test_a_price_dated_years_ahead_is_not_published_and_holds_nothing_back(operator):
    press(operator, "/console/usual-market/", "/console/")
    mistaken = upload(operator, DAILY_RATES.replace(b"27.02.2026", b"27.02.2092"))
    assert "it is dated after the next Settlement Day" in words(mistaken)
    assert "Central rates published: none." in words(confirm(operator, mistaken))
    assert "Central rates published: CNY." in words(confirm(operator, upload(operator, DAILY_RATES)))


def test_a_session_moved_into_the_past_is_not_run(house):
    house.clock("2026-03-02 20:30")
    catch_up_inline()
    house.do("configure_market", house_name="Novate", netting_at="20:10", settlement_at="20:20")
    assert next_slot(present()).at == moscow("2026-03-02 23:50")
