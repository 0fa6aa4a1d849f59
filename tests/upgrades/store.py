"""Stores this version's backup and surface. It runs only when it is named: `./run test tests/upgrades/store.py`."""

import json
import re
import subprocess
import tarfile
from pathlib import Path
from tempfile import gettempdir

import pytest
from django.conf import global_settings
from django.core.management import call_command

from portal import environment
from portal.api.reference import openapi
from portal.proofs.elsewhere import in_another_home
from portal.proofs.manifest import DUMP
from tests.proofs.running import run
from tests.upgrades import market
from tests.upgrades.releases import BACKUP, MARKET, OPENAPI, ROOT, SECRET_KEY, SIGNING_KEY, STORED, SURFACE, VERSION
from tests.upgrades.surface import surface

OLDEST_POSTGRES = "15"


def test_store_this_version(database, settings, tmp_path):
    if _printed("git", "tag", "--list", f"v{VERSION}"):
        pytest.fail(f"{VERSION} has been released, so what it stored stays. Raise the version in pyproject.toml.")
    if re.findall(r"\d+", _printed("pg_dump", "--version"))[0] != OLDEST_POSTGRES:
        pytest.fail(f"Store it with PostgreSQL {OLDEST_POSTGRES}, which cannot read a later one's dump.")
    try:
        call_command("makemigrations", check=True, dry_run=True)
    except SystemExit:
        pytest.fail("A model has changed and has no migration: see below, and run makemigrations.")

    settings.SECRET_KEY, settings.PASSWORD_HASHERS = SECRET_KEY, global_settings.PASSWORD_HASHERS
    with in_another_home(tmp_path, SIGNING_KEY):
        noted = market.make()
        run("backup", tmp_path / "backup")
    plain = _printed("pg_restore", "--file=-", tmp_path / "backup" / DUMP)
    assert not [each for each in (ROOT, Path.home(), environment.home(), gettempdir()) if f"{each}/" in plain]

    (folder := STORED / VERSION).mkdir(parents=True, exist_ok=True)
    with tarfile.open(folder / BACKUP, "w:xz") as archive:
        archive.add(tmp_path / "backup", "backup", filter=_ownerless)
    for name, content, depth in ((MARKET, noted, 2), (OPENAPI, openapi(), 3), (SURFACE, _bare(surface()), 2)):
        (folder / name).write_text(_lines(content, depth) + "\n", encoding="utf-8")


def _printed(*command):
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout


def _ownerless(member):
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def _bare(schema):
    """With no words for people. A field that is itself called `title` has a schema, and stays."""
    if isinstance(schema, dict):
        words = {name for name in ("title", "description") if isinstance(schema.get(name), str)}
        return {name: _bare(value) for name, value in schema.items() if name not in words}
    return [_bare(each) for each in schema] if isinstance(schema, list) else schema


def _lines(value, depth):
    """JSON with a line for each route, command or name, so that a difference can be read."""
    if depth and value and isinstance(value, dict):
        entries = (f"{json.dumps(name)}:{_lines(value[name], depth - 1)}" for name in sorted(value))
        return "{\n" + ",\n".join(entries) + "\n}"
    if depth and value and isinstance(value, list):
        return "[\n" + ",\n".join(_lines(each, 0) for each in value) + "\n]"
    return json.dumps(value, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
