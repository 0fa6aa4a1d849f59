"""The quarter's figures for the public: what they come to, who gets them, and that they name no one."""

import csv
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
from django.db import DatabaseError
from django.test import Client
from openpyxl import load_workbook
from pydantic import ValidationError

from clearing import reactions
from reports.definitions.disclosure_items import SECTIONS
from reports.models import Disclosure, DisclosureWork
from reports.tasks import disclosures as tasks
from tests.api.program import Program, error_of
from tests.day.eventful import FUTURE, advance, publish
from tests.languages.reading import english_in, typed_by_people
from tests.path.audits import assert_right_and_replayable
from tests.reports.reading import pages_of
from tests.walks.disclosures import prepared
from tests.web.reading import content, press

OWN = {"ALFA": "A1", "BETA": "B1", "GAMA": "G1"}


def figures(house, quarter="2026-Q1"):
    found = Disclosure.objects.get(number=prepared(house, quarter)).figures
    return {code: each and Decimal(each) for code, each in found.items()}


def fund_the_house(house):
    house.do("set_fund_terms", least_contribution=1, stress_threshold=500_000, days_to_pay=5, days_to_replenish=1)
    for (member, account), amount in zip(OWN.items(), (1_000_000, 2_000_000, 3_000_000), strict=True):
        house.do("set_contribution", member=member, amount=amount)
        house.do("pay_into_fund", account=account, amount=amount)
    house.do("add_capital", kind="dedicated_capital", amount=500_000)
    house.do("add_capital", kind="additional_capital", amount=250_000)


def test_a_quarter_is_read_as_it_ended_whatever_came_after(house):
    fund_the_house(house)
    publish(house, 80)
    house.trade("A1T", "B1T", 10, "80")
    house.trade("G1T", "B1T", 5, "80")
    house.clock("2026-04-01 10:00")
    publish(house, 100)
    house.trade("A1T", "G1T", 7, "100")
    house.do("deposit", account="A1", asset="RUB", amount=999)
    house.do("add_capital", kind="dedicated_capital", amount=999)

    found = figures(house)
    assert found["resources.fund"] == 6_000_000
    assert found["resources.total"] == 6_750_000  # 500,000 + 6,000,000 + 250,000
    assert found["collateral.total"] == 40_000_000  # 30,000,000 − 6,000,000 + 200,000 × 80
    # The dollars are BETA's alone, and the roubles would give them away.
    assert (found["collateral.currencies"], found["collateral.roubles"]) == (None, None)
    # 10,000 + 5,000 + (200,000 − 15,000) dollars, each at a risk of 80 × 10%.
    assert (found["risk.total"], found["risk.own"], found["risk.clients"]) == (1_600_000, 1_600_000, 0)
    assert (found["trades.count"], found["trades.value"], found["trades.spot"]) == (2, 1_200_000, 1_200_000)
    assert (found["members.clearing"], found["members.general"], found["members.trading"]) == (3, 1, 1)
    assert found["concentration.fund"] is None
    assert "stress.two_peak" not in found
    assert found.keys() <= {item.code for items in SECTIONS.values() for item in items}

    following = figures(house, "2026-Q2")
    assert (following["trades.count"], following["trades.value"]) == (1, None)  # of two members
    assert following["resources.dedicated"] == 500_999
    assert_right_and_replayable()


