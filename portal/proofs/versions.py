"""Whether a database is of this version of Novate. Its migrations tell."""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder


def applied_migrations() -> list[str]:
    return sorted(map(".".join, MigrationRecorder(connection).applied_migrations()))


def unknown_among(migrations: Iterable[str]) -> list[str]:
    """Those of a later version."""
    known = MigrationLoader(None).disk_migrations
    replaced = (old for each in known.values() for old in each.replaces)
    return sorted(set(migrations) - set(map(".".join, (*known, *replaced))))


def is_behind() -> bool:
    loader = MigrationLoader(connection)
    return not all(each in loader.applied_migrations for each in loader.graph.leaf_nodes())
