"""Each alarm is brought on, seen where it should be, and ended as its runbook says."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from unittest.mock import Mock

import psycopg2
import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client
from redis import Redis

from clearing import reactions
from clearing.commands import settlement
from clearing.tasks.letters import send_letters
from clearing.tasks.sessions import clear_member, run_inline
from portal.messaging import redis_client
from portal.monitoring import pulses, readings
from portal.monitoring.alarms import ALARMS
from portal.tasks.tick import tick
from portal.timetable import begin_what_is_due, catch_up_inline
from reports.models import Rendering, Report
from reports.tasks.rendering import render_unissued
from reports.tasks.seals import seal_journal
from risk.tasks import runs
from tests.daily_run.evenings import compute_dollar_and_shares, import_closes
from tests.house import MONDAY, USD
from tests.monitoring.watching import alarms, failing, figures
from tests.reports.archive import Bucket, skip_printing, use_bucket
from tests.web.reading import words


@pytest.fixture(autouse=True)
def no_messages():
    with reactions.offline():
        yield


def console(house):
    return words(house.browser("operator").get("/console/"))


def heard(pulse, seconds_ago):
    redis_client().set(pulses.key_of(pulse), 1, ex=pulses.KEPT_SECONDS - seconds_ago)


@contextmanager
def database_at(**place):
    """The probes' threads lose their connections, and look for the database there."""
    before = connection.settings_dict.copy()
    connection.settings_dict.update(place)
    try:
        for source in (readings.DATABASE, readings.WORK, readings.JOURNAL):
            source.thread.submit(lambda: connection.close()).result()
        yield
    finally:
        connection.settings_dict.update(before)
        readings.DATABASE.thread.submit(lambda: connection.close()).result()


def test_a_sound_market_raises_none(running):
    assert (alarms(), failing(), failing("/healthz")) == (set(), set(), set())
    assert "Alarms" not in console(running)


def test_a_balancer_may_ask_by_address_over_plain_http_before_the_market_is_opened(database, settings):
    settings.SECURE_SSL_REDIRECT = True
    answer = Client().get("/readyz/trading", headers={"Host": "10.0.0.7"})
    assert (answer.status_code, answer.json()) == (200, {"database": True, "migrations": True})
    assert failing() == {"worker", "beat", "tick"}


def test_a_silent_worker_a_silent_beat_and_a_tick_that_does_not_end_are_told_apart(house, monkeypatch):
    tick()
    assert figures()["tick_age_seconds"] < pulses.KEPT_SECONDS
    heard("tick", 61)
    heard("beat", 0)
    heard("worker", 21)
    assert alarms() == {"WorkerDown"}
    assert "No Celery worker is running. Start one." in console(house)
    heard("worker", 0)
    heard("beat", 21)
    assert alarms() == {"BeatDown"}
    monkeypatch.setattr("portal.tasks.tick.begin_what_is_due", Mock(side_effect=ValueError))
    with suppress(ValueError):
        tick()
    heard("worker", 0)
    heard("beat", 0)
    assert (alarms(), failing("/healthz"), failing("/readyz/trading")) == ({"TickStalled"}, {"tick"}, set())


def test_without_redis_trading_is_ready_and_the_worker_is_not_blamed(house, monkeypatch, tmp_path):
    monkeypatch.setattr(pulses, "redis_client", lambda: Redis(unix_socket_path=str(tmp_path / "none"), retry=None))
    assert (alarms(), failing(), failing("/readyz/trading")) == ({"RedisDown"}, {"redis"}, set())
    assert Client().get("/healthz").json()["worker"] is None
    assert "Redis does not answer." in console(house)


def test_a_database_that_is_gone_or_takes_no_writes(running, tmp_path):
    browser = running.browser("operator")
    with database_at(HOST=str(tmp_path)):
        assert (alarms(), failing(), failing("/readyz/trading")) == ({"DatabaseDown"}, {"database"}, {"database"})
        assert browser.get("/healthz").json()["database"] is False
        assert figures()["figures_unread"] > 0
    with database_at(OPTIONS={"options": "-c default_transaction_read_only=on"}):
        assert failing("/readyz/trading") == {"database"}
    assert alarms() == set()


def test_a_database_that_hangs_is_not_waited_for(running, monkeypatch):
    monkeypatch.setattr(readings, "PATIENCE_SECONDS", 0.05)
    silent = socket.create_server(("127.0.0.1", 0))
    with database_at(HOST="127.0.0.1", PORT=silent.getsockname()[1]), silent:
        assert [failing("/readyz/trading") for _ in range(3)] == [{"database"}] * 3


def test_a_migration_that_is_not_applied(running):
    MigrationRecorder(connection).record_unapplied("portal", "0001_initial")
    assert (alarms(), failing("/readyz/trading")) == ({"MigrationsUnapplied"}, {"migrations"})


