"""The pages of static parameters, and a table of them."""

import io
import os
import re
from decimal import Decimal
from html import unescape
from pathlib import Path

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from risk.models import StaticVersion
from risk.models.static_wording import GROUPS
from risk.price_files.static_parameters import read_static_parameters
from risk.price_files.tables.errors import FileError
from risk.queries.static_parameters import static_parameters
from risk.rules.static_parameters import StaticParameters
from tests.house import USD
from tests.web.reading import rows, words

SBER = "/static-parameters/assets/SBER/"


@pytest.fixture
def risk(house):
    for code in ("SBER", "GAZP"):
        house.do("add_asset", code=code, kind="share")
    return house.browser("risk")


def filled(response):
    """What a browser would send of the page's form, untouched."""
    form = response.context["form"]
    return {field.name: "" if field.value() is None else field.value() for field in form}


def upload(browser, text):
    return browser.post("/static-parameters/table/", {"file": SimpleUploadedFile("limits.csv", text.encode())})


def confirm(browser, preview):
    sealed = unescape(re.search(r'name="sealed" value="([^"]*)"', preview.content.decode())[1])
    return browser.post("/static-parameters/table/confirm/", {"sealed": sealed}, follow=True)


def test_every_parameter_is_worded_in_one_group():
    assert sorted(name for group in GROUPS for name in group.parameters) == sorted(StaticParameters.model_fields)


def test_a_sheet_says_where_each_value_comes_from(house, risk):
    house.do("set_static_parameters", kind="share", values={"q": "3.5", "h": "1"})
    house.do("set_static_parameters", asset="SBER", values={"h": "0.25"})
    page = words(risk.get(SBER))
    assert "standard deviations. 3.5 Set for the kind" in page
    assert "one at a time. 0.25 Set for the asset" in page
    assert "after its last change. 5 Default" in page
    assert "Z-spread" not in page


def test_only_what_was_edited_is_sent(house, risk):
    house.do("set_static_parameters", asset="SBER", values={"h": "0.125", "n": 2, "liq": "1", "is_ewma": False})
    form = filled(risk.get(SBER))
    house.do("set_static_parameters", asset="SBER", values={"n": 9, "q": "4"})  # a colleague, meanwhile
    page = risk.post(SBER, form | {"liq": "", "s1_min": "3,5", "reason": "Review"}, follow=True)
    assert StaticVersion.objects.first().values == {"h": "0.125", "n": 9, "q": "4", "s1_min": "3.5", "is_ewma": False}
    assert rows(page, "versions")[0][1:] == ["risk", "s1_min 3 → 3.5 liq 1 → inherited", "Review"]
    assert "Nothing was changed" in words(risk.post(SBER, filled(page), follow=True))


def test_a_mistake_is_shown_with_the_input_kept(risk):
    page = risk.post(SBER, {"a_up": "2", "q": "4"})
    assert "Weight of a large change : Give 1 or less." in words(page)
    assert filled(page)["q"] == "4"
    assert "0 ≤ LK1 ≤ LK2" in words(risk.post("/static-parameters/kinds/share/", {"lk1": "10", "lk2": "5"}))
    assert not StaticVersion.objects.exists()


def test_operations_read_and_do_not_set(house, risk):
    operator = house.browser("operator")
    assert operator.get(SBER).status_code == 200
    assert operator.post(SBER, {"q": "4"}).status_code == 403
    assert [risk.get(f"/static-parameters/{each}/").status_code for each in ("assets/RUB", "kinds/fish")] == [404, 404]


def test_a_currency_joins_the_daily_run_with_its_standing_limits_and_carry(house, risk):
    house.do("set_standing_rates", asset="USD", rates=USD["rates"], limits=[7, 35], band_width=5, carry=USD["carry"])
    address = "/static-parameters/assets/USD/?switch"
    form = filled(risk.get(address))
    assert not static_parameters()["USD"].is_computed
    risk.post(address, form)
    held = static_parameters()["USD"]
    assert (held.is_computed, held.lk1, held.lk2) == (True, 7, 35)
    assert (held.carry_rate, held.carry_delta) == (Decimal("14.6"), Decimal("3.65"))


def test_a_table_is_previewed_then_set(house, risk):
    house.do("set_static_parameters", asset="GAZP", values={"q": "4", "lk2": "50"})
    preview = upload(risk, "Тикер;S1, %;LK1 (units);lk2;Note\nSBER;3,5%;1 000;5 000;x\ngazp;;;50;\nLKOH;4;1;2;\n")
    assert rows(preview, "plans") == [["SBER", "s1_min 3 → 3.5 lk1 0 → 1,000 lk2 0 → 5,000"]]
    for said in ("So already: 1", "left out: LKOH", "not read: Note"):
        assert said in words(preview)
    assert static_parameters()["SBER"].lk1 == 0
    listed = rows(confirm(risk, preview), "assets")
    assert ["SBER", "", "From the daily run", "3.5", "4", "5", "1,000", "5,000", "3"] in listed
    assert StaticVersion.objects.first().reason == "limits.csv"


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("asset,lk1,lk2\nGAZP,1,2\nSBER,9,5\n", "Row 3, SBER. The concentration limits must be in order"),
        ("asset,s3_min\nSBER,170\n", "Row 2, SBER. s3_min: give 100 or less."),
        ("asset,n\nSBER,2.5\n", "Row 2, SBER. n: give a whole number."),
        ("asset,q\nSBER,3\nSBER,4\n", "Rows 2 and 3 give SBER different values."),
        ("asset,is_ewma\nSBER,perhaps\n", "“perhaps” is neither yes nor no"),
        ("asset,q\n,3\n", "Row 2 names no asset"),
        ("asset,price\nSBER,300\n", "No static parameters were found"),
    ],
)
def test_a_bad_table_is_refused_by_its_row(risk, table, said):
    page = upload(risk, table)
    assert said in words(page)
    assert "sealed" not in page.content.decode()


def test_rates_that_look_like_fractions_are_warned_of(risk):
    assert "write 17" in words(upload(risk, "asset,s1\nSBER,0.17\n"))


def test_a_workbook_gives_switches_and_words_too():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Limits"], ["SECID", "is_ewma", "key_terms", "n"], ["SBER", False, "1 7", 3], ["GAZP", "да"]):
        book.active.append(row)
    book.save(file)
    assert read_static_parameters(file.getvalue()).assets == {
        "SBER": (3, {"n": 3, "is_ewma": False, "key_terms": "1 7"}),
        "GAZP": (4, {"is_ewma": True}),
    }
    with pytest.raises(FileError, match="empty"):
        read_static_parameters(b"")


@pytest.mark.skipif(not os.environ.get("NOVATE_PRICE_SAMPLES"), reason="NOVATE_PRICE_SAMPLES names no real files")
def test_a_clearing_houses_published_table(risk):
    file = Path(os.environ["NOVATE_PRICE_SAMPLES"], "rates/ncc_securities_2026-11-10.csv")
    confirm(risk, upload(risk, file.read_text()))
    held = static_parameters()["SBER"]
    assert (held.s1_min, held.s2_min, held.s3_min, held.lk1, held.lk2) == (17, 23, 30, 4_732_981, 23_664_905)
