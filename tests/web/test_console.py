"""The operator's pages: the checklist of a new market, price uploads and sessions."""

import re
from decimal import Decimal
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from clearing.models import Session
from clearing.queries.market import present
from risk.models import MarketPrice
from tests.house import House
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
    assert "The session of 2 Mar, 19:00 has not begun." in shown
