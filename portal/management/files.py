"""A file that is named on the command line."""

from pathlib import Path

from portal.intake.caps import MOST_REQUEST_BYTES


def content_of(path: Path) -> bytes:
    """No more of it than a door would take, which is enough for any reader to find it too large."""
    with path.open("rb") as file:
        return file.read(MOST_REQUEST_BYTES)
