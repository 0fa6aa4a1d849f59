import json
import logging
import os
import select
import subprocess
import sys
from io import StringIO
from unittest.mock import Mock

import pytest
from django.core.management import call_command
from django.db import IntegrityError, OperationalError, connection
from django.test import Client

from clearing.commands import Request, execute, submit
from clearing.commands.path.batch import Batch
from clearing.models import JournalEntry, Login
from portal import environment
from portal.models import PasswordLink
from portal.monitoring import command_log
from portal.monitoring.lines import JsonLines, PlainLines, WholeLines
from portal.monitoring.log_settings import logging_settings
from portal.monitoring.redaction import redacted
from portal.signing_in import links
from portal.web.pages import console
from tests.api.program import OFFER, Program
from tests.house import offer
from tests.signing_in.people import NEW, PASSWORD, Phone, choose, give_password, is_in, signed_in

DEALER = "alfa.dealer"
FORGERY = 'x"}\n{"level":"info","forged":true}\r\u2028\x85\x1b[2K2026-03-02 10:00:00,000 INFO forged'


def test_a_command_is_logged_with_its_key_and_its_place_in_the_journal(log):
    program = Program(DEALER)
    for key, lots in (("one", 1), ("one", 1), ("one", 2), ("huge", 100_000)):
        program.post("offers/", OFFER | {"lots": lots}, key=key)
    numbers = dict(JournalEntry.objects.filter(caller=DEALER).values_list("key", "number"))
    commands = log.lines(message="command", verb="offer", caller=DEALER)
    assert [(each["key"], each["outcome"], each["journal"], each.get("code")) for each in commands] == [
        ("one", "done", numbers["one"], None),
        ("one", "repeat", numbers["one"], None),
        ("one", "refused", None, "key_reused"),
        ("huge", "refused", numbers["huge"], "limit"),
    ]
    requests = log.lines(message="request", method="POST", route="/api/v1/offers/", caller=DEALER)
    assert [each["request"] for each in requests] == [each["request"] for each in commands]
    assert all(0 < command["ms"] <= request["ms"] for command, request in zip(commands, requests, strict=True))


def test_nothing_is_logged_as_done_before_it_commits(log, monkeypatch):
    in_a_transaction = []
    spy = Mock(side_effect=lambda record: in_a_transaction.append(connection.in_atomic_block) or True, spec=[])
    monkeypatch.setattr(command_log.logger, "filters", [spy])
    batch = [Request(offer("A1T", "buy", lots), DEALER, str(lots)) for lots in (1, 100_000)]
    execute(batch, all_or_nothing=True)
    execute(batch)
    assert [(each["outcome"], each["journal"] is None) for each in log.lines(batch=2)] == [
        ("undone", True),
        ("refused", True),
        ("done", False),
        ("refused", False),
    ]
    assert in_a_transaction == [False, False]


def test_a_fault_is_logged_with_every_key_that_it_hit_even_when_commands_are_not(log, monkeypatch, caplog):
    caplog.set_level(logging.WARNING, "novate")
    submit(offer("A1T", "buy"), DEALER)
    assert log.lines() == []
    monkeypatch.setattr(Batch, "run", Mock(side_effect=ValueError("a fault")))
    with pytest.raises(ValueError, match="a fault"):
        execute([Request(offer("A1T", "buy"), DEALER, key) for key in "ab"])
    assert Program(DEALER).post("offers/", OFFER, key="c").status_code == 500
    faults = log.lines(level="error", outcome="fault", error="ValueError: a fault")
    assert [each["key"] for each in faults] == ["a", "b", "c"]
    assert any("in _transact" in each.get("traceback", "") for each in log.lines(request=faults[2]["request"]))


def test_a_page_that_the_database_fails_logs_why_and_a_probe_that_fails_logs_nothing(house, log, monkeypatch):
    browser = house.browser("operator")
    browser.raise_request_exception = False
    assert (browser.get("/healthz").status_code, log.lines(level="error")) == (503, [])
    monkeypatch.setattr(console, "raised_now", Mock(side_effect=OperationalError("No space left on device")))
    assert browser.get("/console/").status_code == 503
    [request] = log.lines(message="request", status=503)
    [error] = log.lines(level="error", request=request["request"])
    assert "No space left on device" in error["traceback"]


def test_signing_in_leaves_no_secret_in_the_log_even_when_a_fault_quotes_it(log, monkeypatch):
    give_password(DEALER)
    browser, program = signed_in(DEALER), Program(DEALER)
    phone, token = Phone(browser), program.headers["Authorization"].split()[1]
    second, code = signed_in(DEALER), phone.next_code()
    second.post("/sign-in/code/", {"code": code})
    assert is_in(second)
    Client().post("/sign-in/", {"username": PASSWORD, "password": "in the wrong field"})
    program.post("offers/", OFFER, key=token)
    key = PasswordLink.make(Login.objects.get(username="alfa.viewer"), "restoration", is_mailed=False).draw_key()
    Client().get(f"/{key}/?password={PASSWORD}")
    Client(enforce_csrf_checks=True).post(f"/sign-in/?key={key}", headers={"Origin": f"http://a.example/?key={key}"})

    session = browser.session.session_key
    monkeypatch.setattr(links, "use", Mock(side_effect=ValueError(f"with {NEW!r} {key} {session} {token}")))
    browser.raise_request_exception = False
    form = {"key": key, "new_password1": NEW, "new_password2": NEW}
    assert browser.post("/sign-in/link/", form).status_code == 500

    assert "ValueError: with '[hidden]' [hidden] [hidden] [hidden]" in log.lines(level="error")[-1]["traceback"]
    assert log.lines(logger="django.security.csrf")
    secrets = [PASSWORD, NEW, token, key, session, phone.key, f'"{code}"', *phone.recovery_codes]
    assert [secret for secret in secrets if secret in log.getvalue()] == []


