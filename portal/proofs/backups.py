"""Making a backup, while the market trades."""

import os
import shutil
from pathlib import Path

from django.contrib.sessions.models import Session
from django.core.files.storage import default_storage
from django.db import connection

from clearing.queries.market import one_view
from portal import environment
from portal.proofs.keys import fingerprints, sealing_keys
from portal.proofs.manifest import DUMP, FILES, MANIFEST, BackupError, Journal, Manifest, checksum
from portal.proofs.programs import run_client
from portal.proofs.versions import applied_migrations
from reports.models import ReportFile


def back_up(folder: Path) -> Manifest:
    """Nothing is left if it fails. A file that the archive has lost is left out, lest it stop all backups."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    try:
        folder.mkdir(mode=0o700)
    except FileExistsError:
        state = "holds a backup already" if (folder / MANIFEST).exists() else "is there already, but is no whole backup"
        raise BackupError(f"{folder} {state}. Name a new folder.") from None
    try:
        with one_view():
            manifest = _copy_all(folder)
        for path in (folder / DUMP, folder / FILES):
            _flush(path)
        (folder / MANIFEST).write_text(manifest.model_dump_json(indent=1) + "\n", encoding="utf-8")
        for path in (folder / MANIFEST, folder, folder.parent):
            _flush(path)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return manifest


def _copy_all(folder: Path) -> Manifest:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_export_snapshot(), transaction_timestamp()")
        snapshot, made_at = cursor.fetchone()
    # A session's key is its browser's cookie, so whoever read the dump could act as anyone who was signed in.
    no_cookies = f"--exclude-table-data={Session._meta.db_table}"
    run_client("pg_dump", "--format=custom", no_cookies, f"--snapshot={snapshot}", f"--file={folder.absolute() / DUMP}")
    (folder / FILES).mkdir()
    listed = ReportFile.objects.values_list("stored_as", "sha256")
    return Manifest(
        market=environment.market(),
        made_at=made_at,
        migrations=applied_migrations(),
        journal=Journal.as_it_stands(),
        dump=checksum(folder / DUMP),
        files={name: sha256 for name, sha256 in listed if _copy_out(name, folder / FILES / sha256)},
        keys=fingerprints(),
        sealing_keys=sorted(sealing_keys()),
    )


def _copy_out(name: str, target: Path) -> bool:
    """Whether the backup now has that file, as it was issued."""
    if target.exists():  # another file has the same bytes
        return True
    if not default_storage.exists(name):
        return False
    with default_storage.open(name, "rb") as stored, target.open("wb") as copy:
        shutil.copyfileobj(stored, copy)
    if checksum(target) != target.name:
        target.unlink()
        return False
    _flush(target)
    return True


def _flush(path: Path) -> None:
    """Some file systems say only now that they are full."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
