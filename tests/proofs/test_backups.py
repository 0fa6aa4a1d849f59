from contextlib import contextmanager
from io import StringIO

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection

from portal.scratch import scratch_database
from reports.models import Report, ReportFile
from reports.tasks.rendering import render_report
from reports.tasks.seals import seal_journal
from tests.path.audits import registers


@pytest.fixture
def backup(house, tmp_path):
    house.trade("A3T", "B1T")
    house.run("preliminary")
    render_report(Report.objects.first().number)
    house.clock("2026-03-03 10:00")
    seal_journal()
    assert "4 files of reports" in run("backup", tmp_path / "backup")
    return tmp_path / "backup"


def run(*arguments):
    call_command(*arguments, stdout=(printed := StringIO()), stderr=printed)
    return printed.getvalue()


@contextmanager
def new_machine(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "elsewhere"
    with scratch_database():
        with connection.cursor() as cursor:
            cursor.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
        yield


def test_a_restored_market_has_every_row_and_file_and_goes_on(house, backup, settings, tmp_path):
    rows, files = registers(), [each.open().read() for each in ReportFile.objects.all()]
    settings.READ_SIGNING_KEY = lambda: "07" * 32
    with new_machine(settings, tmp_path):
        printed = run("restore", backup)
        assert (registers(), [each.open().read() for each in ReportFile.objects.all()]) == (rows, files)
        assert "NOVATE_SIGNING_KEY is not the one" in printed
        assert "NOVATE_SECRET_KEY" not in printed
        assert "The books are right" in printed
        assert min(house.trade("A3T", "B1T")) > max(each["number"] for each in rows["Order"])
        with pytest.raises(Exception, match="append-only"), connection.cursor() as cursor:
            cursor.execute("DELETE FROM clearing_posting")


def test_nothing_is_overwritten_and_a_damaged_backup_restores_nothing(backup, settings, tmp_path):
    with pytest.raises(CommandError, match="there already"):
        run("backup", backup)
    with pytest.raises(CommandError, match="not empty"):
        run("restore", backup)

    default_storage.delete(ReportFile.objects.first().stored_as)
    with pytest.raises(CommandError, match="The archive has lost"):
        run("backup", tmp_path / "second")
    assert not (tmp_path / "second").exists()

    with new_machine(settings, tmp_path):
        next((backup / "files").iterdir()).write_text("torn")
        with pytest.raises(CommandError, match="missing or damaged"):
            run("restore", backup)
        (backup / "manifest.json").unlink()
        with pytest.raises(CommandError, match="unfinished"):
            run("restore", backup)
        assert connection.introspection.table_names() == []
