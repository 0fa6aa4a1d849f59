"""The daily run's pages and API."""

import re

from risk.models import DailyRun, Override, Proposal
from tests.api.program import Program, error_of
from tests.daily_run.evenings import SHARE, finish, held, outcomes, proposed, standing, stretch_gama
from tests.web.reading import csv_rows, rows, words

RATES = {"s1": "20", "s2": "25", "s3": "30", "lk1": "1 000", "lk2": "5000"}


def hidden(page, name):
    return re.search(f'name="{name}" value="([^"]*)"', page.text)[1]


def test_a_run_shows_its_changes_and_their_effect_and_a_selection_is_approved(market):
    stretch_gama(market)
    run = finish(market, proposed("USD", rates=["11", "13", "15"]), proposed("SBER", price="330"), held("GAZP"))
    risk, address = market.browser("risk"), f"/console/runs/{run}/"
    assert "Daily run 1. Waiting for approval: 2. Held back: 1." in words(risk.get("/console/"))
    page = risk.get(address)
    assert [row[1:4] for row in rows(page, "waiting")] == [["SBER", "330.00", "+10.00"], ["USD", "80.00", "0.00"]]
    assert rows(page, "effects")[0][4:] == ["78,560.00", "−881,440.00", "−960,000.00", "1", "Goes negative"]
    assert "Import its prices" in rows(page, "held")[0][1]
    file = csv_rows(risk.get(address, {"export": "waiting.csv", "waiting-cause": "negative_limit"}))
    assert [(each["Asset"], each["Waits because"]) for each in file] == [("USD", "A limit would go negative")]
    assert "Approve all" not in words(market.browser("operator").get(address))

    assert "Tick the assets first" in words(risk.post(f"{address}choose/", follow=True))
    review = risk.post(f"{address}choose/", {"asset": ["SBER"]}, follow=True)
    assert "No planned limit goes below zero" in words(review)
    risk.post(f"{address}approve/", {"assets": hidden(review, "assets")})
    risk.post(f"{address}reject/", {"reason": "Not today"})
    assert outcomes(run) == {"SBER": "published", "USD": "rejected", "GAZP": "held"}
    assert "Not today" in words(risk.get(f"/console/runs/proposals/{Proposal.objects.get(asset='USD').pk}/"))


def test_a_held_asset_leads_to_its_data_and_back_for_the_house_alone(market):
    run, risk, data = finish(market, held("GAZP")), market.browser("risk"), "/market-data/assets/GAZP/"
    assert f'href="{data}"' in risk.get(f"/console/runs/proposals/{Proposal.objects.get().pk}/").text
    assert f'href="/console/runs/{run}/"' in risk.get(data).text
    assert "holds this asset back" not in words(market.browser("alfa.administrator").get(data))


def test_the_held_with_parameters_come_first_and_all_are_left_at_once(market):
    run = finish(market, held("GAZP"), held("SBER"), proposed("USD", price="90"))
    risk, address = market.browser("risk"), f"/console/runs/{run}/reject/?held"
    assert [row[0] for row in rows(risk.get(f"/console/runs/{run}/"), "held")] == ["SBER", "GAZP"]
    risk.post(address, {"assets": hidden(risk.get(address), "assets"), "reason": "No trading"})
    assert risk.post(address, {"reason": "Again"}).status_code == 302
    statuses = dict(Proposal.objects.values_list("asset", "status"))
    assert statuses == {"GAZP": "rejected", "SBER": "rejected", "USD": "waiting"}


def test_a_review_that_has_gone_stale_is_refused_and_shown_again(market):
    run, risk = finish(market, proposed("SBER", price="330"), proposed("GAZP")), market.browser("risk")
    address = f"/console/runs/{run}/approve/"
    market.do("publish_risk", asset="SBER", **SHARE)
    refused = risk.post(address, {"assets": ""})
    assert "Newer parameters have been published meanwhile for SBER" in words(refused)
    assert hidden(risk.get(address, {"current": 1}), "assets") == "GAZP"
    risk.post(address, {"assets": "", "as_of": hidden(refused, "as_of")})
    assert standing("SBER").price == 330


def test_an_override_by_its_pages(market):
    finish(market, proposed("SBER", price="330"))
    risk, second, address = market.browser("risk"), market.browser("second"), "/console/runs/overrides/new/?asset=sber"
    assert "No computed asset" in words(risk.get("/console/runs/overrides/new/?asset=RUB"))
    assert "Give both edges" in words(risk.post(address, RATES | {"price": "320", "band_low": "1", "reason": "R"}))
    own = risk.post(address, RATES | {"price": "320,50", "reason": "A thin close"}, follow=True)
    assert "Approve and publish" not in words(own)
    assert "1 override waits" in words(second.get("/console/"))
    page = words(second.get("/console/runs/overrides/1/"))
    assert "Stands now Computed Override Price, RUB (changes) 300.00 330.00 320.50" in page
    assert "You entered this yourself" in words(risk.post("/console/runs/overrides/1/approve/", follow=True))
    assert "In force" in words(second.post("/console/runs/overrides/1/approve/", follow=True))
    assert Override.objects.get().decided_by == "second"


def test_a_run_is_started_and_a_failure_shown(market):
    risk = market.browser("risk")
    page = risk.post("/console/runs/start/", {"date": "2026-03-02", "assets": "SBER, USD"}, follow=True)
    assert "It is being calculated" in words(page)
    market.do("fail_run", run=1, error="ValueError: <b>")
    assert "Daily run 1 has failed" in words(risk.get("/console/"))
    assert "ValueError: &lt;b&gt;" in risk.get("/console/runs/1/").text
    risk.post("/console/runs/1/repeat/")
    assert DailyRun.objects.get(number=2).assets == ["SBER", "USD"]


def test_the_api(market):
    run = finish(market, proposed("USD", price="90"), held("GAZP"))
    risk, member = Program("risk"), Program("alfa.administrator")
    assert [risk.read(f"runs/{run}/")[status] for status in ("waiting", "held", "published")] == [1, 1, 0]
    usd, gazp = risk.rows("proposals/", run=run)
    assert (usd["parameters"]["price"], usd["price_change"], usd["causes"][0]) == ("90", "12.5000", "price")
    assert (gazp["parameters"], gazp["held_because"]["code"]) == (None, "no_price")
    effect = risk.read(f"runs/{run}/effect/", assets="USD")
    assert (effect["accounts"][0]["limit_after"], effect["outdated"]) == ("26200000.00", [])  # 200,000 × 81 more
    assert error_of(member.get(f"runs/{run}/effect/")) == (404, "not_found")
    assert error_of(risk.post(f"runs/{run}/approve/", {"assets": []})) == (400, "malformed")
    assert risk.do(f"runs/{run}/approve/", {"as_of": effect["as_of"]})["published"] == 1
