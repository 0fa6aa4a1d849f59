"""The user that PostgreSQL runs as when we are root, which it refuses to be."""

import os
import pwd
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from portal.launcher.messages import LaunchError


class Account(NamedTuple):
    user_id: int
    group_id: int

    def popen_options(self) -> dict[str, Any]:
        return {"user": self.user_id, "group": self.group_id, "extra_groups": []}


def account_for(data: Path) -> Account | None:
    """Who is to own that folder and run its server; None for ourselves."""
    if os.geteuid() != 0:
        return None
    if data.exists() and (status := data.stat()).st_uid != 0:
        return Account(status.st_uid, status.st_gid)
    for name in ("postgres", "nobody"):
        with suppress(KeyError):
            entry = pwd.getpwnam(name)
            return Account(entry.pw_uid, entry.pw_gid)
    raise LaunchError("PostgreSQL does not run as root, and this machine has no user `postgres` or `nobody`")
