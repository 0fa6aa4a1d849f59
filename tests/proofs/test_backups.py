import errno
import json
import os
import signal
import subprocess
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from portal.benchmarks import market, restoring
from portal.benchmarks.catalogue import BENCHMARKS
from portal.benchmarks.measuring import measure
from portal.launcher.markets import market_for_commands
from portal.proofs import backups
from portal.proofs.elsewhere import in_another_home
from portal.proofs.programs import run_client
from portal.scratch import scratch_database
from reports.models import JournalSeal, Report, ReportFile
from reports.tasks.rendering import render_report
from reports.tasks.seals import seal_journal
from tests.path.audits import at_once, registers
from tests.proofs.running import run

OTHER_KEY = "07" * 32


@pytest.fixture(autouse=True)
def _quick_files():
    """A PDF takes a second to make, and a backup does not look inside."""

    def write(format, document, file):
        file.write(f"{document.heading.number} as {format}".encode())

    with patch("reports.renderers.write", write):
        yield


@pytest.fixture
def sealed(house):
    house.trade("A3T", "B1T")
    house.run("preliminary")
    render_report(Report.objects.order_by("number").first().number)
    house.clock("2026-03-03 10:00")
    seal_journal()
    return house


@pytest.fixture
def backup(sealed, tmp_path):
    assert "4 files of reports" in run("backup", tmp_path / "backups" / "monday")
    return tmp_path / "backups" / "monday"


@pytest.fixture
def new_machine(settings, tmp_path):
    @contextmanager
    def machine(key=None):
        with in_another_home(tmp_path / "new", key or settings.READ_SIGNING_KEY()), scratch_database(has_tables=False):
            yield

    return machine


def contents():
    return registers(), [each.open().read() for each in ReportFile.objects.all()]


def test_a_restored_market_has_every_row_and_file_and_goes_on(house, backup, new_machine):
    before, old_key = contents(), JournalSeal.objects.last().fingerprint
    with new_machine(OTHER_KEY):
        printed = run("restore", backup)
        assert contents() == before
        assert "NOVATE_SIGNING_KEY is not the one" in printed
        assert f"add to NOVATE_FORMER_KEYS: {old_key}" in printed
        assert "NOVATE_SECRET_KEY" not in printed
        assert "The books are right" in printed
        assert "The archive has its 4 files" in printed
        assert min(house.trade("A3T", "B1T")) > max(each["number"] for each in before[0]["Order"])
        with pytest.raises(Exception, match="append-only"), connection.cursor() as cursor:
            cursor.execute("DELETE FROM clearing_posting")


def test_a_backup_is_of_one_moment_whatever_is_done_meanwhile(sealed, new_machine, tmp_path):
    def go_on():
        sealed.trade("A3T", "B1T")
        render_report(Report.objects.filter(issued_at=None).first().number)

    def dump_amid_work(*arguments):
        at_once(go_on)
        run_client(*arguments)
        at_once(go_on)

    before = contents()
    with patch.object(backups, "run_client", dump_amid_work):
        assert "4 files of reports" in run("backup", tmp_path / "busy")
    assert ReportFile.objects.count() == 12
    with new_machine():
        run("restore", tmp_path / "busy")
        assert contents() == before


def test_a_backup_holds_no_cookie_that_would_let_its_reader_in(house, tmp_path):
    cookie = house.browser("operator").session.session_key
    run("backup", tmp_path / "backup")
    reading = ["pg_restore", "--file=-", tmp_path / "backup" / "database.dump"]
    dump = subprocess.run(reading, capture_output=True, check=True).stdout
    assert (b"CREATE TABLE public.django_session" in dump, cookie.encode() in dump) == (True, False)


