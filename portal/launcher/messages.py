"""What the launcher tells its user. Standard output belongs to the commands that it runs."""

import json
import sys
from contextlib import suppress
from datetime import UTC, datetime

from portal.monitoring.log_settings import is_json


class LaunchError(Exception):
    """A failure whose message names the cause, shown without a traceback."""


def say(message: str) -> None:
    line = f"novate: {message}"
    if is_json():
        now = datetime.now(UTC).isoformat(timespec="milliseconds")
        line = json.dumps({"time": now, "level": "info", "logger": "launcher", "message": message})
    # A closed terminal must not keep us from stopping what we started.
    with suppress(OSError):
        print(f"{line}\n", end="", file=sys.stderr, flush=True)
