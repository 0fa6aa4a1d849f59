"""What the launcher tells its user. Standard output belongs to the commands that it runs."""

import sys
from contextlib import suppress


class LaunchError(Exception):
    """A failure whose message names the cause, shown without a traceback."""


def say(message: str) -> None:
    # A closed terminal must not keep us from stopping what we started.
    with suppress(OSError):
        print(f"novate: {message}", file=sys.stderr, flush=True)
