"""Retries, time-outs, limits and paging, against a local server."""

import gzip
import json
from contextlib import closing

import pytest

from portal.environment import BadSetting
from portal.fetching import client as clients
from portal.fetching.client import Client, FetchError
from portal.fetching.exchange import read_blocks
from portal.fetching.setup import Setup, read_setup
from tests.risk.publishers import SILENCE, Publishers, Raw, paged, status, table

CUT_SHORT = Raw(b"HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\nhalf")
ROWS = [[number] for number in range(5)]


@pytest.fixture
def server():
    server = Publishers()
    yield server
    server.stop()


@pytest.fixture
def waits(monkeypatch):
    waits = []
    monkeypatch.setattr("urllib3.util.retry.time.sleep", waits.append)
    return waits


def get(server, *answers, **setup):
    server.answers["/file"] = list(answers)
    with closing(Client(Setup(server.url, server.url, **setup))) as client:
        return client.get(f"{server.url}/file", {})


def read(server, answer, **options):
    server.answers["/list.json"] = answer
    with closing(Client(Setup(server.url, server.url))) as client:
        content = read_blocks(client, "list", {}, "history", **options)
    return content and json.loads(content)["history"]["data"]


def packed(body):
    body = gzip.compress(body, 1)
    return Raw(b"HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: %d\r\n\r\n%b" % (len(body), body))


def test_a_busy_server_and_a_dropped_connection_are_tried_again_ever_later(server, waits):
    assert get(server, status(503), Raw(), CUT_SHORT, status(500), packed(b"whole")) == b"whole"
    assert waits == [2, 4, 8]


def test_retry_after_is_obeyed_up_to_a_minute(server, waits):
    asked = (status(429, f"Retry-After: {seconds}") for seconds in (7, 86400, "soon"))
    assert get(server, *asked, b"whole") == b"whole"
    assert waits == [7, 60, 4]


@pytest.mark.parametrize(
    ("answer", "said", "attempts"),
    [
        (status(502), "answered 502, at the last of 5 attempts", 5),
        (CUT_SHORT, "the connection was dropped", 5),
        (status(404), "answered 404", 1),
        (status(301, "Location: /moved"), "points to '/moved'", 1),
    ],
)
def test_a_failure_names_its_cause(server, waits, answer, said, attempts):
    with pytest.raises(FetchError, match=said):
        get(server, answer)
    assert len(server.asked) == attempts


def test_silence_times_out(server, waits):
    with pytest.raises(FetchError, match="did not answer in time"):
        get(server, SILENCE, timeout_seconds=0.05)


def test_an_answer_that_trickles_in_times_out(server, waits, monkeypatch):
    minutes = iter(range(0, 10**6, 60))
    monkeypatch.setattr(clients, "monotonic", lambda: next(minutes))
    with pytest.raises(FetchError, match="did not answer in time"):
        get(server, bytes(500_000))


def test_size_is_limited_after_unpacking(server):
    with pytest.raises(FetchError, match="larger than 20 MB"):
        get(server, packed(bytes(21 * 2**20)))


def test_a_proxy_gets_its_password_and_no_message_does(server):
    proxy = server.url.replace("//", "//anna:secret@")
    with pytest.raises(FetchError) as caught:
        get(server, status(407), proxy=proxy)
    assert server.headers[0]["Proxy-Authorization"] == "Basic YW5uYTpzZWNyZXQ="
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize(("has_cursor", "starts"), [(True, ["0", "2", "4"]), (False, ["0", "2", "4", "5"])])
def test_pages_are_read_to_the_cursors_total_or_to_an_empty_one(server, has_cursor, starts):
    assert read(server, paged("history", "N", ROWS, has_cursor=has_cursor), is_paged=True) == ROWS
    assert [query["start"] for query in server.queries("/list.json")] == starts


def test_a_figure_keeps_its_digits(server):
    assert read(server, b'{"history": {"columns": ["N"], "data": [[0.10000000000000000001]]}}') == [
        ["0.10000000000000000001"]
    ]


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ({"history": table("N", [1])}, "the same page again"),
        ({"history": table("N"), "history.cursor": table("INDEX TOTAL PAGESIZE", [0, 9, 2])}, "after 0 of 9 rows"),
        ([{"history": table("N", [1])}, {"history": table("M", [2])}], "columns change"),
        (lambda query: {"history": table("N", [query["start"]])}, "more than 500 pages"),
        (b"<html>Closed for maintenance", "not JSON. It begins b'<html>Closed"),
        ({"error": "no"}, "no table “history”"),
        (b"[]", "no table “history”"),
    ],
)
def test_pages_that_cannot_be_right_are_refused(server, answer, said):
    with pytest.raises(FetchError, match=said):
        read(server, answer, is_paged=True)


def test_the_environment_gives_the_setup(monkeypatch):
    monkeypatch.setenv("NOVATE_ISS_URL", "http://127.0.0.1:9/iss/")
    monkeypatch.setenv("NOVATE_FX_FROM_EXCHANGE", "cny, gld")
    setup = read_setup()
    assert (setup.exchange, setup.from_exchange, setup.minutes_ahead) == ("http://127.0.0.1:9/iss", {"CNY", "GLD"}, 0)


@pytest.mark.parametrize(
    ("name", "value"),
    [("NOVATE_CBR_URL", "file:///rates"), ("NOVATE_FETCH_PROXY", "http://proxy:port"), ("NOVATE_FETCH_TIMEOUT", "0")],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(BadSetting, match=name):
        read_setup()
