"""The caps on a request's size and rate, at the doors themselves."""

import asyncio
import json
import socket
from http.client import HTTPConnection

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client, RequestFactory
from django.urls import reverse
from rest_framework.request import Request
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from clearing.models import JournalEntry
from otc.commands.offers import Offer
from portal.api.errors import TurnedAway
from portal.api.operations import terms_of
from portal.api.reading import read_body
from portal.intake import caps, rates, refusals
from portal.intake.bodies import WholeBodies
from portal.intake.heads import CappedProtocol
from portal.intake.rates import Rate
from portal.live import caps as socket_caps
from portal.live.passes import admit
from tests.api.program import OFFER, ROOT, Program, error_of
from tests.live.server import serving
from tests.web.reading import words

FORM = "application/x-www-form-urlencoded"


def passed_on(headers, *messages):
    """The headers and body that Django would get, and whatever was answered in its stead."""
    seen, sent, waiting = [], [], list(messages)

    async def application(scope, receive, send):
        seen.extend([dict(scope["headers"]), (await receive())["body"]])

    async def receive():
        return waiting.pop(0) if waiting else await asyncio.Future()

    async def send(message):
        sent.append(message)

    asyncio.run(WholeBodies(application)({"headers": list(headers.items())}, receive, send))
    return seen, sent


def piece(body, more=True):
    return {"type": "http.request", "body": body, "more_body": more}


def test_only_a_whole_body_is_passed_on(monkeypatch):
    monkeypatch.setattr(caps, "LONGEST_PAUSE_SECONDS", 0.01)
    chunked, stated = {b"transfer-encoding": b"chunked"}, {b"content-length": b"4"}
    assert passed_on(chunked, piece(b"ab"), piece(b"cd", more=False)) == ([stated, b"abcd"], [])
    for headers in (chunked, stated):
        assert passed_on(headers, piece(b""), {"type": "http.disconnect"}) == ([], [])
    seen, (start, _body) = passed_on(stated, piece(b"ab"))
    assert (seen, start["status"]) == ([], 408)


def test_the_server_refuses_a_long_head_and_a_long_body_whether_or_not_it_says_its_length(house, monkeypatch):
    monkeypatch.setattr(caps, "MOST_REQUEST_BYTES", caps.MEGABYTE)
    alfa = Program("alfa.dealer")
    with serving(http=CappedProtocol) as host:

        def answer(request):
            with socket.create_connection(tuple(host.split(":")), 20) as client:
                client.sendall(request)
                return client.recv(4096)

        start = b"GET /api/v1/me/ HTTP/1.1\r\nHost: localhost\r\nX: "
        for end in (b"", b"\r\n\r\n"):
            assert b"at most 65536 bytes" in answer(start + b"x" * caps.MOST_HEAD_BYTES + end)
        assert answer(start + b"x" * 60_000 + b"\r\n\r\n").startswith(b"HTTP/1.1 401")
        assert answer(b"GET /sign-in/?next=\xff HTTP/1.1\r\nHost: localhost\r\n\r\n").startswith(b"HTTP/1.1 400")

        for address in (f"{ROOT}offers/", "/sign-in/"):
            # The first sends nothing of what it says that it has.
            for body, headers in ((None, {"Content-Length": 2**40}), (iter([b" " * 2**16] * 17), {})):
                server = HTTPConnection(host, timeout=20)
                server.request("POST", address, body, alfa.headers | headers)
                response = server.getresponse()
                assert (response.status, b"larger than 1 MB" in response.read()) == (413, True)
                server.close()


def test_a_page_names_the_cap_that_a_form_is_beyond(house):
    browser, address = house.browser("alfa.dealer"), reverse("breaks")
    fields = "a=1&" * (caps.MOST_FIELDS + 1)
    files = {"file": [SimpleUploadedFile("a.csv", b"a") for _ in range(caps.MOST_FILES + 1)]}
    for response, cause in (
        (browser.post(address, "a=" + "x" * caps.MOST_BODY_BYTES, FORM), "larger than 2.5 MB"),
        (browser.post(address, fields, FORM), "5,000 fields"),
        (browser.get(f"{address}?{fields}"), "5,000 fields"),
        (browser.post(address, files), "10 files"),
    ):
        assert (response.status_code, cause in words(response)) == (413, True)
    assert browser.get("/accounts/%00/").status_code == 404
    assert error_of(Program("alfa.dealer").get(f"offers/?{fields}")) == (413, "too_large")


