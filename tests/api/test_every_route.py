"""A walk over every route: as whoever may use it, as another member, and as a stranger.

ALFA is the first member and GAMA the other. A new route fails here until a subject in tests/walks has a rule for it.
"""

import json
import re

import pytest
from django.urls import reverse

from clearing.commands import COMMANDS
from clearing.models import JournalEntry, Login
from clearing.rules.roles import MEMBER_ROLES, Power
from portal.api import urls
from portal.api.operations import Action
from tests.api.program import ROOT, Program, error_of
from tests.walks import subjects
from tests.walks.dealing_routes import PROVIDERS, UNNAMED

OF_ALFA = re.compile(r"alfa|secret|\bA[1-9]T?\b", re.IGNORECASE)

OPEN_TO_ALL = {"schema", "docs", "unknown"}
WALKS = subjects("ROUTES")
QUERIES = {route: query for walk in WALKS.values() for route, query in walk.queries.items()}
ROUTES = {pattern.name.removeprefix("api-"): pattern for pattern in urls.urlpatterns}


@pytest.fixture(params=WALKS)
def walk(request):
    return WALKS[request.param]


@pytest.fixture
def names(house, walk, stages):
    house.do("add_login", username="gama.all", member="GAMA", roles=sorted(MEMBER_ROLES))
    return stages.reach(walk.make, house)


def operations_of(walk):
    walked = {"get": walk.reads, "post": {*walk.actions, *walk.questions, *walk.personal}}
    return [(route, method) for route, method, _ in operations() if route in walked[method]]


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
        *((route, "get") for walk in WALKS.values() for route in walk.reads),
        *((route, "post") for walk in WALKS.values() for route in (*walk.actions, *walk.questions, *walk.personal)),
    }


def test_every_command_that_a_role_may_send_has_a_route():
    routed = {operation.command for *_, operation in operations() if isinstance(operation, Action)}
    assert routed == {command for command in COMMANDS.values() if command.power is not Power.AUTOMATE}


def test_another_member_reads_nothing_of_the_first(walk, names):
    alfa, gama, operator = Program("alfa.viewer"), Program("gama.all"), Program("operator")
    for route in sorted(walk.published):
        seen = gama.read(address(route, names))
        assert seen == alfa.read(address(route, names)), route
        assert seen.get("results", seen), route
        assert not OF_ALFA.search(json.dumps(seen)), route
    for route in sorted(walk.own):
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
    for route in sorted(walk.houses):
        assert operator.rows(address(route, names)), route
        assert gama.rows(address(route, names)) == [], route
    for stream in gama.read("me/")["streams"]:
        assert not OF_ALFA.search(json.dumps(gama.read("events/", stream=stream, limit=1000)["events"]))


@pytest.mark.parametrize("walk", ["dealing_routes"], indirect=True)
def test_the_desk_names_no_one(walk, names):
    gama = Program("gama.all")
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


def test_another_members_row_is_answered_as_one_that_does_not_exist(walk, names):
    gama = Program("gama.all")
    nothing = {name: 999_999 if isinstance(value, int) else "NONE" for name, value in names.items()}
    for route, method in operations_of(walk):
        if set(ROUTES[route].pattern.converters) - {"asset", "instrument", "group", "session", *walk.public_names}:
            instead = walk.actions[route][2:] if method == "post" else ()
            real, unreal = (gama.send(method.upper(), address(route, each, *instead)) for each in (names, nothing))
            assert (real.status_code, real.json()) == (404, unreal.json()), route


def test_another_member_changes_nothing(walk, names):
    gama, before = Program("gama.all"), JournalEntry.objects.first().number
    for route, (_, body, *instead) in walk.actions.items():
        response = gama.post(address(route, names, *instead), body)
        assert error_of(response) in {(403, "not_admitted"), (404, "not_found")}, route
        assert set(OF_ALFA.findall(response.text)) <= set(OF_ALFA.findall(json.dumps(body))), route
    assert not JournalEntry.objects.filter(number__gt=before, outcome="done").exists()


@pytest.mark.parametrize("walk", [name for name, walk in WALKS.items() if walk.questions], indirect=True)
def test_a_question_is_answered_from_ones_own_and_changes_nothing(walk, names):
    alfa, gama, before = Program("alfa.viewer"), Program("gama.all"), JournalEntry.objects.count()
    for route, file in walk.questions.items():
        own, other = (each.send("POST", address(route, names), file, "text/csv") for each in (alfa, gama))
        assert (own.status_code, other.status_code) == (200, 200), route
        assert OF_ALFA.search(own.text), route
        assert not OF_ALFA.search(other.text), route
    assert JournalEntry.objects.count() == before


def test_a_stranger_gets_nothing(house, walk, names):
    nobody, forged, signed_in = Program(), Program(), house.browser("alfa.administrator")
    forged.headers = {"Authorization": "Bearer nvt_unknown"}
    roleless = Program("gama.all")
    Login.objects.filter(username="gama.all").update(roles=[])
    before = JournalEntry.objects.count()
    for route, method in operations_of(walk):
        verb, where = method.upper(), address(route, names)
        for response in (nobody.send(verb, where), forged.send(verb, where), signed_in.generic(verb, ROOT + where)):
            assert error_of(response) == (401, "no_token"), route
            assert not OF_ALFA.search(response.text), route
        assert error_of(roleless.send(verb, where)) == (403, "not_admitted"), route
    assert JournalEntry.objects.count() == before
    for page in ("schema/", "docs/"):
        assert not OF_ALFA.search(signed_in.get(ROOT + page).text)


def test_whoever_may_act_does_so_once_for_a_key_and_a_viewer_never(walk, names):
    programs = {login: Program(login) for login in {"alfa.viewer", *(rule[0] for rule in walk.actions.values())}}
    for route, (login, body, *instead) in walk.actions.items():
        program, where = programs[login], address(route, names, *instead)
        is_hidden = route in walk.hidden
        refusal = (404, "not_found") if is_hidden else (403, "not_admitted")
        assert error_of(programs["alfa.viewer"].post(where, body)) == refusal, route
        before = JournalEntry.objects.count()
        first, second = (program.post(where, body, key=route) for _ in range(2))
        assert first.status_code == 200, (route, first.json())
        assert (second.json(), second["Idempotent-Replayed"]) == (first.json(), "true"), route
        assert JournalEntry.objects.count() == before + 1, route
        assert (JournalEntry.objects.first().caller, JournalEntry.objects.first().outcome) == (login, "done")


def test_the_house_reads_every_register(walk, names):
    operator = Program("operator")
    for route in sorted(walk.reads - {"events"}):
        assert operator.get(address(route, names)).status_code == 200, route


@pytest.mark.parametrize("walk", ["dealing_routes"], indirect=True)
def test_a_trading_member_sees_only_the_levels_that_it_runs(walk, names):
    trad = Program("trad.viewer")
    assert [account["code"] for account in trad.rows("accounts/")] == ["A2", "A3"]
    for route in ("offers", "trades", "postings", "payments", "obligations", "reports", "clients", "notices"):
        assert trad.rows(address(route, names)) == [], route
    assert error_of(trad.get("accounts/A1/limit/")) == (404, "not_found")
