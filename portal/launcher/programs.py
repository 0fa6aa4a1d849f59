"""Finds PostgreSQL, Redis and Chromium: the machine's own if it has them, else ones that we install."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from portal.launcher.accounts import Account
from portal.launcher.installers import CondaForge, Debian, Homebrew, homebrew_prefixes, provide, tools_folder
from portal.launcher.messages import LaunchError
from portal.launcher.search_paths import folders_in, put_first, put_last

OLDEST_POSTGRES = 15
_POSTGRES_TO_INSTALL = 17

_CHROMIUMS = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
]


def provide_postgres(major: int | None = None, account: Account | None = None) -> Path:
    """The folder of PostgreSQL's programs, of that major version if one is named, which `account` can run.

    Children get it on their PATH.
    """
    version = major or _POSTGRES_TO_INSTALL
    # Root's server runs as another user, who could not reach programs inside root's home.
    prefix = (Path("/opt/novate") if os.geteuid() == 0 else tools_folder()) / f"postgresql-{version}"
    folder = provide(
        f"PostgreSQL {major}, which made this home's data" if major else f"PostgreSQL {OLDEST_POSTGRES}+",
        lambda: _find_postgres(prefix, major, account),
        [
            CondaForge(prefix, [f"postgresql={version}"]),
            Debian([f"postgresql-{major}" if major else "postgresql"]),
            Homebrew([f"postgresql@{version}"]),
        ],
    )
    if shutil.which("pgbench") != str(folder / "pgbench"):
        put_first("PATH", folder)
    return folder


def provide_redis() -> Path:
    """The Redis server's program. Children get it on their PATH."""
    prefix = tools_folder() / "redis"
    folders = [*folders_in("PATH"), *(brew / "bin" for brew in homebrew_prefixes()), prefix / "bin"]
    candidates = [folder / name for folder in folders for name in ("redis-server", "valkey-server")]
    program = provide(
        "Redis",
        lambda: next(filter(_version_of, candidates), None),
        [CondaForge(prefix, ["redis-server"]), Debian(["redis-server"]), Homebrew(["redis"])],
    )
    put_last("PATH", program.parent)
    return program


def provide_chromium() -> None:
    """Tests find the browser by NOVATE_CHROMIUM."""
    chosen = os.environ.get("NOVATE_CHROMIUM")
    if chosen and not shutil.which(chosen):
        raise LaunchError(f"NOVATE_CHROMIUM is {chosen}, which is not a program")
    os.environ["NOVATE_CHROMIUM"] = provide(
        "Chromium",
        lambda: next(filter(None, map(shutil.which, [chosen] if chosen else _CHROMIUMS)), None),
        [Debian(["chromium"]), Homebrew(["--cask", "google-chrome"])],
    )


def _find_postgres(prefix: Path, major: int | None, account: Account | None) -> Path | None:
    packaged = [
        *Path("/usr/lib/postgresql").glob("*/bin"),
        *Path("/usr").glob("pgsql-*/bin"),
        *(folder for brew in homebrew_prefixes() for folder in brew.glob("opt/postgresql*/bin")),
    ]
    for folder in [*folders_in("PATH"), *sorted(packaged, reverse=True), prefix / "bin"]:
        has_server = os.access(folder / "initdb", os.X_OK)  # false, not an error, for a closed folder on PATH
        version = _version_of(folder / "postgres", account) if has_server else None
        if version and (version == major if major else version >= OLDEST_POSTGRES):
            return folder.absolute()
    return None


def _version_of(program: Path, account: Account | None = None) -> int | None:
    """The program's major version, or None if it does not run."""
    try:
        answer = subprocess.run(
            [program.absolute(), "--version"],
            capture_output=True,
            text=True,
            check=True,
            cwd="/",
            **(account.popen_options() if account else {}),
        )
    except (OSError, subprocess.CalledProcessError):
        return None
    number = re.search(r"\d+", answer.stdout)
    return int(number[0]) if number else None
