"""Declaring a default, meeting its loss, and what each member is told."""

import re

import pytest

from clearing.models import Default, JournalEntry, MarginCall, Member, Notice, Order, Share
from clearing.queries.audit import first_difference
from reports.models import Report
from tests.api.program import Program, error_of
from tests.day.eventful import advance, publish
from tests.defaults.failing import MILLION, code_of, contribute, declare, see_through, shares
from tests.house import moscow
from tests.path.audits import at_once
from tests.reports.reading import text_of
from tests.web.reading import press, rows, words


@pytest.fixture
def short(market):
    """DELT has sold 100,000 dollars at 80, and they are 100. Buying them back leaves it 1,000,000 short."""
    for member, account, amount in (("DELT", "D1", 100_000), ("BETA", "B1", 2 * MILLION), ("GAMA", "G1", MILLION)):
        contribute(market, member, account, amount)
    market.trade("G1T", "D1T", 100, "80", "SPOT")
    publish(market, 100)
    return market


def test_two_people_declare_it_and_no_member_learns_of_a_proposal(short):
    delt = Program("delt.treasurer")
    short.run("mark_to_market")
    offer = short.offer("DCT", "buy", 1, "100", "SPOT")
    before = [delt.read("events/", stream=stream, limit=1000) for stream in delt.read("me/")["streams"]]
    number = short.do("propose_default", "operator", member="DELT", reason="It has stopped paying")["default"]
    assert code_of(short.ask("declare_default", "operator", default=number)) == "same_person"
    assert code_of(short.ask("declare_default", "risk", default=number)) == "not_admitted"
    assert code_of(short.ask("propose_default", "second", member="DELT", reason="Again")) == "already_exists"
    assert "must declare it first" in str(short.ask("close_out", default=number).refusal)
    assert [delt.read("events/", stream=stream, limit=1000) for stream in delt.read("me/")["streams"]] == before
    assert (delt.rows("defaults/"), error_of(delt.get(f"defaults/{number}/"))) == ([], (404, "not_found"))
    assert not JournalEntry.objects.get(command="propose_default", outcome="done").concerns

    short.do("declare_default", "second", default=number)
    assert Member.objects.get(code="DELT").is_defaulted
    assert Order.objects.get(number=offer).status == "cancelled"
    assert code_of(short.ask("withdraw", account="DC", asset="RUB", amount=1)) == "not_admitted"
    assert code_of(short.ask("withdraw_default", default=number)) == "not_open"
    short.run("mark_to_market")
    assert list(MarginCall.objects.values_list("status", flat=True)) == ["defaulted"]
    assert delt.read(f"defaults/{number}/")["reason"] == "It has stopped paying"


def test_each_step_is_taken_once_however_many_ask(short):
    number = declare(short)
    for verb in ("close_out", "apply_waterfall"):
        answers = at_once(*[lambda verb=verb: short.ask(verb, default=number)] * 3)
        assert sorted(str(code_of(each)) for each in answers) == ["None", "not_open", "not_open"]
    assert shares(Default.objects.get())[1:] == [
        ("contribution", "DELT", 100_000),
        ("others_contributions", "BETA", 600_000),
        ("others_contributions", "GAMA", 300_000),
    ]


def test_a_survivor_is_called_for_the_next_day_and_reads_only_its_own_share(short):
    default = see_through(short, declare(short))
    gama = Program("gama.viewer")
    [call] = gama.rows("funds/calls/", status="open")
    assert (call["reason"], call["outstanding"], call["due_at"]) == (
        *("replenishment", "300000.00", moscow("2026-03-03 17:30").isoformat()),
    )
    case = gama.read(f"defaults/{default.number}/")
    assert ([each["member"] for each in case["shares"]], case["accounts"], case["reason"]) == (["GAMA"], [], "")
    assert {each["held"] for each in case["layers"]} == {None}
    assert Program("alfa.viewer").rows("defaults/") == []
    page = words(short.browser("gama.viewer").get(default.page))
    assert "300,000.00" in page
    assert not [each for each in ("BETA", "600,000", "operator", "stopped paying") if each in page]
    assert not [each for each in Notice.objects.filter(member="GAMA") if "stopped paying" in str(each.values)]

    short.do("pay_into_fund", account="G1", amount=300_000)
    advance(short, "2026-03-03 17:30")
    assert [Member.objects.get(code=code).category for code in ("BETA", "GAMA", "DELT")] == ["C", "B", "C"]


