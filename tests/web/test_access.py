"""Walks every page and button as the owner, as another member, and as a stranger."""

import re
from html import unescape
from typing import NamedTuple

import pytest
from django.test import Client
from django.urls import get_resolver, reverse

from clearing.models import JournalEntry, Login
from clearing.rules.roles import MEMBER_ROLES
from portal.models import ApiToken
from portal.web.urls import urlpatterns
from reports.models import Report
from reports.tasks.rendering import render_unissued
from tests.web.dealing import grant_supplier
from tests.web.reading import content, press

ANYONE, MEMBERS, HOUSE, BOTH = "anyone", "members", "house", "both"


class Rule(NamedTuple):
    audience: str
    of: str = ""  # which of ALFA's things its address names
    role: str = ""  # a member's role that it takes
    sent: dict | None = None  # what a POST carries; None for a page that is only read


MOVE = {"account": "A1", "asset": "RUB", "amount": "5"}
TICKET = {"instrument": "USDRUB_TOM", "side": "buy", "lots": "1", "price": "80", "trade_account": "A1T"}
FLAG = {"flag": "blocked", "on": "true"}
RULES = {
    "sign-in": Rule(ANYONE),
    "sign-out": Rule(ANYONE),
    "demo-sign-in": Rule(ANYONE, sent={"login": "alfa.dealer"}),
    **dict.fromkeys(["home", "offers", "refusals", "trades", "accounts", "collateral"], Rule(BOTH)),
    **dict.fromkeys(["obligations", "statements", "market", "profile", "password"], Rule(BOTH)),
    **dict.fromkeys(["clients", "people", "preview"], Rule(MEMBERS)),
    "revoke-token": Rule(BOTH, "token", sent={}),
    "desk": Rule(MEMBERS, sent=TICKET),
    "withdraw-all": Rule(MEMBERS, role="dealer", sent={"whose": "all", "member": "ALFA"}),
    "offer": Rule(BOTH, "offer"),
    "accept": Rule(MEMBERS, "offer", "dealer", {"trade_account": "B1T"}),
    "decline": Rule(MEMBERS, "offer", "dealer", {}),
    "withdraw-offer": Rule(MEMBERS, "offer", "dealer", {}),
    "trade": Rule(BOTH, "trade"),
    "account": Rule(BOTH, "account"),
    "entries": Rule(BOTH, "account"),
    "open-account": Rule(BOTH, "account", "administrator", {"code": "BETA-X"}),
    "open-trade-account": Rule(BOTH, "account", "administrator", {"code": "BETA-XT"}),
    "rename-account": Rule(BOTH, "account", "administrator", {"name": "Mine"}),
    "account-flag": Rule(BOTH, "account", "administrator", FLAG),
    "close-account": Rule(BOTH, "account", "administrator", {}),
    "trade-account-flag": Rule(BOTH, "trade_account", "administrator", FLAG),
    "close-trade-account": Rule(BOTH, "trade_account", "administrator", {}),
    "announce": Rule(MEMBERS, role="treasurer", sent=MOVE),
    "withdraw": Rule(MEMBERS, role="treasurer", sent=MOVE),
    "allocate": Rule(MEMBERS, role="treasurer", sent=MOVE | {"account": "A3", "direction": "add"}),
    "session": Rule(BOTH, "session"),
    "statement": Rule(BOTH, "report"),
    "add-client": Rule(MEMBERS, role="back_office", sent={"member": "ALFA"}),
    "rename-client": Rule(MEMBERS, "client", "back_office", {"name": "Mine"}),
    "add-login": Rule(MEMBERS, role="administrator", sent={"member": "ALFA"}),
    "change-login": Rule(MEMBERS, "login", "administrator", {"roles": "viewer", "password": "a long new password"}),
    "instruments": Rule(ANYONE),
    **dict.fromkeys(["auctions", "batches", "forwarding", "access"], Rule(BOTH)),
    **dict.fromkeys(["auction-preview", "provider-preview", "batch-plan"], Rule(MEMBERS)),
    "providers": Rule(MEMBERS, sent=TICKET),
    "auction": Rule(BOTH, "auction"),
    "cancel-auction": Rule(MEMBERS, "auction", "dealer", {}),
    "take-quote": Rule(MEMBERS, "quote", "dealer", {}),
    "quoting": Rule(MEMBERS, role="dealer"),
    "quote": Rule(MEMBERS, "auction", "dealer", {"trade_account": "A1T", "bid": "80"}),
    "withdraw-quotes": Rule(MEMBERS, role="dealer", sent={"member": "ALFA"}),
    "keep-quotes": Rule(MEMBERS, role="dealer", sent={"member": "ALFA", "keep": "true"}),
    "batch": Rule(BOTH, "batch"),
    "cancel-batch": Rule(MEMBERS, "batch", "dealer", {}),
    "declare-ready": Rule(MEMBERS, "forwarding", "dealer", {"lots": "1"}),
    "refuse-forwarded": Rule(MEMBERS, "forwarding", "dealer", {}),
    "apply-for-forwarding": Rule(MEMBERS, "", "administrator", {"trade_account": "A1T", "informing_member": "GAMA"}),
    "revoke-forwarding": Rule(BOTH, "forwarding_code", "administrator", {}),
    "apply-for-access": Rule(BOTH, "login", "administrator", {"access": "supplier"}),
    "revoke-access": Rule(BOTH, "login", "administrator", {"access": "offers"}),
    "deal-cap": Rule(BOTH, "login", "administrator", {"cap": "1"}),
    **dict.fromkeys(["grant-application", "deny-application"], Rule(HOUSE, "application", sent={})),
    "suspend-access": Rule(HOUSE, "member", sent={"access": "offers", "suspended": "true"}),
    "suspend-market": Rule(HOUSE, sent={"reason": "None"}),
    "resume-market": Rule(HOUSE, sent={}),
    "delete-offer": Rule(HOUSE, "offer", sent={}),
    "liquidity": Rule(HOUSE),  # and providers, each for itself
    **dict.fromkeys(["console", "sessions", "prices"], Rule(HOUSE)),
    **dict.fromkeys(["usual-market", "move-clock", "import-prices"], Rule(HOUSE, sent={})),
    "begin-session": Rule(HOUSE, sent={"kind": "netting"}),
    "resume-session": Rule(HOUSE, "session", sent={}),
    "credit": Rule(HOUSE, "payment", sent={}),
    "dismiss": Rule(HOUSE, "payment", sent={}),
}
SECRETS = ["hush-offer", "hush-trade", "hush-refusal", "hush-payment", "hush-client", "hush-account", "hush-token"]
SECRETS += ["hush-auction", "hush-batch"]
SECRETS += ["alfa.dealer", "7,654,321", "A1T"]
# A filter must not be a way round the gate.
PRYING = {f"{table}-member": "ALFA" for table in ("offers", "trades", "obligations", "statements")}


