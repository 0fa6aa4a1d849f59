"""A report is ordered with its member's step, and gets its file once, whatever becomes of the messages."""

import hashlib
import os
import subprocess
import sys
import time
from datetime import timedelta
from functools import partial

import pytest
from django.db import DatabaseError
from django.db.models.functions import Now

from clearing.models import JournalEntry, Login, Session
from clearing.queries.scope import visible
from portal.scratch import url_of
from reports.models import Rendering, Report
from reports.renderers import pdf
from reports.tasks import rendering
from tests.path.audits import assert_right_and_replayable, at_once
from tests.reports.reading import OBLIGATIONS, STATEMENT, issued, pages_of


@pytest.fixture
def waiting(house, monkeypatch):
    """The numbers of four reports. Printing is not what these tests are about, and takes a second a report."""
    monkeypatch.setattr(pdf, "render", lambda document: f"report {document.heading.number}".encode())
    house.trade("A3T", "B1T", instrument="USDRUB_TOD")
    house.run()
    return list(Report.objects.values_list("number", flat=True))


def files(settings):
    return sorted(path.name for path in settings.MEDIA_ROOT.rglob("*.pdf"))


def test_which_session_orders_which_report(house):
    house.trade("A1T", "B1T")
    netting, settlement = house.run("netting"), house.run("settlement")
    house.trade("A1T", "G1T")
    late = house.run()
    assert set(Report.objects.values_list("session", "kind", "member")) == {
        *((netting, OBLIGATIONS, member) for member in ("ALFA", "BETA", "GAMA")),
        *((settlement, STATEMENT, member) for member in ("ALFA", "BETA", "GAMA")),
        *((late, kind, member) for kind in (OBLIGATIONS, STATEMENT) for member in ("ALFA", "GAMA")),
    }


def test_a_member_sees_only_its_own_reports(waiting):
    def seen_by(login):
        return set(visible(Report, Login.objects.get(pk=login).caller).values_list("member", flat=True))

    assert [seen_by(each) for each in ("alfa.viewer", "trad.viewer", "operator")] == [{"ALFA"}, set(), {"ALFA", "BETA"}]


def test_a_task_delivered_many_times_at_once_issues_one_file(waiting, settings):
    at_once(*[partial(rendering.render_report, waiting[0])] * 4)
    rendering.render_report(waiting[0])
    report = Report.objects.exclude(issued_at=None).get()
    assert files(settings) == [report.file_name] == [f"BETA_CCX99_001_020326_{report.number:09}.pdf"]
    content = (settings.MEDIA_ROOT / report.file.name).read_bytes()
    assert (report.sha256, report.size) == (hashlib.sha256(content).hexdigest(), len(content))


def test_workers_that_race_for_every_report_leave_one_file_for_each(waiting, settings):
    at_once(*[rendering.render_unissued] * 3)
    assert files(settings) == sorted(report.file.name.rpartition("/")[2] for report in Report.objects.all())
    assert JournalEntry.objects.filter(command="issue_report").count() == len(waiting)
    assert not Rendering.objects.exists()
    assert_right_and_replayable()


def test_an_issued_report_never_changes(house, waiting):
    report = issued("ALFA", STATEMENT, Session.objects.get())
    other = {"report": report.number, "file": "other.pdf", "sha256": "0" * 64, "size": 1}
    assert house.ask("issue_report", **other).refusal.code == "not_open"
    assert house.ask("issue_report", "operator", **other).refusal.code == "not_admitted"
    with pytest.raises(DatabaseError, match="Cannot update or delete"):
        Report.objects.filter(number=report.number).update(file="other.pdf")


def test_a_lost_message_is_sent_again_but_one_on_its_way_is_not(waiting, monkeypatch):
    sent = []
    monkeypatch.setattr(rendering.render_report, "apply_async", lambda arguments, **_: sent.extend(arguments))
    rendering.wake_unissued()
    rendering.wake_unissued()
    assert sent == waiting
    rendering.render_report(waiting[0])
    Rendering.objects.update(left_until=Now() - timedelta(seconds=1))
    rendering.wake_unissued()
    assert sent == waiting + waiting[1:]


def test_a_failure_is_noted_and_tried_again_after_a_rest(waiting, monkeypatch, settings):
    with monkeypatch.context() as patch:
        patch.setattr(pdf, "render", lambda document: 1 / 0)
        rendering.render_report(waiting[0])
    rendering.render_report(waiting[0])
    failed = Rendering.objects.filter(report=waiting[0])
    assert failed.values_list("attempts", "error").get() == (1, "ZeroDivisionError: division by zero")
    assert files(settings) == []
    failed.update(left_until=Now())
    rendering.render_report(waiting[0])
    assert Report.objects.get(number=waiting[0]).issued_at


def test_a_celery_worker_settles_a_session_and_makes_its_pdfs(house, database, settings, tmp_path):
    options = settings.CELERY_BROKER_TRANSPORT_OPTIONS | {"global_keyprefix": f"{settings.REDIS_PREFIX}."}
    settings.CELERY_BROKER_TRANSPORT_OPTIONS = options
    environment = os.environ | {"DATABASE_URL": url_of(database), "NOVATE_HOME": str(tmp_path)}
    environment["REDIS_URL"] = settings.REDIS_URL
    celery = [sys.executable, "-m", "celery", "--quiet", "-A", "portal.celery"]
    house.trade("A1T", "B1T", 100, instrument="USDRUB_TOD")

    with subprocess.Popen([*celery, "worker", "--pool=solo"], env=environment) as worker:
        try:
            house.do("begin_session", "operator", kind="netting_and_settlement")
            deadline = time.monotonic() + 120
            while Report.objects.exclude(issued_at=None).count() < 4:
                assert worker.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.1)
        finally:
            worker.kill()

    assert Session.objects.get().finished_at
    [file] = tmp_path.rglob(Report.objects.get(member="ALFA", kind=STATEMENT).file_name)
    # 10,000,000 − 100,000 × 80.10 − 120.15
    assert "RUB 0.00 10,000,000.00 8,010,120.15 1,989,879.85" in pages_of(file.read_bytes())[0]
