"""An outside exchange's program: orders, withdrawals, trades and the evening's reconciliation."""

import json

import pytest

from clearing.models import (
    RefusedOrder,
)
from tests.api.program import Program, error_of
from tests.exchange.trading import code_of
from tests.path.audits import assert_right_and_replayable
from tests.web.reading import words


@pytest.fixture
def venue(market):
    market.do("add_venue", code="SPB")
    market.do("add_login", username="spb.gateway", member="SPB", roles=["venue"])
    for member in ("alfa", "beta"):
        market.do("allow_venue", f"{member}.administrator", trade_account=f"{member[0].upper()}1T", venue="SPB")
    return Program("spb.gateway")


def registering(own_id, account, side, lots="10", price="100"):
    return {
        "order": {
            "own_id": own_id,
            "trade_account": account,
            "instrument": "OKA_T1",
            "side": side,
            "lots": lots,
            "price": price,
        }
    }


def trading(own_id, lots="4", price="100", buy="b", sell="s"):
    return {"trade": {"own_id": own_id, "buy_id": buy, "sell_id": sell, "lots": lots, "price": price}}


def codes(venue, *commands):
    return [
        each["refusal"] and each["refusal"]["code"]
        for each in venue.do("venue/batch/", {"commands": commands})["answers"]
    ]


def test_a_day_from_registration_to_reconciliation(market, venue):
    opening = registering("b", "A1T", "buy", price="101"), registering("s", "B1T", "sell")
    assert codes(venue, *opening, trading("1"), trading("1")) == [None, None, None, "already_exists"]
    # 40 shares bought at 100, and 60 on order at 101: a risk of 10 on each, and a loss of 1 on those.
    assert market.standing("A1").planned_limit == 10_000_000 - 1000 - 60
    wrong = (
        trading("1"),
        trading("2", "7"),
        trading("2", price="101.01"),
        trading("2", buy="s", sell="b"),
        trading("2", buy="none"),
    )
    assert codes(venue, *wrong) == ["already_exists", "bad_terms", "bad_terms", "bad_terms", "not_found"]
    assert codes(venue, trading("2", "1"), {"withdraw": {"own_id": "b"}}, trading("3", "1"), opening[0]) == [
        None,
        None,
        "not_open",
        "already_exists",
    ]
    assert market.standing("A1").planned_limit == 10_000_000 - 500

    listed = [{"own_id": name, "instrument": "OKA_T1", "lots": "4", "price": "100"} for name in ("1", "3")]
    assert venue.do("venue/reconciliations/", {"date": "2026-03-02", "trades": listed}) == {
        "agreed": 1,
        "breaks": [{"own_id": "2", "problem": "not_listed"}, {"own_id": "3", "problem": "not_reported"}],
    }
    assert "3: never reported" in words(market.browser("operator").get("/supervision/venues/"))
    assert_right_and_replayable()

    a_long_day = [listed[0] | {"own_id": f"{number:040}"} for number in range(30_000)]  # 3 MiB
    assert venue.do("venue/reconciliations/", {"date": "2026-03-01", "trades": a_long_day})["agreed"] == 0


def test_it_needs_the_members_leave_and_learns_nothing_of_its_accounts(market, venue):
    assert codes(venue, registering("g", "G1T", "buy"), registering("n", "NONE", "buy")) == ["not_admitted"] * 2
    refusal = venue.post("venue/orders/", registering("big", "A1T", "buy", "1000000")["order"]).json()
    assert refusal["code"] == "limit"
    assert "A1" not in json.dumps(refusal)
    assert "000" not in json.dumps(refusal)
    assert RefusedOrder.objects.get(member="ALFA").refusal.figures["available"] == 10_000_000
    assert venue.rows("orders/") == venue.rows("accounts/") == []
    assert (
        error_of(venue.post("orders/", {"trade_account": "A1T", "instrument": "OKA_T1", "side": "buy", "lots": "1"}))[0]
        == 403
    )


def test_it_is_told_of_an_order_that_the_house_cancels(market, venue):
    number = venue.do("venue/orders/", registering("b", "A1T", "buy")["order"])["order"]
    assert code_of(market.ask("cancel", "alfa.dealer", offer=number)) == "not_admitted"
    market.do("allow_venue", "alfa.administrator", trade_account="A1T", venue="SPB", on=False)
    [change] = venue.read("events/", stream="member.SPB")["events"][-1]["changes"]
    assert change == {"kind": "unregistered", "id": "b", "order": number}
    assert market.standing("A1").planned_limit == 10_000_000