@pytest.mark.parametrize(
    ("lots", "cause"),
    [
        ("NaN", "JSON has no NaN"),
        ("-Infinity", "JSON has no -Infinity"),
        ("1e999999", "lots"),
        ('"1e999999"', "18 digits"),
        ("9" * 5000, "18 digits"),
        ("[" * 32 + "]" * 32, "nested 32 deep"),
        ("[" * 31 + "]" * 31, "lots"),
        ('"\\ud800"', "not JSON in UTF-8"),
    ],
    ids=lambda each: each[:12],
)
def test_what_is_no_figure_is_malformed(lots, cause):
    body = json.dumps(OFFER).replace('"lots": 1', f'"lots": {lots}')
    with pytest.raises(TurnedAway, match=cause):
        read_body(Request(RequestFactory().post("/", body, "application/json")), terms_of(Offer))


def test_nasty_headers_open_nothing(house, faults):
    alfa, before = Program("alfa.dealer"), JournalEntry.objects.count()
    browser = house.browser("alfa.dealer")
    for value in ("a\0b", "\xff\xfe", "x" * 50_000, "http://[", "a/b; charset=utf-7", ""):
        assert (
            error_of(alfa.send("POST", "offers/", json.dumps(OFFER), headers={"Idempotency-Key": value + " "}))[0]
            == 400
        )
        assert error_of(alfa.send("GET", "me/", headers={"Authorization": f"Bearer nvt_{value}"})) == (401, "no_token")
        headers = dict.fromkeys(["Accept-Language", "User-Agent", "Referer", "HX-Request", "HX-Current-URL"], value)
        assert browser.post("/offers/withdraw/", headers=headers).status_code == 302
        signing_in = Client(headers=headers).post(reverse("sign-in"), {"username": value, "password": value})
        assert signing_in.status_code == 200
    cookie = f'{settings.SESSION_COOKIE_NAME}="aaaaaaaa\\000"'
    assert Client(headers={"Cookie": cookie}).get("/desk/").url == "/sign-in/?next=/desk/"
    assert admit({"cookie": cookie}, None) is None
    assert not JournalEntry.objects.filter(command="offer", number__gt=before).exists()
    assert not faults.found, faults.report()


def test_a_logins_pages_and_calls_share_its_rate_and_no_one_elses(house, monkeypatch):
    monkeypatch.setattr(refusals, "_requests", Rate(0, at_once=2))
    alfa, browser = Program("alfa.dealer"), house.browser("alfa.dealer")
    assert [alfa.get("me/").status_code, browser.get("/profile/").status_code] == [200, 200]
    call, page = alfa.post("offers/", OFFER, key="k"), browser.get("/profile/")
    assert (*error_of(call), call["Retry-After"]) == (429, "too_fast", "1")
    assert (page.status_code, "2,000 requests a second" in words(page)) == (429, True)
    assert not JournalEntry.objects.filter(key="k").exists()
    assert Program("beta.dealer").get("me/").status_code == 200


def test_an_address_may_try_only_so_many_logins(house, monkeypatch):
    monkeypatch.setattr(caps, "KNOCKS_A_SECOND", 0)
    monkeypatch.setattr(caps, "KNOCKS_AT_ONCE", 2)
    client = Client()
    tries = [("a", "192.0.2.1"), ("b", "192.0.2.1"), ("c", "192.0.2.1"), ("d", "192.0.2.2")]
    sent = [client.post(reverse("sign-in"), {"username": name, "password": "x"}, REMOTE_ADDR=at) for name, at in tries]
    assert [each.status_code for each in sent] == [200, 200, 429, 200]


def test_a_rate_forgets_whoever_has_been_silent_longest(monkeypatch):
    monkeypatch.setattr(rates, "MOST_REMEMBERED", 2)
    rate = Rate(0, at_once=1)
    assert [rate.spend(sender) for sender in "abacab"] == [True, True, False, True, False, True]


def test_a_login_may_have_only_so_many_sockets(house, monkeypatch):
    monkeypatch.setattr(socket_caps, "MOST_SOCKETS", 1)
    with serving() as host:
        alfa, beta = (
            {"uri": f"ws://{host}/ws/", "additional_headers": Program(login).headers, "proxy": None}
            for login in ("alfa.dealer", "beta.dealer")
        )
        with connect(**alfa) as first, connect(**beta) as other:
            assert [json.loads(each.recv(20))["type"] for each in (first, other)] == ["heartbeat"] * 2
            with connect(**alfa) as second, pytest.raises(ConnectionClosed, match="4429"):
                second.recv(20)
        with connect(**alfa) as again:
            assert json.loads(again.recv(20))["type"] == "heartbeat"