@pytest.fixture
def things(house):
    """One of everything that ALFA can own."""
    house.do("add_login", username="beta.all", member="BETA", roles=sorted(MEMBER_ROLES))
    house.do("add_login", username="alfa.all", member="ALFA", roles=sorted(MEMBER_ROLES))
    house.do("rename_account", account="A1", name="hush-account")
    house.do("add_client", member="ALFA", code="KEDR", name="hush-client")
    house.offer("B1T", "sell", instrument="USDRUB_TOD")
    terms = TICKET | {"instrument": "USDRUB_TOD", "price": "80.10", "reference": "hush-trade"}
    trade = house.do("offer", "alfa.dealer", **terms)["trade"]
    house.ask("offer", "alfa.dealer", **TICKET | {"price": "1", "reference": "hush-refusal"})
    payment = house.do("announce_payment", **MOVE | {"amount": 7_654_321, "reference": "hush-payment"})["payment"]
    session = house.run()
    render_unissued()
    token, _secret = ApiToken.issue(Login.objects.get(username="alfa.all"), "hush-token", None)
    grant_supplier(house, "gama.dealer")
    deal = {"trade_account": "A1T", "instrument": "USDRUB_TOM", "lots": 1, "seconds": 60}
    auction = house.do("open_auction", "alfa.dealer", reference="hush-auction", **deal)["auction"]
    quoted = house.do("quote", "gama.dealer", auction=auction, trade_account="G1T", side="buy", price="80")
    code = house.do("apply_for_forwarding", trade_account="A1T", informing_member="GAMA")["code"]
    pair = {"instrument": "USDRUB_TOM", "side": "buy", "lots": 1, "price": "80", "trade_account": "G1T"}
    return {
        "member": "ALFA",
        "auction": auction,
        **quoted,
        **house.do("start_batch", "alfa.dealer", side="buy", slices=1, reference="hush-batch", **deal),
        "forwarding_code": code,
        **house.do("forward_offer", "gama.dealer", code=code, **pair),
        **house.do("apply_for_access", "alfa.administrator", username="alfa.dealer", access="supplier"),
        "offer": house.offer("A1T", "buy", counterparty="GAMA", reference="hush-offer", by="alfa.dealer"),
        "trade": trade,
        "account": "A1",
        "trade_account": "A1T",
        "client": "KEDR",
        "login": "alfa.dealer",
        "payment": payment,
        "session": session,
        "report": Report.objects.filter(member="ALFA").first().number,
        "token": token.pk,
    }


