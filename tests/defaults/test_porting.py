"""Porting a segregated client from DELT to GAMA (CR 20)."""

import pytest

from clearing.models import Contract, Order, Porting, SettlementAccount
from clearing.queries.audit import first_difference
from tests.api.program import Program, error_of
from tests.day.eventful import advance, publish
from tests.defaults.failing import MILLION, code_of, declare, see_through
from tests.path.audits import assert_right_and_replayable
from tests.web.reading import press, rows, words


@pytest.fixture
def porting(market):
    """The client has 1,000,000 RUB and 500 dollars on DS, and on DS2 under it has bought 100 futures at 80."""
    market.do("add_client", member="DELT", code="OAK", name="Oak Mills", tax_number="7701")
    market.open_account("DS", member="DELT", purpose="segregated", client="OAK")
    market.open_account("DS2", parent="DS", control_limit=False)
    market.do("deposit", account="DS", asset="RUB", amount=MILLION)
    market.do("deposit", account="DS", asset="USD", amount=500)
    market.offer("DS2T", "buy", 100, "80", "FUTURE", client="OAK")
    market.offer("B1T", "sell", 100, "80", "FUTURE")
    market.open_account("GC", member="GAMA", purpose="clients")
    terms = {"client": "OAK", "recipient": "GAMA", "reference": "Letter 7"}
    return market.do("apply_for_porting", "delt.administrator", **terms)["porting"]


def consent(house, porting, account="GC", by="gama.administrator"):
    return house.ask("consent_to_porting", by, porting=porting, account=account)


def test_everything_moves_in_one_step_and_goes_on_with_the_recipient(market, porting):
    offer = market.offer("DST", "sell", 1, "81", "SPOT", client="OAK")
    balances = dict(market.standing("DS").account.portfolio.balances)
    assert code_of(market.ask("execute_porting", porting=porting)) == "not_open"
    consent(market, porting).or_raise()
    assert market.do("execute_porting", "operator", porting=porting) == {"contracts": 1}

    assert market.standing("GC").account.portfolio.balances == balances
    assert market.standing("DS").account.portfolio.balances == {}
    assert Order.objects.get(number=offer).reason == "ported"
    record = SettlementAccount.objects.get(parent="GC")
    assert (record.client.member_id, record.client.tax_number) == ("GAMA", "7701")
    assert Contract.objects.get(side="buy").account_id == record.code
    assert set(SettlementAccount.objects.filter(is_closed=True).values_list("code", flat=True)) == {"DS", "DS2"}

    advance(market, "2026-03-03 06:00")
    publish(market, 82)
    advance(market, "2026-03-03 06:30")
    market.do("set_calendar", asset="USD", closed=["2026-03-06"])
    advance(market, "2026-03-03 20:00")
    assert (market.held("GC"), market.held(record.code)) == (MILLION + 200_000, 200_000)
    assert [day.day for day in market.standing("GC").account.portfolio.net()] == [9]
    assert_right_and_replayable()


def test_the_recipients_limit_is_checked_at_the_step_and_a_refusal_moves_nothing(market, porting):
    consent(market, porting).or_raise()
    publish(market, 75)
    # 1,000,000 − 100,000 × 5 + 500 × 75 − 10 per cent of 100,500 × 75.
    refusal = market.ask("execute_porting", porting=porting).refusal
    assert (refusal.code, refusal.account, refusal.figures["missing"]) == ("limit", "GC", 216_250)
    assert (market.held("DS"), market.held("GC")) == (MILLION, 0)
    assert "216,250.00" in words(market.browser("operator").get(f"/portings/{porting}/"))
    market.do("deposit", account="GC", asset="RUB", amount=216_250)
    market.do("execute_porting", porting=porting)
    assert market.standing("GC").limit == 0
    assert first_difference() is None


def test_only_the_recipient_consents_and_never_to_an_own_or_another_clients_account(market, porting):
    market.do("add_client", member="GAMA", code="ELM", tax_number="7702")
    market.open_account("GS", member="GAMA", purpose="segregated", client="ELM")
    assert code_of(consent(market, porting, by="delt.administrator")) == "not_admitted"
    assert code_of(consent(market, porting, by="beta.administrator")) == "not_found"
    assert [code_of(consent(market, porting, each)) for each in ("G1", "GS")] == ["wrong_client"] * 2
    assert code_of(market.ask("apply_for_porting", member="DELT", client="OAK", recipient="BETA", reference="L")) == (
        "already_exists"
    )


def test_the_base_member_learns_nothing_of_the_recipients_accounts(market, porting):
    consent(market, porting).or_raise()
    theirs, own = (Program(login).read(f"portings/{porting}/effect/") for login in ("gama.viewer", "delt.treasurer"))
    assert [(each["account"], each["after"]) for each in theirs["receiving"]] == [("GC", "236000.00")]
    assert (own["receiving"], own["links"], own["moving"]) == ([], [], theirs["moving"])
    assert error_of(Program("beta.viewer").get(f"portings/{porting}/effect/")) == (404, "not_found")
    market.do("decline_porting", "gama.administrator", porting=porting, reason="On second thoughts")
    assert Program("gama.viewer").read(f"portings/{porting}/effect/")["moving"] == []


def test_it_waits_for_a_settlement(market, porting):
    market.do("levy_charge", account="DS", kind="tax", amount=5, reason="Tax")
    consent(market, porting).or_raise()
    market.run("netting")
    assert code_of(market.ask("execute_porting", porting=porting)) == "session_running"
    market.run("settlement")
    market.do("execute_porting", porting=porting)
    assert market.held("GC") == MILLION - 5


def test_a_close_out_waits_for_a_porting_with_consent_and_ends_one_without(market, porting):
    default = declare(market)
    consent(market, porting).or_raise()
    assert code_of(market.ask("close_out", default=default)) == "in_use"
    market.do("decline_porting", porting=porting, reason="Its limit would not bear it")
    market.do("apply_for_porting", member="DELT", client="OAK", recipient="BETA", reference="Letter 8")
    market.do("close_out", default=default)
    assert list(Porting.objects.values_list("status", flat=True)) == ["lapsed", "declined"]


def test_through_the_pages(market, porting):
    delt, gama = market.browser("delt.administrator"), market.browser("gama.administrator")
    press(delt, f"/portings/{porting}/withdraw/")
    page = delt.post("/portings/new/", {"client": "DELT:OAK", "recipient": "GAMA", "reference": "Letter 8"}).url
    assert rows(gama.get(page), "moving") == [
        ["DS", "RUB", "1,000,000.00", "−8,000,000.00"],
        ["DS", "USD", "500.00", "+100,000.00"],
    ]
    assert "Bears it" in words(gama.post(f"{page}consent/", {"to-DS": "GC"}, follow=True))
    assert "The client is ported" in words(press(market.browser("operator"), f"{page}execute/", page))
    assert [row[-1] for row in rows(delt.get("/portings/"), "portings")] == ["Ported", "Withdrawn"]


def test_a_recipients_earlier_close_out_does_not_touch_what_is_ported_to_it(market, porting):
    market.clock("2026-03-02 11:00")
    see_through(market, declare(market, "GAMA"))
    market.do("admit_member", code="GAMA")
    market.clock("2026-03-02 12:00")
    again = market.do("apply_for_porting", member="DELT", client="OAK", recipient="GAMA", reference="Letter")["porting"]
    consent(market, again).or_raise()
    market.do("execute_porting", porting=again)
    market.do("set_calendar", asset="USD", closed=["2026-03-06"])
    assert [day.day for day in market.standing("GC").account.portfolio.net()] == [9]
