"""Tokens, and requests that never reach a command."""

import json
from datetime import timedelta
from http.client import HTTPConnection

from django.db import OperationalError
from django.utils import timezone

from clearing.models import JournalEntry, Order
from portal.api import operations
from portal.models import ApiToken
from tests.api.program import OFFER, ROOT, Program, error_of
from tests.live.server import serving


def test_a_token_ends_when_revoked_or_expired_or_its_login_is_switched_off(house):
    revoked, expired, switched_off = programs = [Program(f"{each}.dealer") for each in ("alfa", "beta", "gama")]
    assert [each.read("me/")["member"] for each in programs] == ["ALFA", "BETA", "GAMA"]
    revoked.token.revoke()
    ApiToken.objects.filter(pk=expired.token.pk).update(expires_at=timezone.now() - timedelta(seconds=1))
    house.do("change_login", username="gama.dealer", is_active=False)
    for program in (revoked, expired, switched_off):
        response = program.get("me/")
        assert (*error_of(response), response["WWW-Authenticate"]) == (401, "no_token", "Bearer")


def test_a_token_has_the_roles_that_its_login_has_now(house):
    alfa = Program("alfa.dealer")
    alfa.do("offers/", OFFER)
    house.do("change_login", username="alfa.dealer", roles=["viewer"])
    assert error_of(alfa.post("offers/", OFFER)) == (403, "not_admitted")


def test_a_tokens_secret_is_not_kept_and_its_use_is(house):
    alfa = Program("alfa.dealer")
    assert "no-store" in alfa.get("me/")["Cache-Control"]
    kept = ApiToken.objects.values().get()
    assert alfa.headers["Authorization"].removeprefix("Bearer ") not in str(kept)
    assert kept["last_used_at"] is not None


def test_a_malformed_body_names_its_field_and_reaches_no_command(house):
    alfa, before = Program("alfa.dealer"), JournalEntry.objects.count()
    changes = [
        {"price": 80.1},
        {"price": "NaN"},
        {"price": "80,10"},
        {"price": "1e999"},
        {"lots": True},
        {"side": "BUY"},
        {"reference": "a\x00b"},
        {"reference": "x" * 65},
        {"client": None},
        {"colour": "red"},
    ]
    bodies = {json.dumps(OFFER | change): next(iter(change)) for change in changes} | {
        "{": "body",
        "[]": "body",
        "[" * 100_000: "body",
        b"\xff\xfe\xfd": "body",
        json.dumps(OFFER | {"reference": "\ud800"}): "body",
        '{"side": "buy", "side": "sell"}': "side",
        "": "trade_account",
    }
    for body, field in bodies.items():
        response = alfa.send("POST", "offers/", body)
        assert (*error_of(response), response.json()["problems"][0]["field"]) == (400, "malformed", field), body[:200]
    for key in ("two words", "x" * 101, "é"):
        assert alfa.post("offers/", OFFER, key=key).json()["problems"][0]["field"] == "Idempotency-Key"
    assert JournalEntry.objects.count() == before


def test_the_body_cannot_name_another_row_than_the_path(house):
    response = Program("operator").post("accounts/A1/deposit/", {"account": "B1", "asset": "RUB", "amount": "1"})
    assert error_of(response) == (400, "malformed")


def test_whatever_else_is_wrong_has_the_same_shape(house):
    alfa = Program("alfa.dealer")
    assert error_of(alfa.get("nowhere/")) == error_of(alfa.post("offers")) == (404, "not_found")
    assert error_of(alfa.get(f"offers/{2**63}/")) == error_of(alfa.get("accounts/%00/")) == (400, "malformed")
    assert error_of(alfa.send("DELETE", "offers/")) == (405, "wrong_method")
    assert error_of(alfa.send("POST", "offers/", "side=buy", "application/x-www-form-urlencoded")) == (415, "not_json")
    assert error_of(alfa.send("POST", "offers/", " " * 3_000_000)) == (413, "too_large")
    assert error_of(alfa.post("offers/batch/", {"offers": [OFFER] * 1001})) == (400, "malformed")


def test_a_fault_tells_nothing_of_the_inside(house, monkeypatch):
    alfa = Program("alfa.dealer")
    for fault, expected in ((KeyError, (500, "fault")), (OperationalError, (503, "unavailable"))):

        def fail(*arguments, fault=fault):
            raise fault("inside")

        monkeypatch.setattr(operations, "submit", fail)
        response = alfa.post("offers/", OFFER)
        assert error_of(response) == expected
        assert "inside" not in response.text


def test_a_chunked_body_is_not_taken_for_an_empty_one(house):
    alfa = Program("alfa.dealer")
    own, _others = house.offer("A1T", "buy", by="alfa.dealer"), house.offer("A1T", "buy")
    with serving() as host:
        server = HTTPConnection(host)
        headers = alfa.headers | {"Content-Type": "application/json"}
        server.request("POST", f"{ROOT}offers/withdraw/", iter([b'{"login":', b'"alfa.dealer"}']), headers)
        assert json.load(server.getresponse()) == {"offers": [own]}
        server.close()
    assert Order.objects.filter(status="open").count() == 1