def test_a_backup_that_fails_or_is_stopped_leaves_nothing(sealed, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    for name, fault, said in (
        ("os.fsync", full, "No space left"),
        ("shutil.copyfileobj", lambda *_: signal.raise_signal(signal.SIGTERM), "Stopped"),
    ):
        with patch(name, fault), pytest.raises(CommandError, match=said):
            run("backup", tmp_path / "backup")
        assert not (tmp_path / "backup").exists()
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(CommandError, match=r"No backup was made.+pg_dump is not on the PATH"):
        run("backup", tmp_path / "backup")
    assert not (tmp_path / "backup").exists()


def test_a_lost_file_is_told_of_and_stops_no_backup(sealed, tmp_path):
    lost, changed = (each.stored_as for each in ReportFile.objects.all()[:2])
    with default_storage.open(changed, "wb") as file:
        file.write(b"other")
    with pytest.raises(CommandError, match=f"{changed} has been changed"):
        run("verify", "--files")
    default_storage.delete(lost)
    with pytest.raises(CommandError, match=f"{lost} has been lost"):
        run("backup", tmp_path / "backup")
    kept = json.loads((tmp_path / "backup" / "manifest.json").read_text())["files"]
    assert sorted(kept.values()) == sorted(each.name for each in (tmp_path / "backup" / "files").iterdir())
    assert (len(kept), {lost, changed} & kept.keys()) == (2, set())


def test_nothing_is_overwritten_and_a_damaged_backup_restores_nothing(house, backup, new_machine):
    with pytest.raises(CommandError, match="holds a backup already"):
        run("backup", backup)
    house.trade("A3T", "B1T")
    with pytest.raises(CommandError, match="not empty"):
        run("restore", backup)

    manifest, dump, file = backup / "manifest.json", backup / "database.dump", next((backup / "files").iterdir())
    with new_machine():
        for path, damage, said in (
            (file, lambda kept: kept[:-1], "missing or damaged"),
            (dump, lambda kept: kept[:-1], "missing or damaged"),
            (manifest, lambda kept: kept[:99], "is damaged"),
            (manifest, lambda kept: kept.replace(b'"reports/', b'"../'), "outside the archive"),
            (manifest, lambda kept: kept.replace(b"clearing.0001", b"clearing.9999"), "of a later Novate"),
            (manifest, lambda kept: kept.replace(b'"real"', b'"demo"'), "Set NOVATE_MARKET=demo"),
        ):
            path.write_bytes(damage(whole := path.read_bytes()))
            with pytest.raises(CommandError, match=said):
                run("restore", backup)
            path.write_bytes(whole)
        manifest.unlink()
        with pytest.raises(CommandError, match="unfinished"):
            run("restore", backup)
        assert connection.introspection.table_names() == []


def test_a_restore_that_is_cut_off_anywhere_is_finished_by_the_same_command(backup, new_machine, monkeypatch):
    def stop(*_, **__):
        signal.raise_signal(signal.SIGTERM)

    before, name = contents(), ReportFile.objects.first().stored_as
    with new_machine():
        with patch("portal.proofs.restoring.run_client", stop), pytest.raises(CommandError, match="again to finish"):
            run("restore", backup)
        with monkeypatch.context() as changed:
            changed.delenv("NOVATE_MARKET")
            assert market_for_commands() == "real"
        with default_storage.open(name, "wb") as file:
            file.write(b"another's")
        with pytest.raises(CommandError, match="The storage has another"):
            run("restore", backup)
        with default_storage.open(name, "wb") as file:
            file.write(before[1][0][:3])
        with patch("portal.proofs.restoring.call_command", stop), pytest.raises(CommandError, match="again to finish"):
            run("restore", backup)
        assert "none of its rows was replaced" in run("restore", backup)
        assert contents() == before


def test_a_database_of_another_version_is_named_as_such(house, tmp_path):
    recorder = MigrationRecorder(connection)
    recorder.record_applied("clearing", "9999_later")
    for command in ("verify", "open_market"):
        with pytest.raises(CommandError, match=r"later Novate, which has the migration clearing\.9999_later"):
            run(command)
    recorder.migration_qs.filter(app="clearing").delete()
    with pytest.raises(CommandError, match="earlier Novate"):
        run("backup", tmp_path / "backup")


def test_the_benchmark_restores_a_market_of_real_commands(database, capsys):
    with (
        patch.multiple(restoring, OFFERS=20, REPORTS=1),
        patch.object(market, "MEMBERS", 2),
        patch("portal.benchmarks.measuring.ROUNDS", 1),
    ):
        assert measure(BENCHMARKS["restore"], 1).ratio > 0
    assert "and 4 files" in capsys.readouterr().err
