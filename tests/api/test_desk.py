import pytest

from clearing import reactions
from tests.api.parties import AUCTION, STREAM, add_provider, make_suppliers
from tests.api.program import OFFER, Program, error_of


@pytest.fixture
def alfa(house):
    with reactions.offline():
        make_suppliers(house, "beta.dealer", "gama.dealer")
        add_provider(house)
        yield Program("alfa.dealer")


def test_a_consumer_of_best_quotations_gets_and_takes_no_other(alfa):
    beta, gama = Program("beta.dealer"), Program("gama.dealer")
    auction = alfa.do("auctions/", AUCTION | {"best_only": True})["auction"]
    ask = {"auction": auction, "side": "sell"}
    best = beta.do("quotations/", ask | {"trade_account": "B1T", "price": "80.1"})["quote"]
    worse = gama.do("quotations/", ask | {"trade_account": "G1T", "price": "80.2"})["quote"]
    priced = {"quote": best, "price": "80.1000"}
    assert alfa.read(f"auctions/{auction}/")["asks"] == [priced]
    assert [(each["best_ask"], each["consumer"]) for each in gama.read("requests/")["requests"]] == [(priced, None)]
    assert error_of(alfa.post(f"quotations/{worse}/take/")) == (404, "not_found")
    assert error_of(alfa.get(f"quotations/{best}/")) == (404, "not_found")
    assert error_of(alfa.get(f"auctions/{auction}/quotations/", member="BETA")) == (400, "malformed")

    trade = alfa.do(f"quotations/{best}/take/")["trade"]
    shown = {"number": best, "at": "2026-03-02T10:00:00+03:00", "side": "sell", "price": "80.1000", "status": "traded"}
    assert alfa.rows(f"auctions/{auction}/quotations/") == [shown]
    assert [(each["side"], each["trade"]) for each in alfa.rows("auctions/", status="traded")] == [("buy", trade)]
    assert [each["number"] for each in gama.rows("quotations/", status="lost")] == [worse]


def test_a_provider_is_asked_only_for_swaps_and_sees_no_name_or_price(house, alfa):
    for instrument in ("USDRUB_TOM", "USD_TOM1M"):
        auction = alfa.do("auctions/", AUCTION | {"instrument": instrument, "show_name": True})["auction"]
    house.do("quote", by="beta.dealer", auction=auction, trade_account="B1T", side="buy", price="0.9")
    [request] = Program("lp.robot").read("requests/")["requests"]
    assert (request["number"], request["consumer"], request["best_bid"]) == (auction, None, None)
    assert [each["consumer"] for each in Program("beta.dealer").read("requests/")["requests"]] == ["ALFA"] * 2
    assert Program("beta.viewer").read("requests/") == {"requests": []}


def test_what_is_past_its_deadline_has_ended_with_no_worker(house, alfa):
    beta, provider = Program("beta.dealer"), Program("lp.robot")
    auction = alfa.do("auctions/", AUCTION)["auction"]
    beta.do("quotations/both-ways/", {"auction": auction, "trade_account": "B1T", "bid": "80"})
    provider.do("streamed-quotations/", STREAM)
    level = {"price": "81.0000", "lots": 9, "expires_at": "2026-03-02T10:00:10+03:00"}
    assert alfa.read("depth/")["depth"] == [{"instrument": "USDRUB_TOM", "bids": [], "asks": [level]}]
    assert provider.read("depth/")["depth"] == []
    house.clock("2026-03-02 10:01")
    assert [(each["status"], each["bids"]) for each in alfa.rows("auctions/")] == [("expired", [])]
    assert [each["status"] for each in beta.rows("quotations/")] == ["lost"]
    assert beta.read("requests/")["requests"] == alfa.read("depth/")["depth"] == []
    assert provider.rows("streamed-quotations/") == []


