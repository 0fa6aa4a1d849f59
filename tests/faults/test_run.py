"""The real thing, in short, and the home that it is kept to."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from portal import environment
from portal.faults.home import is_in_its_own_home, move_to_a_new_home
from portal.faults.parts import Part
from portal.launcher.servers import running_servers
from portal.management.commands import fault_run
from portal.scratch import url_of

RUN = [sys.executable, "-m", "portal.faults", "5", "1"]


@pytest.fixture(autouse=True)
def own_environment(monkeypatch, tmp_path):
    before = dict(os.environ)
    os.environ["PYTHONPATH"] = str(Path(__file__).resolve().parents[2])
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield
    os.environ.clear()
    os.environ.update(before)


def test_a_kill_of_each_part_loses_nothing(database):
    empty = url_of(database)
    move_to_a_new_home()
    with running_servers(with_redis=False):
        # The run would migrate, which takes as long as all its kills.
        dump = subprocess.run(["pg_dump", "--no-owner", empty], capture_output=True, check=True).stdout
        subprocess.run(["psql", "-1", environment.database_url()], input=dump, capture_output=True, check=True)
    run = subprocess.run(RUN, capture_output=True, text=True, timeout=900, check=False)
    shutil.rmtree(environment.socket_folder())

    assert run.returncode == 0, run.stdout + run.stderr
    assert [line[:18].rsplit(maxsplit=1) for line in run.stdout.splitlines()[1:6]] == [[part, "1"] for part in Part]
    assert "The books are right" in run.stdout
    # A market in which nothing happened would lose nothing too.
    for count in ("Reads: N", "Trades: N", "Sessions: N", " N of them without Redis", "after N events"):
        assert re.search(count.replace("N", "[1-9][0-9]*"), run.stdout), run.stdout


def test_the_command_leaves_the_users_market_and_keeps_its_home_only_after_a_loss(monkeypatch, tmp_path):
    codes = [1, 0]

    def run(arguments):
        assert is_in_its_own_home()
        assert environment.database_url().endswith("%2Fpostgres/novate_real")
        assert os.environ["DJANGO_SETTINGS_MODULE"] == "portal.settings"
        return codes.pop()

    monkeypatch.setattr(fault_run, "run_in_foreground", run)
    os.environ.update(NOVATE_MARKET="demo", DATABASE_URL="postgresql:///theirs", CELERY_BROKER_URL="memory://")
    os.environ["DJANGO_SETTINGS_MODULE"] = "their_settings"  # as --settings does
    call_command("fault_run")
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(CommandError, match=f"kept in {tmp_path}"):
        call_command("fault_run")
    assert environment.home().is_dir()


def test_the_run_refuses_any_other_home(tmp_path):
    move_to_a_new_home()
    os.environ["NOVATE_HOME"] = str(tmp_path / "mine")
    assert "use the command fault_run" in subprocess.run(RUN, capture_output=True, text=True, check=False).stderr
    assert not (tmp_path / "mine").exists()


@pytest.mark.parametrize("kills", [0, 1001])
def test_the_number_of_kills_is_bounded(kills):
    with pytest.raises(CommandError, match="from 1 to 1000"):
        call_command("fault_run", kills=kills)
