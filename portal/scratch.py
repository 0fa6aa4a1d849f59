"""Scratch databases for scenarios, benchmarks and tests: clones of a migrated template, beside the real one."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any
from uuid import uuid4

import psycopg2
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from psycopg2.errors import InsufficientPrivilege

from portal import environment

_TEMPLATE_LOCK = (9, 0)
_PROVIDERS = {"c": "libc", "i": "icu ICU_LOCALE %(datlocale)s", "b": "builtin BUILTIN_LOCALE %(datlocale)s"}


class ScratchError(Exception):
    pass


@contextmanager
def scratch_database(copy_of: str | None = None, *, has_tables: bool = True) -> Iterator[str]:
    """Points this process at a new market, empty or a copy, and drops it afterwards. Yields the database's name."""
    name = f"novate_scratch_{uuid4().hex[:16]}"
    with server_cursor() as cursor:
        try:
            template = copy_of or (_provide_template(cursor) if has_tables else _blank(cursor))
            cursor.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        except InsufficientPrivilege:
            raise ScratchError(
                "The database user may not create a database, and this needs a scratch one. "
                "Grant it CREATEDB, or unset DATABASE_URL to use a private server."
            ) from None
    try:
        with _pointed_at(name):
            yield name
    finally:
        with server_cursor() as cursor:
            cursor.execute(f"DROP DATABASE {name} WITH (FORCE)")


def url_of(name: str) -> str:
    """The DATABASE_URL that points another process at a scratch database."""
    return re.sub(r"^([^/]*//[^/?]*)[^?]*", rf"\1/{name}", environment.database_url())


@contextmanager
def server_cursor(**where: str) -> Iterator[Any]:
    """A cursor outside any transaction. It is not kept: an idle connection may not outlive a long run."""
    with closing(psycopg2.connect(**connection.get_connection_params() | where)) as server:
        server.autocommit = True
        yield server.cursor()


def _blank(cursor: Any) -> str:
    """An empty template, in this database's locale. In the server's own, a replay could sort codes in another order."""
    cursor.execute("SELECT to_jsonb(own) FROM pg_database AS own WHERE datname = current_database()")
    [own] = cursor.fetchone()
    own.setdefault("datlocale", own.get("daticulocale"))  # its name before PostgreSQL 17
    locale = f"LC_COLLATE %(datcollate)s LC_CTYPE %(datctype)s LOCALE_PROVIDER {_PROVIDERS[own['datlocprovider']]}"
    return f"template0 ENCODING 'UTF8' {cursor.mogrify(locale, own).decode()}"


def _provide_template(cursor: Any) -> str:
    blank = _blank(cursor)
    template = f"novate_template_{_schema_digest(blank)}"
    cursor.execute("SELECT pg_advisory_lock(%s, %s)", _TEMPLATE_LOCK)
    cursor.execute("SELECT FROM pg_database WHERE datname = %s", [template])
    if not cursor.rowcount:
        # It gets its name only once it is whole.
        draft = f"{template}_draft"
        cursor.execute(f"DROP DATABASE IF EXISTS {draft} WITH (FORCE)")
        cursor.execute(f"CREATE DATABASE {draft} TEMPLATE {blank}")
        with _pointed_at(draft):
            call_command("migrate", verbosity=0, skip_checks=True)
        cursor.execute(f"ALTER DATABASE {draft} RENAME TO {template}")
    cursor.execute("SELECT pg_advisory_unlock(%s, %s)", _TEMPLATE_LOCK)
    return template


@cache
def _schema_digest(blank: str) -> str:
    digest = hashlib.sha256(f"{version('django')} {blank}".encode())
    for app in apps.get_app_configs():
        for migration in sorted(Path(app.path).glob("migrations/*.py")):
            digest.update(migration.read_bytes())
    return digest.hexdigest()[:16]


@contextmanager
def _pointed_at(name: str) -> Iterator[None]:
    before = connection.settings_dict["NAME"]
    connection.close()
    connection.settings_dict["NAME"] = name
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = before
