"""A backup is a folder: the database's dump and the reports' files, of one moment, and a manifest that comes last."""

import hashlib
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple, Self

from django.db.models import Count, Max
from pydantic import BaseModel, ValidationError

from clearing.models import JournalEntry

MANIFEST, DUMP, FILES = "manifest.json", "database.dump", "files"


class BackupError(Exception):
    pass


class Journal(NamedTuple):
    """Enough to tell one state of one market from any other."""

    commands: int
    last_number: int | None
    last_at: datetime | None

    @classmethod
    def as_it_stands(cls) -> Self:
        return cls(**JournalEntry.objects.aggregate(commands=Count("pk"), last_number=Max("pk"), last_at=Max("at")))


class Manifest(BaseModel):
    format: Literal[1] = 1
    market: str
    made_at: datetime
    migrations: list[str]
    journal: Journal
    dump: str  # its SHA-256
    files: dict[str, str]  # the SHA-256 of each, by its name in the storage. Here it is kept under that checksum
    keys: dict[str, str]  # fingerprints alone
    sealing_keys: list[str]  # those that were trusted

    @classmethod
    def of_whole(cls, folder: Path) -> Self:
        """That of a backup whose every file is as it was written."""
        if not folder.is_dir():
            raise BackupError(f"There is no folder {folder}.")
        try:
            manifest = cls.model_validate_json((folder / MANIFEST).read_bytes())
        except FileNotFoundError:
            raise BackupError(f"{folder} has no {MANIFEST}, so it is no backup, or an unfinished one.") from None
        except ValidationError:
            raise BackupError(f"{folder / MANIFEST} is damaged, or was made by a later Novate.") from None
        listed = {folder / DUMP: manifest.dump} | {folder / FILES / each: each for each in manifest.files.values()}
        for path, sha256 in listed.items():
            if not path.is_file() or checksum(path) != sha256:
                raise BackupError(f"{path} is missing or damaged.")
        return manifest


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
