"""Installs what the machine lacks: from conda-forge, Debian's packages or Homebrew."""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeVar

from portal import environment
from portal.launcher.locks import locked
from portal.launcher.messages import LaunchError, say

Found = TypeVar("Found")


class Source(Protocol):
    def commands(self) -> list[list[str]]:
        """What installs the packages; nothing if we cannot use this source unattended."""

    def advice(self) -> str | None:
        """The line for the user to run; None if this machine has no such source."""


@dataclass(frozen=True)
class CondaForge:
    prefix: Path
    packages: Sequence[str]

    def commands(self) -> list[list[str]]:
        # A shell with conda set up may have it only as a function, and name the program in a variable.
        names = ["micromamba", "mamba", "conda", os.environ.get("MAMBA_EXE"), os.environ.get("CONDA_EXE")]
        program = next((name for name in names if name and shutil.which(name)), None)
        if program is None:
            return []
        options = ["--yes", "--quiet", "--override-channels", "--channel", "conda-forge"]
        return [[program, "create", *options, "--prefix", str(self.prefix), *self.packages]]

    def advice(self) -> str | None:
        return next((shlex.join(command) for command in self.commands()), None)


@dataclass(frozen=True)
class Debian:
    packages: Sequence[str]

    def commands(self) -> list[list[str]]:
        if not shutil.which("apt-get"):
            return []
        sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
        if sudo and not _sudo_needs_no_password():
            return []
        apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-oDPkg::Lock::Timeout=300"]
        return [[*apt, "update"], [*apt, "install", "--yes", "--no-install-recommends", *self.packages]]

    def advice(self) -> str | None:
        sudo = "" if os.geteuid() == 0 else "sudo "
        return f"{sudo}apt-get install {shlex.join(self.packages)}" if shutil.which("apt-get") else None


@dataclass(frozen=True)
class Homebrew:
    packages: Sequence[str]

    def commands(self) -> list[list[str]]:
        usable = shutil.which("brew") and os.geteuid() != 0
        return [["brew", "install", *self.packages]] if usable else []

    def advice(self) -> str | None:
        usual = shutil.which("brew") or sys.platform == "darwin"
        return f"brew install {shlex.join(self.packages)}" if usual else None


def tools_folder() -> Path:
    return environment.home() / "tools"


def homebrew_prefixes() -> list[Path]:
    usual = [os.environ.get("HOMEBREW_PREFIX"), "/opt/homebrew", "/usr/local", "/home/linuxbrew/.linuxbrew"]
    return [Path(prefix) for prefix in usual if prefix]


def provide(what: str, find: Callable[[], Found | None], sources: Sequence[Source]) -> Found:
    """What `find` finds, after installing it from the first source that works if need be."""
    # Under the lock even to look: another launcher may be half-way through installing it.
    with locked(tools_folder() / "lock"):
        if found := find():
            return found
        for source in sources:
            if commands := source.commands():
                say(f"this machine lacks {what}; installing: {shlex.join(commands[-1])}")
                # Failures show on the terminal. A failed `apt-get update` often leaves usable lists.
                for command in commands:
                    subprocess.run(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, check=False)
                if found := find():
                    return found
    line = next(filter(None, (source.advice() for source in sources)), None)
    remedy = f"Run this, then try again:\n\n    {line}\n" if line else "Install that, then try again."
    raise LaunchError(f"this machine lacks {what}, and Novate could not install it. {remedy}")


def _sudo_needs_no_password() -> bool:
    if not shutil.which("sudo"):
        return False
    return subprocess.run(["sudo", "-n", "true"], capture_output=True, check=False).returncode == 0
