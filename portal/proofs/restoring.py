"""Restoring a backup. Wherever that is cut off, the same call takes it up again."""

from pathlib import Path

from django.core.exceptions import SuspiciousFileOperation
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection

from clearing.models import JournalEntry
from portal import environment
from portal.proofs.archive import stored_checksum
from portal.proofs.manifest import DUMP, FILES, MANIFEST, BackupError, Journal, Manifest
from portal.proofs.programs import run_client
from portal.proofs.versions import unknown_among

PG_RESTORE = ("pg_restore", "--single-transaction", "--no-owner", "--no-privileges")


def restorable(folder: Path) -> Manifest:
    """All the checks. They write nothing."""
    manifest = Manifest.of_whole(folder)
    if unknown := unknown_among(manifest.migrations):
        raise BackupError(f"This backup is of a later Novate, which has the migration {unknown[0]}. Install that one.")
    if manifest.market != environment.market():
        raise BackupError(f"This is a backup of a {manifest.market} market. Set NOVATE_MARKET={manifest.market}.")
    tables = connection.introspection.table_names()
    if tables and not (JournalEntry._meta.db_table in tables and Journal.as_it_stands() == manifest.journal):
        raise BackupError("This database is not empty. Restore into a new NOVATE_HOME or a new DATABASE_URL.")
    return manifest


def restore(folder: Path, manifest: Manifest) -> bool:
    """The database gets all of the dump or nothing. False if it had this journal already, and so kept its rows."""
    for name, sha256 in manifest.files.items():
        try:
            _copy_in(folder / FILES / sha256, name)
        except SuspiciousFileOperation:
            raise BackupError(f"{folder / MANIFEST} is damaged: {name} is outside the archive.") from None
    if is_empty := not connection.introspection.table_names():
        run_client(*PG_RESTORE, str(folder.absolute() / DUMP))
    with connection.cursor() as cursor:
        # A dump has no statistics, without which the planner takes every table for a small one.
        cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, connection.introspection.table_names()))}")
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    return is_empty


def _copy_in(source: Path, name: str) -> None:
    """An object store may have outlived the database, and an earlier attempt may have left half a file."""
    if (found := stored_checksum(name)) == source.name:
        return
    if found:
        if not _is_start_of(source, name):
            raise BackupError(f"The storage has another {name}. Remove it, or restore to an empty storage.")
        default_storage.delete(name)
    with source.open("rb") as file:
        default_storage.save(name, File(file, name))


def _is_start_of(source: Path, name: str) -> bool:
    with default_storage.open(name, "rb") as stored, source.open("rb") as whole:
        return all(chunk == whole.read(len(chunk)) for chunk in stored.chunks())
