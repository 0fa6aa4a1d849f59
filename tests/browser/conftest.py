"""Chromium, against the real web server, Celery worker and beat."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.db import connection
from playwright.sync_api import expect, sync_playwright

from clearing.models import Login
from portal.launcher.serving import children_of_market
from portal.launcher.supervisor import running_children
from portal.launcher.web_address import WebAddress
from portal.scratch import url_of

PASSWORD = "correct horse battery"
PATIENCE_SECONDS = 90

expect.set_options(timeout=PATIENCE_SECONDS * 1000)


@pytest.fixture
def address(database, monkeypatch, tmp_path):
    """A free port. Processes that are started after this act on the test's database."""
    monkeypatch.setenv("DATABASE_URL", url_of(database))
    monkeypatch.setenv("NOVATE_HOME", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).resolve().parents[2]))
    # Playwright keeps an event loop in this thread, which Django would take for an async view's.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return WebAddress("127.0.0.1", probe.getsockname()[1])


@pytest.fixture
def until_healthy(address):
    def wait():
        deadline = time.monotonic() + 2 * PATIENCE_SECONDS
        while problem := address.health_problem():
            assert time.monotonic() < deadline, problem
            time.sleep(0.2)

    return wait


@pytest.fixture
def served(house, address, until_healthy, tmp_path):
    """The usual market's processes: the web server, the worker and beat."""
    Login.objects.update(password=PBKDF2PasswordHasher().encode(PASSWORD, "a salt that is long enough for Django"))
    (tmp_path / "real").mkdir()
    children = children_of_market(address)
    with running_children(children):
        until_healthy()
        yield children


@pytest.fixture
def launched(address, until_healthy, tmp_path):
    """The demo, as `./run` starts it."""
    with subprocess.Popen([sys.executable, "-m", "portal.launcher", "--port", str(address.port)], cwd=tmp_path) as run:
        try:
            until_healthy()
            yield
        finally:
            run.terminate()


@pytest.fixture
def window(address):
    """Opens a window with cookies of its own. A script's error or a breach of the CSP fails the test."""
    faults = []

    def open_window(login=None):
        page = browser.new_context(base_url=address.url, viewport={"width": 1280, "height": 800}).new_page()
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        page.goto("/")
        if login:
            page.get_by_label("Login").fill(login)
            page.get_by_label("Password").fill(PASSWORD)
            page.keyboard.press("Enter")
            expect(page.locator("#connection")).to_have_text("Live")
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=os.environ.get("NOVATE_CHROMIUM"))
        yield open_window
        browser.close()
        connection.close()  # beside that event loop, Django keeps a connection of its own
    assert faults == []
