"""The scratch databases that both sides of a benchmark run on."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection

from portal.scratch import scratch_database


@contextmanager
def durable_database() -> Iterator[str]:
    """Its commits wait for the disk, whatever the server's default."""
    with scratch_database() as name:
        with connection.cursor() as cursor:
            cursor.execute(f"ALTER DATABASE {name} SET synchronous_commit = on")
        yield name


def server_syncs() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SHOW fsync")
        return bool(cursor.fetchone() == ("on",))