def url_of(name, things):
    return reverse(name, args=[things[RULES[name].of]] if RULES[name].of else [])


def read_everything(browser, things):
    """Every page, with each of its tables as a file too."""
    seen = []
    for name in RULES:
        url = url_of(name, things)
        page = content(browser.get(url, PRYING | TICKET)).decode(errors="replace")
        exports = re.findall(r'href="(\?[^"]*export=[a-z]+\.csv)"', page)
        seen += [page, *(content(browser.get(url + unescape(each))).decode() for each in exports)]
    # What the visitor typed into the address comes back in the page's links and errors, and is no secret.
    return re.sub(r'trade_account(=|" value=")A1T|A1T is not one of the available', "", "\n".join(seen))


def test_every_route_has_a_rule():
    assert {each.name for each in urlpatterns} == RULES.keys()
    # Admin and the API have walks of their own.
    assert [str(each.pattern) for each in get_resolver().url_patterns] == ["healthz", "admin/", "api/v1/", ""]


def test_only_the_owner_reads_its_secrets(house, things):
    own = read_everything(house.browser("alfa.all"), things)
    assert [secret for secret in SECRETS if secret not in own] == []
    for outsider in (house.browser("beta.all"), Client()):
        theirs = read_everything(outsider, things)
        assert [secret for secret in SECRETS if secret in theirs] == []


def test_anothers_thing_looks_like_one_that_does_not_exist(house, things):
    browser = house.browser("beta.all")
    missing = {name: 999_999 if isinstance(key, int) else "NOSUCH" for name, key in things.items()}
    for name, rule in RULES.items():
        if rule.of and rule.of != "session":
            real, unreal = (browser.get(url_of(name, each)).status_code for each in (things, missing))
            assert real == unreal != 200, name


def test_outsiders_change_nothing(house, things):
    before = JournalEntry.objects.latest("number").number
    password = Login.objects.get(username="alfa.dealer").password
    for browser in (house.browser("beta.all"), Client()):
        for name, rule in RULES.items():
            if rule.sent is not None:
                answer = press(browser, url_of(name, things), **rule.sent)
                assert answer.status_code in (200, 403, 404), name
                assert b"hush-" not in answer.content, name
    done = JournalEntry.objects.filter(number__gt=before, outcome="done")
    # BETA's withdrawal of all its own offers is the one thing that went through.
    assert [(each.command, each.terms["member"]) for each in done] == [("cancel_all", "BETA")]
    assert Login.objects.get(username="alfa.dealer").password == password
    assert ApiToken.objects.get(pk=things["token"]).is_in_force


def test_each_route_keeps_to_its_audience_and_role(house, things):
    stranger, viewer, operator = Client(), house.browser("alfa.viewer"), house.browser("operator")
    for name, rule in RULES.items():
        url, method = url_of(name, things), "get" if rule.sent is None else "post"
        if rule.audience != ANYONE:
            assert getattr(stranger, method)(url).url.startswith("/sign-in/?next="), name
        if rule.audience == HOUSE or rule.role:
            assert getattr(viewer, method)(url).status_code == 403, name
        if rule.audience == MEMBERS:
            assert getattr(operator, method)(url).status_code == 403, name


def test_a_trading_member_sees_its_levels_and_not_level_1(house, things):
    browser = house.browser("trad.administrator")
    assert [browser.get(f"/accounts/{code}/").status_code for code in ("A1", "A2", "A3")] == [404, 200, 200]
    theirs = read_everything(browser, things)
    assert [secret for secret in SECRETS if secret in theirs] == []


def test_the_named_counterparty_sees_the_terms_and_no_more(house, things):
    theirs = read_everything(house.browser("gama.dealer"), things)
    assert f"/offers/{things['offer']}/accept/" in theirs
    assert [secret for secret in SECRETS if secret in theirs] == []


def test_a_login_that_is_switched_off_is_signed_out(house):
    browser = house.browser("alfa.dealer")
    house.do("change_login", username="alfa.dealer", is_active=False)
    assert browser.get("/desk/").url == "/sign-in/?next=/desk/"
