"""A backup is a folder: the database's dump and the reports' files, of one moment, and a manifest that comes last."""

import hashlib
import os
import shutil
import subprocess
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, Literal

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection
from django.utils.crypto import salted_hmac
from psycopg2.extensions import make_dsn
from pydantic import BaseModel, ValidationError

from clearing.models import JournalEntry
from clearing.queries.market import one_view
from portal import environment
from reports.models import JournalSeal, ReportFile
from reports.rules.signatures import Signer, fingerprint_of

MANIFEST, DUMP, FILES = "manifest.json", "database.dump", "files"


class BackupError(Exception):
    pass


class Manifest(BaseModel):
    format: Literal[1] = 1
    market: str
    made_at: datetime
    commands: int
    dump: str  # its SHA-256
    files: dict[str, str]  # the SHA-256 of each, by its name in the storage. Here it is kept under that checksum
    sealed_by: str | None
    keys: dict[str, str]  # fingerprints alone


def back_up(folder: Path) -> Manifest:
    """The market may go on trading. Nothing is left if it fails."""
    try:
        folder.mkdir(mode=0o700)
    except FileExistsError:
        raise BackupError(f"{folder} is there already. Name a new folder.") from None
    try:
        with one_view(), connection.cursor() as cursor:
            cursor.execute("SELECT pg_export_snapshot()")
            _run(
                "pg_dump", "--format=custom", f"--snapshot={cursor.fetchone()[0]}", f"--file={folder.absolute() / DUMP}"
            )
            files = dict(ReportFile.objects.values_list("stored_as", "sha256"))
            commands, seal = JournalEntry.objects.count(), JournalSeal.objects.last()
        (folder / FILES).mkdir()
        for name, sha256 in files.items():
            _copy_out(name, sha256, folder / FILES / sha256)
        about = {"market": environment.market(), "made_at": datetime.now(UTC), "commands": commands, "files": files}
        manifest = Manifest(
            dump=_checksum(folder / DUMP), sealed_by=seal.fingerprint if seal else None, keys=fingerprints(), **about
        )
        os.sync()
        (folder / MANIFEST).write_text(manifest.model_dump_json(indent=1))
        os.sync()
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return manifest


def restore(folder: Path) -> Manifest:
    """Into a database with no tables. All is checked first, and the database gets all of it or nothing."""
    manifest = _checked(folder)
    if manifest.market != environment.market():
        raise BackupError(f"This is a backup of a {manifest.market} market. Set NOVATE_MARKET={manifest.market}.")
    if connection.introspection.table_names():
        raise BackupError("This database is not empty. Restore into a new NOVATE_HOME or a new DATABASE_URL.")
    for name, sha256 in manifest.files.items():
        _copy_in(folder / FILES / sha256, name, sha256)
    _run("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", str(folder.absolute() / DUMP))
    return manifest


def fingerprints() -> dict[str, str]:
    """Of the keys that a market needs beside its backup."""
    return {
        "NOVATE_SIGNING_KEY": fingerprint_of(Signer(settings.READ_SIGNING_KEY()).public_key),
        "NOVATE_SECRET_KEY": salted_hmac("novate.backup", "", algorithm="sha256").hexdigest()[:16],
    }


def _checked(folder: Path) -> Manifest:
    try:
        manifest = Manifest.model_validate_json((folder / MANIFEST).read_bytes())
    except FileNotFoundError:
        raise BackupError(f"{folder} has no {MANIFEST}, so it is no backup, or an unfinished one.") from None
    except ValidationError:
        raise BackupError(f"{folder / MANIFEST} is damaged, or was made by a later Novate.") from None
    for path, sha256 in [
        (folder / DUMP, manifest.dump),
        *((folder / FILES / each, each) for each in manifest.files.values()),
    ]:
        if not path.is_file() or _checksum(path) != sha256:
            raise BackupError(f"{path} is missing or damaged.")
    return manifest


def _copy_out(name: str, sha256: str, target: Path) -> None:
    if not default_storage.exists(name):
        raise BackupError(f"The archive has lost {name}. Put it back from an earlier backup.")
    with default_storage.open(name, "rb") as stored, target.open("wb") as copy:
        shutil.copyfileobj(stored, copy)
    if _checksum(target) != sha256:
        raise BackupError(f"The archive's {name} has been changed. Put it back from an earlier backup.")


def _copy_in(source: Path, name: str, sha256: str) -> None:
    """An object store may have outlived the database."""
    if not default_storage.exists(name):
        with source.open("rb") as file:
            default_storage.save(name, File(file, name))
    with default_storage.open(name, "rb") as stored:
        if _digest(stored) != sha256:
            raise BackupError(f"The storage has another {name}. Remove it, or restore to an empty storage.")


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return _digest(file)


def _digest(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := file.read(2**20):
        digest.update(chunk)
    return digest.hexdigest()


def _run(program: str, *arguments: str) -> None:
    """The password goes by the environment, which other users cannot list."""
    given = {name: value for name, value in connection.get_connection_params().items() if isinstance(value, str | int)}
    secret = {"PGPASSWORD": str(given.pop("password"))} if "password" in given else {}
    command = [program, f"--dbname={make_dsn(None, **given)}", "--no-password", *arguments]
    try:
        subprocess.run(command, env=os.environ | secret, capture_output=True, text=True, check=True)
    except FileNotFoundError:
        raise BackupError(f"{program} is not on the PATH. Install PostgreSQL's client programs.") from None
    except subprocess.CalledProcessError as error:
        raise BackupError(f"{program} failed: {error.stderr.strip()}") from None
