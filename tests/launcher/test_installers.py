"""The package managers here are scripts on an otherwise empty PATH, so nothing is really installed."""

import os
import shutil

import pytest

from portal.launcher.installers import CondaForge, Debian, provide
from portal.launcher.messages import LaunchError
from portal.launcher.programs import provide_postgres


@pytest.fixture
def program(tmp_path, monkeypatch):
    folder = tmp_path / "bin"
    folder.mkdir()
    (folder / "env").symlink_to(shutil.which("env"))
    monkeypatch.setenv("PATH", str(folder))
    for name in ("MAMBA_EXE", "CONDA_EXE"):
        monkeypatch.delenv(name, raising=False)

    def write(name, script):
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
        return folder

    return write


def provide_thing(tmp_path):
    sources = [CondaForge(tmp_path / "prefix", ["thing"]), Debian(["thing", "thing-data"])]
    return provide("a thing", lambda: next(tmp_path.glob("thing"), None), sources)


def test_what_the_machine_has_is_not_installed(tmp_path, program):
    program("micromamba", f": > '{tmp_path}/called'")
    (tmp_path / "thing").touch()

    assert provide_thing(tmp_path) == tmp_path / "thing"
    assert not (tmp_path / "called").exists()


def test_the_next_source_is_tried_when_one_fails_and_stdout_stays_clean(tmp_path, program, capfd):
    program("micromamba", "echo no such package; exit 1")
    program("sudo", 'shift; [ "$1" = true ] || exec "$@"')
    program("apt-get", f"echo \"$@\" > '{tmp_path}/thing'")

    assert provide_thing(tmp_path).read_text().endswith("thing thing-data\n")
    output, errors = capfd.readouterr()
    assert output == ""
    assert "lacks a thing" in errors


def test_without_the_right_to_install_the_line_to_run_is_printed(tmp_path, program, monkeypatch):
    program("apt-get", f": > '{tmp_path}/thing'")
    program("sudo", "exit 1")
    monkeypatch.setattr(os, "geteuid", lambda: 1000)

    with pytest.raises(LaunchError, match="\n    sudo apt-get install thing thing-data\n"):
        provide_thing(tmp_path)


def test_existing_data_gets_postgres_of_its_own_version_or_none(program):
    program("initdb", "")
    folder = program("postgres", "echo 'postgres (PostgreSQL) 98.1'")

    assert provide_postgres(98) == folder
    with pytest.raises(LaunchError, match="PostgreSQL 99, which made this home's data"):
        provide_postgres(99)
