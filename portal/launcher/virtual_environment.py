"""Builds a checkout's `.venv`. `./run` runs this file before anything is installed: standard library only."""

import fcntl
import os
import subprocess
import sys
import venv
from pathlib import Path


def build(root: Path) -> None:
    # Two first starts may race; the second waits here and finds the work done.
    fcntl.flock(os.open(root, os.O_RDONLY), fcntl.LOCK_EX)
    folder, requirements = root / ".venv", root / "requirements.txt"
    pip = [str(folder / "bin" / "python"), "-I", "-m", "pip", "--disable-pip-version-check"]
    wanted, installed = requirements.read_bytes(), folder / "requirements.txt"
    if not _succeeds([*pip, "--version"]):
        venv.create(folder, clear=True, symlinks=True, with_pip=True)
    if installed.exists() and installed.read_bytes() == wanted:
        return
    installed.unlink(missing_ok=True)
    print(f"novate: installing Python packages into {folder}", file=sys.stderr, flush=True)
    install = [*pip, "install", "-qq", "--requirement", str(requirements)]
    if subprocess.run(install, stdin=subprocess.DEVNULL, stdout=sys.stderr, check=False).returncode != 0:
        sys.exit("novate: pip could not install requirements.txt, as shown above")
    installed.write_bytes(wanted)


def _succeeds(command: list[str]) -> bool:
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except OSError:
        return False


if __name__ == "__main__":
    try:
        build(Path(sys.argv[1]))
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"novate: cannot make the virtual environment: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
