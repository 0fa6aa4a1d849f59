"""A walk over every route: as whoever may use it, as another member, and as a stranger.

ALFA is the first member and GAMA the other. A new route fails here until one of the tables has a rule for it.
"""

import json
import re

import pytest
from django.urls import reverse

from clearing import reactions
from clearing.commands import COMMANDS
from clearing.models import JournalEntry, Login, Trade
from clearing.rules.roles import MEMBER_ROLES, Power
from portal.api import urls
from portal.api.operations import Action
from reports.models import Report
from reports.tasks.rendering import render_report
from tests.api.parties import AUCTION, STREAM, add_provider, make_suppliers
from tests.api.program import OFFER, ROOT, Program, error_of
from tests.house import SPOT, USD

OF_ALFA = re.compile(r"alfa|secret|\bA[1-9]T?\b", re.IGNORECASE)

OPEN_TO_ALL = {"schema", "docs", "unknown"}
# Every member gets the same.
PUBLISHED = {
    *("market", "assets", "asset", "calendar", "instruments", "instrument", "parameters", "parameters-history"),
    *("prices", "spread-groups", "sessions", "session", "auction-limits", "batches-plan"),
}
# ALFA finds its own there, and GAMA nothing of ALFA's.
OWN = {
    *("me", "members", "member", "clients", "logins", "login", "offers", "offer", "incoming", "refusals", "trades"),
    *("trade", "accounts", "account", "account-limit", "account-positions", "account-movements", "trade-accounts"),
    *("trade-account", "payments", "payment", "obligations", "notices", "reports", "report", "report-pdf"),
    *("postings", "snapshot", "events", "auctions", "auction", "auction-quotations", "auction-limits-excesses"),
    *("quotations", "quotation", "batches", "batch", "batch-slices", "forwarding-codes", "forwarded-offers"),
    *("forwarded-offer", "applications", "application"),
}
HOUSES = {"journal", "standing-rates", "session-steps"}
DIRECTORY = {"counterparties"}
# GAMA's dealer finds others' there, with no name.
UNNAMED = {"requests", "depth"}
# The provider finds its own there, and a member nothing.
PROVIDERS = {"providers", "provider", "streamed-quotations"}
READS = PUBLISHED | OWN | HOUSES | DIRECTORY | UNNAMED | PROVIDERS
QUERIES = {"events": "?stream=member.ALFA", "batches-plan": "?instrument=USDRUB_TOM&lots=6&seconds=60&slices=3"}

