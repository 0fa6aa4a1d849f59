"""The system libraries that WeasyPrint loads, and a font with Cyrillic letters."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from portal.launcher.installers import CondaForge, Debian, Homebrew, homebrew_prefixes, provide, tools_folder
from portal.launcher.search_paths import folders_in

_LIBRARIES = {"pango-1.0": 0, "pangoft2-1.0": 0, "harfbuzz": 0, "harfbuzz-subset": 0, "fontconfig": 1}
_LOADER_PATH = "DYLD_FALLBACK_LIBRARY_PATH" if sys.platform == "darwin" else "LD_LIBRARY_PATH"
_LOAD_ALL = "import ctypes, sys; [ctypes.CDLL(name) for name in sys.argv[1:]]"

_DEBIAN_PACKAGES = [
    "libpango-1.0-0",
    "libpangoft2-1.0-0",
    "libharfbuzz-subset0",
    "fontconfig",
    "fonts-liberation",
    "fonts-dejavu-core",
]


def provide_pdf_libraries() -> None:
    """Make sure that children can render PDFs."""
    conda = tools_folder() / "pango"
    prefixes = [None, *homebrew_prefixes(), conda]
    # conda-forge comes last here: its libraries would take the place of the system's in every child.
    os.environ.update(
        provide(
            "WeasyPrint's libraries (Pango, HarfBuzz with subsetting, a font with Cyrillic)",
            lambda: next(filter(_renders, map(_variables_for, prefixes)), None),
            [
                Debian(_DEBIAN_PACKAGES),
                Homebrew(["pango"]),
                CondaForge(conda, ["pango", "harfbuzz", "fontconfig", "fonts-conda-forge"]),
            ],
        )
    )


def _variables_for(prefix: Path | None) -> dict[str, str]:
    """The environment in which a child sees what is installed under that prefix."""
    if prefix is None:
        return dict(os.environ)
    return {
        **os.environ,
        _LOADER_PATH: os.pathsep.join(map(str, [*folders_in(_LOADER_PATH), prefix / "lib"])),
        "PATH": os.pathsep.join(map(str, [*folders_in("PATH"), prefix / "bin"])),
    }


def _renders(variables: dict[str, str]) -> bool:
    pattern = "lib{}.{}.dylib" if sys.platform == "darwin" else "lib{}.so.{}"
    files = [pattern.format(name, version) for name, version in _LIBRARIES.items()]
    # In a child, because the loader reads its path only when a process starts.
    load = [sys.executable, "-I", "-c", _LOAD_ALL, *files]
    if subprocess.run(load, env=variables, capture_output=True, check=False).returncode != 0:
        return False
    lister = shutil.which("fc-list", path=variables.get("PATH"))
    if lister is None:
        return False
    return bool(subprocess.run([lister, ":lang=ru"], env=variables, capture_output=True, check=False).stdout)
