"""Every page, export, route and event of every subject, as a login that is limited to accounts of its own.

The subjects put their things on ALFA's A accounts. The login has every role, but only Z1, and Z2 under H1.
"""

import json
import re

import pytest
from django.urls import reverse

from clearing.commands import COMMANDS
from clearing.models import JournalEntry
from clearing.rules.roles import MEMBER_ROLES, Power
from reports.models import Report
from tests.api.program import Program, error_of
from tests.api.test_every_route import ROUTES, address
from tests.walks import subjects
from tests.web.reading import press
from tests.web.test_access import read_everything, url_of

PAGES, API = subjects("PAGES"), subjects("ROUTES")
LIMITED = "alfa.limited"
# H1's code is known, as the parent of Z2; its name and its money are not.
ANNOUNCED = {"hush-secret subject", "hush-secret text"}  # the house's word to a member is for all its logins
HIDDEN = re.compile(r"\bA[1-9]T?\b|hush-(?!secret (?:subject|text))|31,?415,?926")
# These ask for all of something, and get only what is in reach.
SWEEPING = {"cancel_all", "withdraw_all_quotes", "withdraw_orders"}


def limit(house):
    house.open_account("Z1", member="ALFA")
    house.open_account("H1", member="ALFA", name="hush-parent")
    house.do("add_client", member="ALFA", code="ZED")
    house.open_account("Z2", parent="H1", client="ZED")
    house.do("deposit", account="Z1", asset="RUB", amount=1_000_000)
    house.do("deposit", account="H1", asset="RUB", amount=31_415_926)
    house.do("allocate", account="Z2", asset="RUB", amount=500_000)
    house.do("add_login", username=LIMITED, member="ALFA", roles=sorted(MEMBER_ROLES), accounts=["Z1", "Z2"])


def leaks(text):
    return [text[max(found.start() - 60, 0) : found.end() + 30] for found in HIDDEN.finditer(text)][:3]


def assert_changed_nothing_beyond_its_reach():
    for entry in JournalEntry.objects.filter(caller=LIMITED, outcome="done"):
        if entry.command in SWEEPING:
            assert not any(entry.answer.values()), entry.command
        elif entry.command == "request_report":
            assert Report.objects.get(number=entry.answer["report"]).accounts == ["Z1", "Z2"]
        elif entry.command != "decline":  # an offer that names the member is for any of its dealers to answer
            assert COMMANDS[entry.command].power is Power.KEEP_OWN, (entry.command, entry.terms)


@pytest.mark.parametrize("subject", PAGES)
def test_pages_and_exports(house, subject):
    for member in ("ALFA", "BETA"):
        house.do("add_login", username=f"{member.lower()}.all", member=member, roles=sorted(MEMBER_ROLES))
    walk = PAGES[subject]
    things = walk.make(house)
    limit(house)
    browser = house.browser(LIMITED)

    seen = read_everything(browser, walk, things)
    assert [secret for secret in set(walk.secrets) - ANNOUNCED if secret in seen] == []
    assert leaks(seen) == []

    for name, rule in walk.rules.items():
        if rule.of in ("account", "trade_account"):
            assert browser.get(url_of(name, things)).status_code in (403, 404, 405), name
            for code in ("Z1", "Z2"):
                page = browser.get(reverse(name, args=[code + "T" * (rule.of == "trade_account")]))
                assert page.streaming or leaks(page.text) == [], name
    for name, rule in walk.rules.items():
        if rule.sent is not None and "sign-" not in name:
            assert press(browser, url_of(name, things), **rule.sent).status_code in (200, 403, 404), name
    assert_changed_nothing_beyond_its_reach()


@pytest.mark.parametrize("subject", API)
def test_routes_and_events(house, subject):
    house.do("add_login", username="gama.all", member="GAMA", roles=sorted(MEMBER_ROLES))
    walk = API[subject]
    names = walk.make(house)
    limit(house)
    program = Program(LIMITED)

    for route in sorted(walk.reads):
        where = address(route, names)
        assert set(HIDDEN.findall(program.get(where).text)) <= set(HIDDEN.findall(where)), route
        if "=A1" in where:
            assert leaks(program.get(where.replace("=A1", "=Z2")).text) == [], route
        if "account" in ROUTES[route].pattern.converters and route != "account-closing":  # which is the house's
            assert error_of(program.get(address(route, names))) == (404, "not_found"), route
            for code in ("Z1", "Z2"):
                own = program.get(address(route, names | {"account": code}))
                assert (own.status_code, leaks(own.text)) == (200, []), route
    for route, file in walk.questions.items():
        answer = program.send("POST", address(route, names), file, "text/csv").text
        assert set(HIDDEN.findall(answer)) <= set(HIDDEN.findall(file.decode())), route
    for stream in program.read("me/")["streams"]:
        assert leaks(json.dumps(program.read("events/", stream=stream, limit=1000)["events"])) == [], stream

    for route, (_login, body, *instead) in walk.actions.items():
        where = address(route, names, *instead)
        answer = program.post(where, body)
        assert set(HIDDEN.findall(answer.text)) <= set(HIDDEN.findall(where + json.dumps(body))), route
    assert_changed_nothing_beyond_its_reach()