def test_a_command_that_waits_for_a_lock(running, monkeypatch):
    monkeypatch.setitem(ALARMS, "CommandsBlocked", ALARMS["CommandsBlocked"]._replace(above=0))

    def deposit():
        with closing(connection):
            running.do("deposit", account="A1", asset="RUB", amount=1)

    with ThreadPoolExecutor() as pool, closing(psycopg2.connect(**connection.get_connection_params())) as holder:
        holder.cursor().execute("SELECT pg_advisory_xact_lock(1, 0)")
        waiting = pool.submit(deposit)
        while not alarms():
            assert not waiting.done()
            time.sleep(0.01)
        assert (alarms(), failing(), failing("/readyz/trading")) == ({"CommandsBlocked"}, {"locks"}, set())
    waiting.result()
    assert figures()["lock_wait_seconds"] == 0


def test_a_session_that_is_overdue_then_stuck_then_done(running, settings):
    running.clock(f"{MONDAY} 14:02")
    assert (figures()["session_overdue_seconds"], alarms()) == (120, set())
    running.clock(f"{MONDAY} 14:03")
    assert (alarms(), failing(), failing("/healthz")) == ({"SessionOverdue"}, {"timetable"}, set())
    begin_what_is_due()
    assert (alarms(), figures()["session_steps_waiting"]) == (set(), 3)
    running.clock(f"{MONDAY} 14:09")
    assert (alarms(), failing()) == ({"SessionStuck"}, {"session_progress"})
    settings.DEMO = True
    assert alarms() == set()
    settings.DEMO = False
    clear_member(number := int(figures()["session_running"]), "ALFA")
    assert (alarms(), figures()["session_steps_waiting"]) == (set(), 2)
    run_inline(number)
    assert figures()["session_running"] == 0


def test_a_failed_step(running, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(settlement, "settle", Mock(side_effect=ValueError("a fault")))
        number = running.run()
    assert (alarms(), failing(), failing("/healthz")) == ({"SessionFailed"}, {"session_steps"}, set())
    assert figures()["session_failures"] == 3
    assert "A session has failed. Open it" in console(running)
    running.do("resume_session", "operator", session=number)
    run_inline(number)
    assert alarms() == set()


def test_reports_that_wait_and_fail(running, monkeypatch, settings):
    use_bucket(settings)
    skip_printing(monkeypatch)
    running.trade("A1T", "B1T", instrument="USDRUB_TOD")
    running.run()
    Rendering.objects.exclude(report=Report.objects.first()).delete()
    running.clock(f"{MONDAY} 10:31")
    assert (alarms(), figures()["reports_waiting"], figures()["reports_oldest_seconds"]) == (
        {"ReportsLate"},
        1,
        31 * 60,
    )
    with monkeypatch.context() as patch:
        patch.setattr(Bucket, "_save", Mock(side_effect=OSError("No space left on device")))
        render_unissued()
    assert alarms() == {"ReportsLate", "ReportsFailing"}
    render_unissued()
    assert alarms() == set()


def test_a_margin_call_whose_letter_waits_and_whose_deadline_passes(running, monkeypatch):
    running.do("add_contact", member="GAMA", name="Desk", address="desk@example.org", topics=["margin_call"])
    running.trade("G1T", "B1T", 1000)
    running.do("publish_risk", **USD | {"price": "70", "band": ["66", "74"]})
    running.run("mark_to_market")
    running.clock(f"{MONDAY} 10:11")
    assert (alarms(), figures()["letters_waiting"], figures()["margin_calls_open"]) == ({"LettersLate"}, 1, 1)
    monkeypatch.setattr(reactions, "is_offline", lambda: False)
    send_letters()
    assert alarms() == set()
    running.clock(f"{MONDAY} 17:30")
    assert "MarginCallOverdue" in alarms()
    running.do("deposit", account="G1", asset="RUB", amount=50_000_000)
    assert "MarginCallOverdue" not in alarms()


def test_a_daily_run_that_waits_and_fails(running, monkeypatch):
    compute_dollar_and_shares(running)
    import_closes(running, "USD", 80, 80, 80)
    running.do("start_run", "risk")
    running.clock(f"{MONDAY} 10:16")
    assert alarms() == {"DailyRunLate"}
    with monkeypatch.context() as patch:
        patch.setattr(runs, "assess", Mock(side_effect=MemoryError))
        runs.calculate_runs()
    assert alarms() == {"DailyRunFailed"}
    running.do("repeat_run", "risk", run=1)
    runs.calculate_runs()
    assert alarms() == set()


def test_a_day_that_is_not_sealed(running):
    running.clock("2026-03-02 23:59")
    catch_up_inline()
    assert figures()["unsealed_days"] == 0
    running.clock("2026-03-03 01:01")
    assert (figures()["unsealed_days"], figures()["unsealed_oldest_seconds"]) == (1, 61 * 60)
    assert "JournalUnsealed" in alarms()
    seal_journal()
    assert "JournalUnsealed" not in alarms()
