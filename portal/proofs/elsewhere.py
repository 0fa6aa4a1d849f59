"""Lets a scratch market keep files and sign, without touching the installation's own."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from django.conf import settings
from django.test import override_settings


@contextmanager
def in_another_home(home: Path, signing_key: str) -> Iterator[None]:
    storages = settings.STORAGES | {"default": {"BACKEND": "reports.archive.storage.DurableFolder"}}
    with (
        patch.dict(os.environ, NOVATE_HOME=str(home), NOVATE_FORMER_KEYS=""),
        override_settings(STORAGES=storages, MEDIA_ROOT=home / "files", READ_SIGNING_KEY=lambda: signing_key),
    ):
        yield