def test_each_member_affected_gets_a_statement_and_another_after_a_recovery(short):
    default = see_through(short, declare(short))
    first, own = text_of("GAMA", "NVT08"), text_of("DELT", "NVT08")
    short.do("record_recovery", default=default.number, amount=300_000)
    reports = list(Report.objects.filter(kind="NVT08").order_by("number"))
    assert [each.member_id for each in reports] == ["BETA", "DELT", "GAMA"] * 2

    later = text_of("GAMA", "NVT08")
    assert "The default of DELT has cost you 300,000.00 RUB" in first
    assert "Replenish 300,000.00 RUB by 2026-03-03 17:30" in first
    assert "BETA" not in first
    assert "You still owe 900,000.00 RUB" in own
    assert "has cost you 200,000.00 RUB" in later
    assert re.search("D1 .*1,000,000.00 -2,000,000.00 -1,000,000.00", own.replace("−", "-"))


def test_a_haircut_that_an_account_has_no_roubles_for_falls_due_today(market):
    for account in ("A1", "B1"):
        market.do("withdraw", account=account, asset="RUB", amount=10 * MILLION)
    market.do("levy_charge", account="D1", kind="tax", amount=3_600_000, reason="Tax")
    default = see_through(market, declare(market))
    # BETA holds 200,000 dollars, worth 16,000,000, and GAMA 10,000,000 RUB.
    assert shares(default)[1:] == [("haircut", "B1", 1_600_000), ("haircut", "G1", MILLION)]
    assert list(market.standing("B1").account.portfolio.net().values()) == [{"RUB": -1_600_000}]
    assert market.held("G1") == 9 * MILLION
    market.run()
    assert first_difference() is None


def test_a_defaulter_that_pays_everyone_back_may_return(short):
    number = see_through(short, declare(short)).number
    short.do("deposit", account="D1", asset="RUB", amount=MILLION)
    for account in ("DC", "G1"):
        assert code_of(short.ask("record_recovery", default=number, amount=1, account=account)) == "bad_terms"
    short.do("record_recovery", default=number, amount=900_000, account="D1")
    short.do("admit_member", code="DELT")
    assert code_of(short.ask("lift_member_restriction", member="DELT")) == "in_debt"
    short.do("pay_into_fund", account="D1", amount=100_000)
    short.do("lift_member_restriction", member="DELT")
    assert Member.objects.get(code="DELT").category == "B"
    assert first_difference() is None


def test_the_page_shows_each_steps_figures_before_it_is_taken(short):
    operator, second = short.browser("operator"), short.browser("second")
    page = operator.post("/defaults/new/", {"member": "DELT", "reason": "It has stopped paying"}).url
    assert "Declare the default" not in words(operator.get(page))
    estimate = rows(press(second, f"{page}declare/", page), "accounts")[0]
    assert estimate == ["D1", "Own", "1,000,000.00", "−2,000,000.00", "−1,000,000.00"]
    closed = press(operator, f"{page}close-out/", page)
    assert rows(closed, "accounts") == [estimate]
    assert rows(press(operator, f"{page}waterfall/", page), "shares") == rows(closed, "shares") != []
    assert "Only 1,000,000.00 RUB" in words(operator.post(f"{page}recovery/", {"amount": "1 000 000,01"}))
    assert rows(operator.post(f"{page}recovery/", {"amount": "90"}, follow=True), "shares")[-1][-1] == "30.00"


def test_verify_finds_a_share_that_was_tampered_with(short):
    see_through(short, declare(short))
    Share.objects.filter(member="GAMA").update(member="ALFA")
    assert first_difference().startswith("The shares of ALFA:default_fund in defaults come to -300000")
    Share.objects.filter(member="ALFA").update(member="GAMA", amount=1)
    assert first_difference().startswith("The loss of default 1 is 2000000")
