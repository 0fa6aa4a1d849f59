"""A report whose worker has died goes to another soon, and keeps no file of the first."""

import time
from datetime import timedelta
from pathlib import Path
from unittest.mock import Mock

import pytest
from django.core.files.storage import default_storage
from django.db.models.functions import Now

from reports import renderers
from reports.archive import making
from reports.archive.storage import DurableFolder
from reports.models import Rendering, ReportFile
from reports.tasks import rendering
from tests.reports.archive import issue, ordered, skip_printing


class Killed(BaseException):
    """Nothing tidies up after it."""


def test_files_that_were_stored_but_never_issued_are_deleted(house, settings, monkeypatch):
    def stored():
        folder = Path(settings.MEDIA_ROOT)
        return {str(each.relative_to(folder)) for each in folder.rglob("*") if each.is_file()}

    skip_printing(monkeypatch)
    issue(ordered(house))
    number = ordered(house)
    with monkeypatch.context() as patch, pytest.raises(Killed):  # noqa: PT012
        patch.setattr(making, "submit", Mock(side_effect=Killed))
        rendering.render_report(number)
    making.discard_strays(number)  # a slow worker may yet issue them
    assert len(stored()) == 8

    assert Rendering.objects.filter(left_until__lte=Now() + rendering.LEASE).update(left_until=Now())
    issue(number)
    assert stored() == set(ReportFile.objects.values_list("stored_as", flat=True))
    assert len(stored()) == 8


def test_a_storage_that_lists_its_files_under_other_names_keeps_those_that_were_issued(house, monkeypatch):
    skip_printing(monkeypatch)
    save = DurableFolder.save
    monkeypatch.setattr(DurableFolder, "save", lambda *given: f"./{save(*given)}")
    report = issue(ordered(house))
    making.discard_strays(report.number)
    assert [default_storage.exists(each.stored_as) for each in report.files.all()] == [True] * 4


@pytest.mark.parametrize(("patience", "is_kept"), [(timedelta(hours=1), True), (timedelta(0), False)])
def test_a_living_worker_keeps_its_report_unless_it_is_stuck(house, monkeypatch, patience, is_kept):
    monkeypatch.setattr(rendering, "PROGRESS_SECONDS", 0.01)
    monkeypatch.setattr(rendering, "TIME_TO_RENDER", patience)
    looks, leases = Mock(return_value=(0, 0)), set()
    monkeypatch.setattr(making.Making, "progress", looks)

    def write(format, document, file):
        wanted = looks.call_count + 2
        while looks.call_count < wanted:
            time.sleep(0.01)
        leases.add(Rendering.objects.get().left_until)

    monkeypatch.setattr(renderers, "write", write)
    issue(ordered(house))
    assert (len(leases) > 1) == is_kept