def test_margin_and_settlement_are_summed_by_day(house):
    publish(house, 80)
    house.do("add_instrument", code="USD_0313", expires="2026-03-13", **FUTURE | {"fee": 0, "fee_min": 0})
    house.do("add_member", code="DELT", category="B", name="Delta")
    for code, member, held in (("A5", "ALFA", 90_000), ("G5", "GAMA", 180_000), ("D5", "DELT", 270_000)):
        house.open_account(code, member=member)
        house.do("deposit", account=code, asset="RUB", amount=held)
        house.trade(f"{code}T", "B1T", held // 9000, "80", "USD_0313")
    house.clock("2026-03-03 06:00")
    publish(house, 76)
    advance(house, "2026-03-03 10:00")
    house.do("deposit", account="A5", asset="RUB", amount=100_000)
    advance(house, "2026-03-03 20:30")

    found = figures(house)
    # 10, 20 and 30 thousand dollars lost 4 each, and were paid for that evening.
    assert (found["variation.mean"], found["variation.peak"], found["payments.peak"]) == (240_000,) * 3
    # For each dollar an account held 9, lost 4 and risks 7.6: it lacks 2.6. Only ALFA met its call.
    assert [found[f"calls.{each}"] for each in ("count", "missed", "total", "largest")] == [3, 2, 156_000, 78_000]
    assert (found["trades.future"], found["payments.short"]) == (4_800_000, 0)


def test_only_an_ended_quarter_is_published_and_a_later_one_replaces_it(house):
    def refusal(verb, by="risk", **terms):
        return house.ask(verb, by, **terms).refusal.code

    assert refusal("prepare_disclosure", quarter="2025-Q4") == refusal("prepare_disclosure", quarter="2026-Q2")
    assert refusal("prepare_disclosure", quarter="2026-Q2") == "bad_terms"
    assert refusal("prepare_disclosure", "operator", quarter="2026-Q1") == "not_admitted"
    with pytest.raises(ValidationError):
        house.ask("prepare_disclosure", quarter="2026-Q5")
    early = prepared(house)
    house.clock("2026-04-01 00:00")
    assert refusal("publish_disclosure", disclosure=early) == "not_open"

    first, second, third = (prepared(house) for _ in range(3))
    stranger, risk = Client(), house.browser("risk")
    assert stranger.get(f"/public/disclosures/{second}/").status_code == 404
    assert "None has been published" in stranger.get("/public/disclosures/").text
    press(risk, f"/disclosures/{second}/publish/")
    assert content(stranger.get(f"/public/disclosures/{second}/?format=csv&language=ru")) == b"csv"
    assert stranger.get(f"/public/disclosures/{second}/?format=%00").status_code == 404
    assert refusal("publish_disclosure", disclosure=first) == refusal("publish_disclosure", disclosure=second)
    Program("risk").do(f"disclosures/{third}/publish/", {})
    assert [each.status for each in Disclosure.objects.all()] == ["published", "replaced", "ready", "provisional"]
    assert "Replaced" in stranger.get("/public/disclosures/").text
    with pytest.raises(DatabaseError):
        Disclosure.objects.update(figures={})


def test_a_failure_is_shown_and_the_figures_are_worked_out_once(house, monkeypatch):
    with reactions.offline(), monkeypatch.context() as broken:
        number = house.do("prepare_disclosure", quarter="2026-Q1")["disclosure"]
        assert house.ask("prepare_disclosure", quarter="2026-Q1").refusal.code == "in_use"
        broken.setattr(tasks.renderers, "write", lambda *_: 1 / 0)
        tasks.make_disclosure(number)
    assert "ZeroDivisionError" in house.browser("risk").get(f"/disclosures/{number}/").text
    program = Program("risk")
    assert error_of(program.get(f"disclosures/{number}/file/"))[1] == "not_ready"
    assert error_of(Program("alfa.viewer").get(f"disclosures/{number}/file/"))[1] == "not_found"

    house.do("deposit", account="A1", asset="RUB", amount=1)
    DisclosureWork.objects.update(left_until=None)
    with reactions.offline():
        tasks.make_disclosure(number)
    assert program.read(f"disclosures/{number}/")["figures"]["collateral.total"] == "46000000.00"

    def file(type, language="en"):
        return content(program.get(f"disclosures/{number}/file/?type={type}&language={language}"))

    rows = {row["Code"]: row for row in csv.DictReader(StringIO(file("csv").decode("utf-8-sig")))}
    assert (rows["collateral.total"]["Value"], rows["collateral.total"]["Provisional"]) == ("46000000.00", "Y")
    assert (rows["risk.total"]["Remark"], rows["stress.two_peak"]["Remark"]) == ("withheld", "no_data")
    assert file("csv", "ru") == file("csv")
    cells = [cell for sheet in load_workbook(BytesIO(file("xlsx"))) for row in sheet.values for cell in row]
    assert 46_000_000 in cells
    printed = " ".join(line for page in pages_of(file("pdf")) for line in page)
    assert "Collateral held for members 46,000,000.00 RUB" in printed
    assert "not for publication" in printed
    assert not [member for member in OWN if member in f"{printed} {cells} {rows}".upper()]
    assert [english_in(page, typed_by_people()) for page in pages_of(file("pdf", "ru"))] == [{}] * 3