def test_the_installations_secrets_are_taken_out_of_any_text(monkeypatch, settings):
    monkeypatch.setenv("DATABASE_URL", "postgresql://novate:data%2Fbase@db/novate")
    monkeypatch.setenv("REDIS_URL", "unix:///run/redis.sock?db=0&password=broker-word")
    monkeypatch.setenv("NOVATE_MAIL_URL", "smtps://post:letter-word@mail")
    monkeypatch.setenv("NOVATE_FETCH_PROXY", "http://prices:proxy-word@proxy:3128")
    monkeypatch.setenv("NOVATE_SIGNING_KEY", "ab" * 32)
    monkeypatch.setenv("NOVATE_STORAGE", '{"OPTIONS": {"secret_key": "bucket-word", "bucket_name": "reports"}}')
    secrets = ["data/base", "data%2Fbase", "broker-word", "letter-word", "proxy-word", "bucket-word"]
    secrets += ["ab" * 32, settings.SECRET_KEY]
    assert redacted(f"reports {' '.join(secrets)}") == "reports" + " [hidden]" * len(secrets)
    assert redacted("redis://:pw@host:6379/0 and /sign-in/link/#abc") == (
        "redis://:[hidden]@host:6379/0 and /sign-in/link/#[hidden]"
    )


def test_a_row_that_postgresql_quotes_is_taken_out(database):
    with pytest.raises(IntegrityError, match="its-key") as raised, connection.cursor() as cursor:
        cursor.execute("INSERT INTO django_session (session_key) VALUES ('its-key')")
    assert "its-key" not in redacted(str(raised.value))


@pytest.mark.parametrize("variable", ["DATABASE_URL", "REDIS_URL"])
def test_an_address_that_cannot_be_read_is_not_repeated(variable):
    broken = os.environ | {variable: f"{'redis' if variable == 'REDIS_URL' else 'postgres'}://u:hunter/2@localhost/0"}
    run = subprocess.run([sys.executable, "-c", "import portal.settings"], env=broken, capture_output=True, text=True)
    assert (run.returncode, "hunter" in run.stderr) == (1, False)


@pytest.mark.parametrize("form", [JsonLines, PlainLines])
def test_users_text_cannot_forge_a_line(form):
    error = ValueError(FORGERY)
    records = [
        {"msg": "command", "rows": [{"key": FORGERY, "caller": FORGERY}]},
        {"msg": "Forbidden: %s", "args": (FORGERY,)},
        {"msg": "A fault", "exc_info": (ValueError, error, None)},
    ]
    for record in records:
        first, *rest = form().format(logging.makeLogRecord(record | {"levelname": "INFO"})).splitlines()
        assert all(line.isprintable() for line in (first, *rest))
        assert all(line.startswith("    ") for line in rest)
        if form is JsonLines:
            assert (rest, "forged" in json.loads(first)) == ([], False)


def test_a_batch_is_written_in_pieces_that_a_pipe_keeps_whole():
    handler = WholeLines(Mock())
    handler.setFormatter(JsonLines())
    keys = [*map(str, range(200)), "long" * select.PIPE_BUF, "last"]
    handler.emit(logging.makeLogRecord({"msg": "command", "rows": [{"key": key} for key in keys]}))
    pieces = [call.args[0] for call in handler.stream.write.call_args_list]
    assert [json.loads(line)["key"] for piece in pieces for line in piece.splitlines()] == keys
    assert [piece.count("\n") for piece in pieces if len(piece) > select.PIPE_BUF] == [1]


def test_the_first_password_is_not_printed_into_a_log_that_is_kept(database, monkeypatch, capsys):
    monkeypatch.setenv("NOVATE_LOG_FORMAT", "json")
    monkeypatch.delenv("NOVATE_OPERATOR_PASSWORD", raising=False)
    call_command("open_market")
    assert json.loads(capsys.readouterr().err)["message"].endswith("a password chosen by `restore_login operator`")
    call_command("restore_login", "operator", stdout=(link := StringIO()))
    choose(link.getvalue().strip())
    assert Login.objects.get().check_password(NEW)


@pytest.mark.parametrize("variable", ["NOVATE_LOG_FORMAT", "NOVATE_LOG_LEVEL", "NOVATE_METRICS_TOKEN"])
def test_a_bad_setting_is_named(monkeypatch, variable):
    monkeypatch.setenv(variable, "loud")
    with pytest.raises(environment.BadSetting, match=f"{variable} must be"):
        logging_settings() and environment.metrics_token()
