"""Every door says that the database is away, and serves again when it is back."""

import json
import os
from contextlib import closing, contextmanager
from unittest.mock import Mock

import psycopg2
import pytest
import urllib3
from django.db import InterfaceError, connection
from playwright.sync_api import sync_playwright
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from portal.api import operations
from portal.api.reference import openapi
from portal.live import hub
from portal.web.pages import console
from tests.api.program import OFFER, Program
from tests.live.server import serving


@contextmanager
def shut(database):
    """As when its server dies: every connection is cut, and no new one is taken."""
    with closing(psycopg2.connect(**connection.get_connection_params() | {"dbname": "postgres"})) as server:
        server.autocommit = True
        cursor = server.cursor()
        cursor.execute(f"ALTER DATABASE {database} ALLOW_CONNECTIONS false")
        cursor.execute("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [database])
        try:
            yield
        finally:
            cursor.execute(f"ALTER DATABASE {database} ALLOW_CONNECTIONS true")
            connection.close()  # a test client does not end its requests as a server does


def test_pages_fragments_and_admin_say_so(house, database):
    browser = house.browser("operator")
    browser.raise_request_exception = False
    with shut(database):
        pages = [browser.get("/"), browser.get("/admin/"), browser.get("/", headers={"HX-Request": "true"})]
        posted = browser.post("/sign-in/", {"username": "operator", "password": "x"})
        with_a_cookie = browser.get("/api/v1/me/")
    for page in (*pages, posted, with_a_cookie):
        assert (page.status_code, page["Retry-After"]) == (503, "2")
    assert all("try again by itself" in page.text and page["Refresh"] for page in pages)
    assert "whole or not at all" in posted.text
    assert "Refresh" not in posted
    assert with_a_cookie.json()["code"] == "unavailable"
    assert browser.get("/admin/").status_code == 200


def test_another_fault_is_not_taken_for_an_outage(house, monkeypatch):
    browser = house.browser("operator")
    browser.raise_request_exception = False
    monkeypatch.setattr(console, "Rendering", None)
    assert browser.get("/", follow=True).status_code == 500


def test_the_api_and_the_socket_ask_for_a_retry_which_the_same_server_answers(house, database, monkeypatch):
    monkeypatch.setattr(hub, "HEARTBEAT_SECONDS", 3600)
    headers = Program("alfa.dealer").headers
    message = json.dumps({"type": "command", "key": "k", "command": "offer", "terms": OFFER})

    def ask(socket):
        socket.send(message)
        return next(each for each in map(json.loads, iter(lambda: socket.recv(20), None)) if each["type"] == "answer")

    def post():
        sent = headers | {"Idempotency-Key": "k"}
        return urllib3.request("POST", f"http://{host}/api/v1/offers/", json=OFFER, headers=sent, retries=False)

    def open_socket():
        return connect(f"ws://{host}/ws/", additional_headers=headers, proxy=None)

    with serving() as host, open_socket() as socket:
        socket.recv(20)
        first = ask(socket)
        assert post().json() == first["result"]
        with shut(database):
            response, answer = post(), ask(socket)
            with open_socket() as late, pytest.raises(ConnectionClosed) as closed:
                late.recv(20)
        assert (response.status, response.headers["Retry-After"]) == (503, "2")
        assert response.json() == answer["error"]
        assert answer["error"]["code"] == "unavailable"
        assert "same key" in answer["error"]["remedy"]
        assert closed.value.rcvd.code == 1013
        assert post().json() == ask(socket)["result"] == first["result"]


def test_a_connection_that_dies_inside_a_transaction_is_an_outage_too(house, monkeypatch):
    monkeypatch.setattr(operations, "submit", Mock(side_effect=InterfaceError("connection already closed")))
    assert Program("alfa.dealer").post("offers/", OFFER).status_code == 503


def test_the_schema_tells_of_it():
    assert "Retry-After" in openapi()["paths"]["/api/v1/offers/"]["post"]["responses"]["503"]["headers"]


def test_an_open_page_says_so_and_comes_back_by_itself(house, database, settings, monkeypatch):
    monkeypatch.setattr(hub, "HEARTBEAT_SECONDS", 0.2)
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright keeps an event loop in this thread
    cookie = house.browser("alfa.dealer").cookies[settings.SESSION_COOKIE_NAME]
    with serving() as host, sync_playwright() as playwright:
        context = playwright.chromium.launch(executable_path=os.environ.get("NOVATE_CHROMIUM")).new_context()
        context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": f"http://{host}"}])
        context.set_default_timeout(90_000)
        page, late = context.new_page(), context.new_page()
        page.goto(f"http://{host}/")
        page.locator("#connection", has_text="Live").wait_for()
        with shut(database):
            page.locator("#connection", has_text="Database away").wait_for()
            page.evaluate("htmx.ajax('POST', '/', { source: 'h1', swap: 'none' })")
            assert "The database is not answering" in page.locator(".toast.error").inner_text()
            assert late.goto(f"http://{host}/").status == 503
        for each in (page, late):
            each.locator("#connection", has_text="Live").wait_for()