def test_a_batch_that_is_started_with_its_plans_seed_sends_that_plan(house, alfa):
    terms = {"instrument": "USDRUB_TOM", "lots": 9, "seconds": 60, "slices": 3}
    even = [(each["at"][11:19], each["lots"]) for each in alfa.read("batches/plan/", **terms)["slices"]]
    assert even == [("10:00:00", 3), ("10:00:20", 3), ("10:00:40", 3)]
    assert error_of(alfa.get("batches/plan/", **terms, interval_seconds=5)) == (400, "malformed")
    for wrong in ({"instrument": "NONE"}, {"min_lots": 10}, {"seconds": 86_400}):
        assert error_of(alfa.get("batches/plan/", **terms | wrong)) == (422, "bad_terms")

    terms |= {"randomness": "1"}
    plan = alfa.read("batches/plan/", **terms)
    house.clock("2026-03-02 10:05")
    batch = alfa.do("batches/", terms | {"trade_account": "A1T", "side": "buy", "seed": plan["seed"]})["batch"]
    house.clock("2026-03-02 10:06")
    house.do("stream_quotes", by="lp.robot", **STREAM)
    for _ in plan["slices"]:
        house.do("run_slice", batch=batch)
    first = alfa.read(f"batches/{batch}/slices/", limit=1)
    sent = first["results"] + alfa.rows(f"batches/{batch}/slices/", cursor=first["cursor"])
    assert [each["filled"] for each in sent] == [each["lots"] for each in plan["slices"]]
    assert error_of(alfa.get(f"batches/{batch}/slices/", cursor="x")) == (400, "malformed")
    done = alfa.read(f"batches/{batch}/")
    assert (done["status"], done["filled"], done["average_price"]) == ("done", 9, "81.000000")


def test_an_informing_member_sees_a_code_and_its_submitter_but_not_the_account(alfa):
    beta = Program("beta.administrator")
    code = beta.do("forwarding-codes/", {"trade_account": "B1T", "informing_member": "ALFA"})["code"]
    [submitters], [informers] = beta.rows("forwarding-codes/"), alfa.rows("forwarding-codes/", is_revoked=False)
    assert (submitters["code"], submitters["submitter"], submitters["trade_account"]) == (code, "BETA", "B1T")
    assert informers == submitters | {"trade_account": None}
    assert error_of(Program("alfa.administrator").post(f"forwarding-codes/{code}/revoke/")) == (404, "not_found")

    number = alfa.do("forwarded-offers/", OFFER | {"code": code, "lots": 3})["forwarding"]
    assert alfa.do(f"forwarded-offers/{number}/ready/", {"lots": 2}) == {"filled": 2}
    assert beta.read(f"forwarded-offers/{number}/")["status"] == "traded"
    assert [each["lots"] for each in beta.rows("trades/", mode="forwarded")] == [2]


def test_what_the_house_and_an_administrator_set_can_be_read_back(alfa):
    operator, administrator = Program("operator"), Program("alfa.administrator")
    operator.do("market/suspend/", {"reason": "A fault"})
    operator.do("instruments/USDRUB_TOD/hours/", {"offers_until": "15:00"})
    operator.do("members/ALFA/suspend-access/", {"access": "consumer"})
    administrator.do("logins/alfa.dealer/deal-cap/", {"cap": "500000"})
    administrator.do("logins/alfa.dealer/revoke-access/", {"access": "providers"})
    administrator.do("clients/", {"code": "C1", "is_individual": True})
    market, login = alfa.read("market/"), alfa.read("logins/alfa.dealer/")
    assert (market["takes_offers"], market["suspension"]) == (False, "A fault")
    assert (login["deal_cap"], login["access"]) == ("500000", {"book": ["*"], "consumer": ["*"], "offers": ["*"]})
    assert alfa.read("instruments/USDRUB_TOD/")["offers_until"] == "15:00:00"
    assert alfa.read("members/ALFA/")["suspended_access"] == ["consumer"]
    assert alfa.rows("clients/")[0]["is_individual"]
