"""Walks every page and button as the owner, as another member, and as a stranger."""

import re
from html import unescape

import pytest
from django.test import Client
from django.urls import get_resolver, reverse

from clearing.models import JournalEntry, Login
from clearing.rules.roles import MEMBER_ROLES
from portal.models import ApiToken
from portal.web.urls import urlpatterns
from tests.walks import ANYONE, HOUSE, MEMBERS, subjects
from tests.walks.dealing_pages import TICKET
from tests.web.reading import content, press

WALKS = subjects("PAGES")
RULES = {name: rule for walk in WALKS.values() for name, rule in walk.rules.items()}
# A filter must not be a way round the gate.
PRYING = {f"{table}-member": "ALFA" for table in ("offers", "trades", "obligations", "statements")}


@pytest.fixture(params=WALKS)
def walk(request):
    return WALKS[request.param]


@pytest.fixture
def things(house, walk, stages):
    for member in ("ALFA", "BETA"):
        house.do("add_login", username=f"{member.lower()}.all", member=member, roles=sorted(MEMBER_ROLES))
    return stages.reach(walk.make, house)


def url_of(name, things):
    return reverse(name, args=[things[RULES[name].of]] if RULES[name].of else [])


def read_everything(browser, walk, things):
    """Every page, with each of its tables as a file too."""
    seen = []
    for name in walk.rules:
        url = url_of(name, things)
        page = content(browser.get(url, PRYING | TICKET)).decode(errors="replace")
        exports = re.findall(r'href="(\?[^"]*export=[a-z]+\.csv)"', page)
        seen += [page, *(content(browser.get(url + unescape(each))).decode() for each in exports)]
    # What the visitor typed into the address comes back in the page's links and errors, and is no secret.
    return re.sub(r'trade_account(=|" value=")A1T|A1T is not one of the available', "", "\n".join(seen))


def test_every_route_has_a_rule():
    assert {each.name for each in urlpatterns} == RULES.keys()
    # Admin and the API have walks of their own.
    assert [str(each.pattern) for each in get_resolver().url_patterns] == ["admin/", "api/v1/", ""]


def test_only_the_owner_reads_its_secrets(house, walk, things):
    own = read_everything(house.browser("alfa.all"), walk, things)
    assert [secret for secret in walk.secrets if secret not in own] == []
    for outsider in (house.browser("beta.all"), Client()):
        theirs = read_everything(outsider, walk, things)
        assert [secret for secret in walk.secrets if secret in theirs] == []


def test_anothers_thing_looks_like_one_that_does_not_exist(house, walk, things):
    browser = house.browser("beta.all")
    missing = {name: 999_999 if isinstance(key, int) else "NOSUCH" for name, key in things.items()}
    for name, rule in walk.rules.items():
        if rule.of and rule.of not in ("session", "asset"):
            real, unreal = (browser.get(url_of(name, each)).status_code for each in (things, missing))
            assert real == unreal != 200, name


def test_outsiders_change_nothing(house, walk, things):
    before = JournalEntry.objects.latest("number").number
    password = Login.objects.get(username="alfa.dealer").password
    for browser in (house.browser("beta.all"), Client()):
        for name, rule in walk.rules.items():
            if rule.sent is not None:
                answer = press(browser, url_of(name, things), **rule.sent)
                assert answer.status_code in (200, 403, 404), name
                assert b"hush-" not in answer.content, name
    done = JournalEntry.objects.filter(number__gt=before, outcome="done")
    # BETA's withdrawal of all its own offers is the one thing that went through.
    expected = [("cancel_all", "BETA")] if "withdraw-all" in walk.rules else []
    assert [(each.command, each.terms.get("member")) for each in done] == expected
    assert Login.objects.get(username="alfa.dealer").password == password
    assert all(token.is_in_force for token in ApiToken.objects.all())


def test_each_route_keeps_to_its_audience_and_role(house, walk, things):
    stranger, viewer, operator = Client(), house.browser("alfa.viewer"), house.browser("operator")
    for name, rule in walk.rules.items():
        url, method = url_of(name, things), "get" if rule.sent is None else "post"
        if rule.audience != ANYONE:
            assert getattr(stranger, method)(url).url.startswith("/sign-in/?next="), name
        if rule.audience == HOUSE or rule.role:
            assert getattr(viewer, method)(url).status_code == 403, name
        if rule.audience == MEMBERS:
            assert getattr(operator, method)(url).status_code == 403, name


def test_a_trading_member_sees_its_levels_and_not_level_1(house, walk, things):
    browser = house.browser("trad.administrator")
    assert [browser.get(f"/accounts/{code}/").status_code for code in ("A1", "A2", "A3")] == [404, 200, 200]
    theirs = read_everything(browser, walk, things)
    assert [secret for secret in walk.secrets if secret in theirs] == []


@pytest.mark.parametrize("walk", ["dealing_pages"], indirect=True)
def test_the_named_counterparty_sees_the_terms_and_no_more(house, walk, things):
    theirs = read_everything(house.browser("gama.dealer"), walk, things)
    assert f"/offers/{things['offer']}/accept/" in theirs
    assert [secret for secret in walk.secrets if secret in theirs] == []


def test_a_login_that_is_switched_off_is_signed_out(house):
    browser = house.browser("alfa.dealer")
    house.do("change_login", username="alfa.dealer", is_active=False)
    assert browser.get("/desk/").url == "/sign-in/?next=/desk/"
