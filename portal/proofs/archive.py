"""Sets the reports' files in the storage against their register."""

import hashlib

from django.core.files.storage import default_storage

from reports.models import ReportFile


def difference_in_files() -> str | None:
    for name, sha256 in ReportFile.objects.values_list("stored_as", "sha256").iterator():
        if (found := stored_checksum(name)) != sha256:
            return f"The archive's {name} has been {'changed' if found else 'lost'}. Put it back from an older backup."
    return None


def stored_checksum(name: str) -> str | None:
    if not default_storage.exists(name):
        return None
    digest = hashlib.sha256()
    with default_storage.open(name, "rb") as stored:
        for chunk in stored.chunks():
            digest.update(chunk)
    return digest.hexdigest()