RUB = {"asset": "RUB", "amount": "1"}
RATES = {"asset": "USD", "rates": USD["rates"], "limits": USD["limits"], "band_width": "5", "carry": USD["carry"]}
PRICES = {"prices": [{"date": "2026-03-02", "asset": "USD", "price": "80"}]}
BATCH = AUCTION | {"side": "buy", "lots": 2, "slices": 2}
FORWARD = OFFER | {"code": "FW000001", "lots": 2}
IN_BETAS_AUCTION = {"auction": 1, "trade_account": "A1T"}
LIMITS = {"supplier_bar": 5, "consumer_bar": 5, "untraded_alert": 1, "failures_alert": 3}
# Who may, the body, and what the path names if not the usual. In this order they all pass.
ACTIONS = {
    "clients": ("alfa.back_office", {"member": "ALFA", "code": "C2"}),
    "client-rename": ("alfa.back_office", {"member": "ALFA", "name": "Renamed"}),
    "logins": ("alfa.administrator", {"member": "ALFA", "username": "alfa.new", "roles": ["viewer"]}),
    "login-change": ("alfa.administrator", {"name": "Renamed"}),
    "offers": ("alfa.dealer", OFFER),
    "offers-batch": ("alfa.dealer", {"offers": [OFFER], "all_or_nothing": True}),
    "offer-withdraw": ("alfa.dealer", {}),
    "offer-delete": ("operator", {}, "second_offer"),
    "offers-withdraw": ("alfa.dealer", {"member": "ALFA"}),
    "incoming-accept": ("alfa.dealer", {"trade_account": "A1T"}, "first_incoming"),
    "incoming-decline": ("alfa.dealer", {}, "second_incoming"),
    "auctions": ("alfa.dealer", AUCTION),
    "quotation-take": ("alfa.dealer", {}, "shown_quote"),
    "auction-cancel": ("alfa.dealer", {}, "second_auction"),
    "quotation-withdraw": ("alfa.dealer", {}),
    "quotations": ("alfa.dealer", IN_BETAS_AUCTION | {"side": "buy", "price": "80"}),
    "quotations-both-ways": ("alfa.dealer", IN_BETAS_AUCTION | {"bid": "80", "ask": "81"}),
    "quotations-withdraw": ("alfa.dealer", {"member": "ALFA"}),
    "quotations-keep": ("alfa.dealer", {"member": "ALFA", "keep": True}),
    "auction-limits": ("operator", LIMITS),
    "providers": ("operator", {"code": "LP2"}),
    "provider-credit-limit": ("risk", {"credit_limit": "1000000"}),
    "streamed-quotations": ("lp.robot", STREAM),
    "offers-to-providers": ("alfa.dealer", OFFER | {"price": None}),
    "batches": ("alfa.dealer", BATCH),
    "batch-cancel": ("alfa.dealer", {}),
    "forwarding-codes": ("alfa.administrator", {"trade_account": "A3T", "informing_member": "BETA"}),
    "forwarding-code-revoke": ("alfa.administrator", {}),
    "forwarded-offers": ("alfa.dealer", FORWARD),
    "forwarded-offer-ready": ("alfa.dealer", {"lots": 1}),
    "forwarded-offer-refuse": ("alfa.dealer", {}, "second_forwarding"),
    "applications": ("alfa.administrator", {"username": "alfa.viewer", "access": "offers"}),
    "application-grant": ("operator", {}),
    "application-deny": ("operator", {}, "second_application"),
    "login-revoke-access": ("alfa.administrator", {"access": "offers", "instruments": ["USDRUB_TOD"]}),
    "login-deal-cap": ("alfa.administrator", {"cap": "1000000"}),
    "member-suspend-access": ("operator", {"access": "consumer"}),
    "accounts": ("alfa.administrator", {"code": "ALFA-2", "parent": "A1"}),
    "account-rename": ("alfa.administrator", {"name": "Renamed"}),
    "account-flags": ("alfa.administrator", {"flag": "no_unsecured_purchases"}),
    "trade-accounts": ("alfa.administrator", {"code": "ALFA-T", "account": "A4"}),
    "trade-account-flags": ("alfa.administrator", {"flag": "no_short_sales"}),
    "trade-account-close": ("alfa.administrator", {}),
    "account-close": ("alfa.administrator", {}, "empty_account"),
    "account-deposit": ("operator", RUB),
    "account-withdraw": ("alfa.treasurer", RUB),
    "account-allocate": ("alfa.treasurer", RUB, "level_2"),
    "payments": ("alfa.treasurer", RUB | {"account": "A1"}),
    "payment-credit": ("operator", {}),
    "payment-dismiss": ("operator", {}, "second_payment"),
    "members": ("operator", {"code": "DLTA", "category": "B"}),
    "member-change": ("operator", {"name": "Renamed"}),
    "member-suspend": ("operator", {"reason": "Audit"}),
    "member-admit": ("operator", {}),
    "market-configure": ("operator", {"house_name": "Renamed", "netting_at": "18:30"}),
    "market-suspend": ("operator", {"reason": "A fault"}),
    "market-resume": ("operator", {}),
    "market-clock": ("operator", {"to": "2026-03-02T11:00:00+03:00", "frozen": True}),
    "assets": ("operator", {"code": "GLD", "kind": "metal"}),
    "asset-rename": ("operator", {"name": "Renamed"}),
    "calendar-load": ("operator", {"years": [2027], "days": [{"date": "2027-01-01", "is_open": False}]}),
    "calendar-override": ("operator", {"closed": ["2026-07-06"]}),
    "instruments": ("operator", SPOT | {"code": "USDRUB_SPT", "base": "USD", "near": "T+2"}),
    "instrument-change": ("operator", {"fee_min": "10"}),
    "instrument-hours": ("operator", {"offers_until": "18:00"}),
    "parameters": ("risk", USD),
    "standing-rates": ("risk", RATES),
    "prices": ("risk", PRICES),
    "spread-group-change": ("risk", {"rate": "20", "parts": ["USD"]}),
    "spread-group-remove": ("risk", {}),
    "spread-groups": ("risk", {"code": "FX2", "rate": "10", "parts": ["USD"]}),
    "sessions": ("operator", {"kind": "netting"}),
    "session-resume": ("operator", {}, "next_session"),
}

ROUTES = {pattern.name.removeprefix("api-"): pattern for pattern in urls.urlpatterns}


