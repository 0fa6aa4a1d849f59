"""Who is told what of a forwarded pair, and what ends it (CR 12). A scenario has the figures."""

import pytest

from clearing.models import Order, RefusedOrder, Trade
from clearing.queries.market import present
from clearing.queries.scope import visible
from otc.models import Forwarding, ForwardingCode
from otc.queries.offers import incoming_offers
from otc.tasks.due import sweep
from tests.house import USD
from tests.otc.dealing import caller, forward, forwarding_code, told
from tests.path.audits import assert_right_and_replayable

PARTIES = ("ALFA", "BETA", "GAMA")


@pytest.fixture
def codes(house):
    """ALFA's and BETA's, with GAMA as their informing member."""
    return {"code": forwarding_code(house, "A1T"), "counter_code": forwarding_code(house, "B1T")}


@pytest.fixture
def pair(house, codes):
    return Forwarding.objects.get(number=forward(house, **codes).or_raise()["forwarding"])


def notices():
    return [len(told(member, "forwarding")) for member in PARTIES]


def reasons():
    return dict(Order.objects.filter(status="cancelled").values_list("member", "reason"))


def test_all_three_hear_of_the_pair_and_its_trade_but_accounts_stay_private(house, pair):
    assert notices() == [1, 1, 1]
    house.do("declare_ready", "gama.dealer", forwarding=pair.number)
    assert notices() == [2, 2, 2]
    assert sorted(Trade.objects.values_list("member", "side", "counterparty")) == [
        ("ALFA", "buy", "BETA"),
        ("BETA", "sell", "ALFA"),
    ]
    assert not any(visible(each, caller("gama.dealer")) for each in (Order, Trade, ForwardingCode))
    assert not visible(Forwarding, caller("trad.dealer"))


def test_a_failed_check_is_told_to_all_and_its_figures_to_one(house, codes):
    house.do("withdraw", account="A1", asset="RUB", amount=9_999_000)
    refusal = forward(house, **codes).refusal
    assert (refusal.code, refusal.names, refusal.figures) == (
        "counterparty_failed",
        {"member": "ALFA", "cause": "limit"},
        {},
    )
    assert notices() == [1, 1, 1]
    assert list(Forwarding.objects.values_list("status", "refusal")) == [("refused", "limit")]
    assert (RefusedOrder.objects.get().member_id, Order.objects.count()) == ("ALFA", 0)
    assert_right_and_replayable()


@pytest.mark.parametrize(
    ("wrong", "answered", "noted"),
    [
        ({"price": "80.001"}, "bad_terms", "bad_terms"),
        ({"instrument": "NONE"}, "bad_terms", "bad_terms"),
        ({"counter_code": "FW9"}, "not_admitted", "counterparty_failed"),
        ({"trade_account": "B1T"}, "not_admitted", "counterparty_failed"),
    ],
)
def test_the_submitter_hears_even_of_a_pair_too_faulty_to_list(house, codes, wrong, answered, noted):
    assert forward(house, codes["code"], **wrong).refusal.code == answered
    row = RefusedOrder.objects.get()
    assert (row.member_id, row.code, len(told("ALFA", "refusal"))) == ("ALFA", noted, 1)
    assert not any(word in str(row.details) for word in ("FW9", "B1T"))


def test_both_codes_must_be_the_same_informing_members(house, codes):
    assert forward(house, codes["code"], counter_code=forwarding_code(house, "B1T", "ALFA")).refusal.clause == "CR 12.4"


def test_a_forwarded_offer_cannot_be_withdrawn_declined_or_accepted(house, pair):
    assert house.ask("cancel", "alfa.dealer", offer=pair.offer).refusal.clause == "CR 10.12"
    assert house.ask("decline", "beta.dealer", offer=pair.offer).refusal.code == "not_found"
    assert house.ask("accept", "beta.dealer", offer=pair.offer, trade_account="B1T").refusal.code == "not_found"
    assert house.ask("refuse_forwarded", "alfa.dealer", forwarding=pair.number).refusal.code == "not_admitted"
    assert not incoming_offers(caller("beta.dealer"), present().now)
    assert Order.objects.filter(status="open").count() == 2


@pytest.mark.parametrize(
    ("verb", "terms", "ended"),
    [
        ("delete_offer", {}, {"BETA": "deleted", "ALFA": "forwarding"}),
        ("suspend_member", {"code": "BETA"}, {"BETA": "suspended", "ALFA": "forwarding"}),
        ("suspend_member", {"code": "GAMA"}, {"ALFA": "suspended", "BETA": "forwarding"}),
        ("suspend_access", {"member": "GAMA", "access": "offers"}, {"ALFA": "suspended", "BETA": "forwarding"}),
    ],
)
def test_the_house_cancels_a_pair_whole(house, pair, verb, terms, ended):
    house.do(verb, "operator", **terms or {"offer": pair.counter_offer})
    assert (reasons(), Forwarding.objects.get().status, notices()) == (ended, "cancelled", [2, 2, 2])
    assert house.standing("A1").planned_limit == 10_000_000
    assert_right_and_replayable()


def test_new_parameters_that_cancel_one_offer_cancel_the_other(house, pair):
    # Ten lots need 80,000 + 80 + 680 + 25.
    house.do("withdraw", account="A1", asset="RUB", amount=10_000_000 - 80_785)
    assert house.do("publish_risk", **USD | {"price": "79"}) == {"warned": ["A1"], "cancelled": 1}
    assert reasons() == {"ALFA": "limit", "BETA": "forwarding"}


def test_readiness_needs_an_open_market_and_access_but_a_refusal_does_not(house, pair):
    house.do("suspend_market", reason="A fault")
    assert house.ask("declare_ready", "gama.dealer", forwarding=pair.number).refusal.code == "market_closed"
    house.do("revoke_access", username="gama.dealer", access="offers")
    assert house.ask("declare_ready", "gama.dealer", forwarding=pair.number).refusal.code == "not_admitted"
    house.do("refuse_forwarded", "gama.dealer", forwarding=pair.number)
    assert (reasons(), notices()) == ({"ALFA": "forwarding", "BETA": "forwarding"}, [2, 2, 2])


def test_all_are_told_of_an_expiry(house, pair):
    house.clock("2026-03-02 23:00")
    sweep()
    assert (Forwarding.objects.get().status, notices()) == ("expired", [2, 2, 2])
    assert_right_and_replayable()
