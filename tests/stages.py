"""Markets that many tests start from. Each is made by its commands once, and later tests get a copy."""

import copy
import shutil
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

from django.conf import settings
from django.db import connection

from clearing.models import Market
from portal.scratch import server_cursor

MOST_KEPT = 32  # above the number of the walks' subjects, which their tests take in turn


class Stage(NamedTuple):
    template: str
    files: Path
    made: Any


class Stages:
    def __init__(self, folder):
        self._folder, self._kept = folder, {}

    def reach(self, make, *arguments):
        """As `make(*arguments)`, which may change only the database and its files, and depend only on the journal."""
        key = make, _journal_digest()
        if stage := self._kept.pop(key, None):
            _copy(stage.template, over=connection.settings_dict["NAME"])
            if stage.files.exists():
                shutil.copytree(stage.files, settings.MEDIA_ROOT, dirs_exist_ok=True)
            forget_reference_data()
        else:
            stage = self._keep(make(*arguments))
        self._kept[key] = stage
        if len(self._kept) > MOST_KEPT:
            drop_databases(self._kept.pop(next(iter(self._kept))).template)
        return copy.deepcopy(stage.made)

    def close(self):
        drop_databases(*(each.template for each in self._kept.values()))

    def _keep(self, made):
        name = keep_database()
        if Path(settings.MEDIA_ROOT).exists():
            shutil.copytree(settings.MEDIA_ROOT, self._folder / name)
        return Stage(name, self._folder / name, made)


def keep_database():
    """Returns the name of a copy of the one in use."""
    name = f"novate_stage_{uuid4().hex[:16]}"
    _copy(connection.settings_dict["NAME"], over=name)
    return name


def drop_databases(*names):
    with server_cursor() as cursor:
        for name in names:
            cursor.execute(f"DROP DATABASE {name}")


def forget_reference_data():
    """A process keeps it by revision, and another test's copy had the same one."""
    Market.objects.update(revision=uuid4())


def _journal_digest():
    with connection.cursor() as cursor:
        cursor.execute("SELECT md5(string_agg(command || terms, '' ORDER BY number)) FROM clearing_journalentry")
        return cursor.fetchone()[0]


def _copy(source, over):
    connection.close()
    with server_cursor(dbname=source) as cursor:
        cursor.execute(f"DROP DATABASE IF EXISTS {over} WITH (FORCE)")
        cursor.execute(f"CREATE DATABASE {over} TEMPLATE {source}")