@pytest.fixture
def names(house):
    """Gives ALFA a row in every register, and returns what a path can name."""
    house.do("add_login", username="gama.all", member="GAMA", roles=sorted(MEMBER_ROLES))
    house.do("add_client", member="ALFA", code="SECRET")
    house.open_account("A4", parent="A1")
    house.open_account("A5", member="ALFA")
    house.do("deposit", account="A1", asset="RUB", amount=5, reference="secret")
    house.do("add_spread_group", code="FX", rate="10", parts=["USD"])
    house.do("set_calendar", asset="USD", closed=["2026-07-03"])
    house.do("set_standing_rates", **RATES)
    house.do("import_prices", **PRICES)
    # A5 buys more than it can pay for, so it gets a notice. GAMA stands opposite, and must not learn who.
    house.do("deposit", account="A5", asset="RUB", amount=20_000)
    house.trade("A5T", "G1T", instrument="USDRUB_TOD")
    house.trade("A1T", "B1T")
    session = house.run()
    report = Report.objects.filter(member="ALFA").first().number
    with reactions.offline():
        render_report(report)
    house.ask("offer", by="alfa.dealer", **OFFER | {"price": "99"})
    payments = [house.do("announce_payment", account="A1", **RUB)["payment"] for _ in range(2)]
    return desk_names(house) | {
        "member": "ALFA",
        "client": "SECRET",
        "login": "alfa.viewer",
        "account": "A1",
        "trade_account": "A4T",
        "asset": "USD",
        "instrument": "USDRUB_TOM",
        "group": "FX",
        "level_2": "A2",
        "empty_account": "A4",
        "offer": house.offer("A1T", "buy", price="79", counterparty="BETA", reference="secret"),
        "second_offer": house.offer("A1T", "buy", price="78"),
        "first_incoming": house.offer("B1T", "sell", price="81", counterparty="ALFA"),
        "second_incoming": house.offer("B1T", "sell", price="82", counterparty="ALFA"),
        "trade": Trade.objects.filter(member="ALFA").first().number,
        "payment": payments[0],
        "second_payment": payments[1],
        "session": session,
        "next_session": session + 1,
        "report": report,
    }


def desk_names(house):
    assert house.do("apply_for_forwarding", trade_account="B1T", informing_member="ALFA")["code"] == FORWARD["code"]
    make_suppliers(house, "alfa.dealer", "beta.dealer", "gama.all")
    add_provider(house)
    house.do("stream_quotes", by="lp.robot", **STREAM)
    house.do("set_auction_limits", **LIMITS)
    assert house.do("open_auction", **AUCTION | {"trade_account": "B1T"})["auction"] == IN_BETAS_AUCTION["auction"]
    auctions = [house.do("open_auction", by="alfa.dealer", **AUCTION)["auction"] for _ in range(4)]
    for untraded in auctions[2:]:
        house.do("cancel_auction", auction=untraded)
    batch = house.do("start_batch", by="alfa.dealer", **BATCH)["batch"]
    house.do("run_slice", batch=batch)
    forwardings = [house.do("forward_offer", by="alfa.dealer", **FORWARD)["forwarding"] for _ in range(2)]
    applications = [
        house.do("apply_for_access", username="alfa.viewer", access="supplier")["application"] for _ in range(2)
    ]
    ask = {"side": "sell", "price": "80.2"}
    return {
        "auction": auctions[0],
        "second_auction": auctions[1],
        "quote": house.do("quote", by="alfa.dealer", **IN_BETAS_AUCTION, **ask)["quote"],
        "shown_quote": house.do("quote", by="beta.dealer", auction=auctions[0], trade_account="B1T", **ask)["quote"],
        "provider": "LP",
        "batch": batch,
        "code": house.do("apply_for_forwarding", trade_account="A1T", informing_member="BETA")["code"],
        "forwarding": forwardings[0],
        "second_forwarding": forwardings[1],
        "application": applications[0],
        "second_application": applications[1],
    }


def address(route, names, instead=None):
    named = {name: names[instead or name] for name in ROUTES[route].pattern.converters}
    return reverse(f"api-{route}", kwargs=named).removeprefix(ROOT) + QUERIES.get(route, "")


def operations():
    return [
        (route, method, operation)
        for route, pattern in ROUTES.items()
        if route not in OPEN_TO_ALL
        for method, operation in pattern.callback.cls.operations.items()
    ]


def test_every_route_has_a_rule_and_a_name_of_its_own():
    assert len(ROUTES) == len(urls.urlpatterns)
    assert {(route, method) for route, method, _ in operations()} == {
        *((route, "get") for route in READS),
        *((route, "post") for route in ACTIONS),
    }


def test_every_command_that_a_role_may_send_has_a_route():
    routed = {operation.command for *_, operation in operations() if isinstance(operation, Action)}
    assert routed == {command for command in COMMANDS.values() if command.power is not Power.AUTOMATE}


def test_another_member_reads_nothing_of_the_first(names):
    alfa, gama, operator = Program("alfa.viewer"), Program("gama.all"), Program("operator")
    for route in sorted(PUBLISHED):
        seen = gama.read(address(route, names))
        assert seen == alfa.read(address(route, names)), route
        assert seen.get("results", seen), route
        assert not OF_ALFA.search(json.dumps(seen)), route
    for route in sorted(OWN):
        own, other = alfa.get(address(route, names)), gama.get(address(route, names))
        assert own.status_code == 200, route
        if ROUTES[route].pattern.converters or route == "events":
            assert error_of(other) == (404, "not_found"), route
        elif route == "incoming":
            assert (len(own.json()["results"]), other.json()["results"]) == (2, [])
        else:
            assert OF_ALFA.search(own.text), route
            assert other.status_code == 200, route
        assert not OF_ALFA.search(other.text), route
    for route in sorted(HOUSES):
        assert operator.rows(address(route, names)), route
        assert gama.rows(address(route, names)) == [], route
    for route in sorted(UNNAMED):
        seen = gama.read(address(route, names))
        assert seen[route], route
        assert not re.search(f"{OF_ALFA.pattern}|beta|B1|LP", json.dumps(seen), re.IGNORECASE), route
    for route in sorted(PROVIDERS):
        assert '"LP"' in Program("lp.robot").get(address(route, names)).text, route
        assert "LP" not in gama.get(address(route, names)).text, route
    assert gama.rows("counterparties/") == [
        {"code": "ALFA", "name": "Alfa Bank"},
        {"code": "BETA", "name": "Beta Bank"},
    ]
    for stream in gama.read("me/")["streams"]:
        assert not OF_ALFA.search(json.dumps(gama.read("events/", stream=stream, limit=1000)["events"]))


def test_another_members_row_is_answered_as_one_that_does_not_exist(names):
    gama = Program("gama.all")
    nothing = {name: 999_999 if isinstance(value, int) else "NONE" for name, value in names.items()}
    for route, method, _ in operations():
        if set(ROUTES[route].pattern.converters) - {"asset", "instrument", "group", "session"}:
            instead = ACTIONS[route][2:] if method == "post" else ()
            real, unreal = (gama.send(method.upper(), address(route, each, *instead)) for each in (names, nothing))
            assert (real.status_code, real.json()) == (404, unreal.json()), route


def test_another_member_changes_nothing(names):
    gama, before = Program("gama.all"), JournalEntry.objects.first().number
    for route, (_, body, *instead) in ACTIONS.items():
        response = gama.post(address(route, names, *instead), body)
        assert error_of(response) in {(403, "not_admitted"), (404, "not_found")}, route
        assert set(OF_ALFA.findall(response.text)) <= set(OF_ALFA.findall(json.dumps(body))), route
    assert not JournalEntry.objects.filter(number__gt=before, outcome="done").exists()


def test_a_stranger_gets_nothing(house, names):
    nobody, forged, signed_in = Program(), Program(), house.browser("alfa.administrator")
    forged.headers = {"Authorization": "Bearer nvt_unknown"}
    roleless = Program("gama.all")
    Login.objects.filter(username="gama.all").update(roles=[])
    before = JournalEntry.objects.count()
    for route, method, _ in operations():
        verb, where = method.upper(), address(route, names)
        for response in (nobody.send(verb, where), forged.send(verb, where), signed_in.generic(verb, ROOT + where)):
            assert error_of(response) == (401, "no_token"), route
            assert not OF_ALFA.search(response.text), route
        assert error_of(roleless.send(verb, where)) == (403, "not_admitted"), route
    assert JournalEntry.objects.count() == before
    for page in ("schema/", "docs/"):
        assert not OF_ALFA.search(signed_in.get(ROOT + page).text)


def test_whoever_may_act_does_so_once_for_a_key_and_a_viewer_never(names):
    programs = {login: Program(login) for login in {"alfa.viewer", *(rule[0] for rule in ACTIONS.values())}}
    for route, (login, body, *instead) in ACTIONS.items():
        program, where = programs[login], address(route, names, *instead)
        refusal = (404, "not_found") if route.startswith("provider-") else (403, "not_admitted")
        assert error_of(programs["alfa.viewer"].post(where, body)) == refusal, route
        before = JournalEntry.objects.count()
        first, second = (program.post(where, body, key=route) for _ in range(2))
        assert first.status_code == 200, (route, first.json())
        assert (second.json(), second["Idempotent-Replayed"]) == (first.json(), "true"), route
        assert JournalEntry.objects.count() == before + 1, route
        assert (JournalEntry.objects.first().caller, JournalEntry.objects.first().outcome) == (login, "done")


def test_the_house_reads_every_register(names):
    operator = Program("operator")
    for route in sorted(READS - {"events"}):
        assert operator.get(address(route, names)).status_code == 200, route


def test_a_trading_member_sees_only_the_levels_that_it_runs(names):
    trad = Program("trad.viewer")
    assert [account["code"] for account in trad.rows("accounts/")] == ["A2", "A3"]
    for route in ("offers", "trades", "postings", "payments", "obligations", "reports", "clients", "notices"):
        assert trad.rows(address(route, names)) == [], route
    assert error_of(trad.get("accounts/A1/limit/")) == (404, "not_found")
