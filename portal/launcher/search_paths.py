"""How children find our code and the programs that we found for them."""

import os
from pathlib import Path

_CODE_ROOT = Path(__file__).resolve().parents[2]


def checkout() -> Path | None:
    """The source tree that we run from, or None in an installed package."""
    is_checkout = (_CODE_ROOT / "run").is_file() and (_CODE_ROOT / "pyproject.toml").is_file()
    return _CODE_ROOT if is_checkout else None


def folders_in(variable: str) -> list[Path]:
    return [Path(entry) for entry in os.environ.get(variable, "").split(os.pathsep) if entry]


def put_first(variable: str, folder: Path) -> None:
    others = [entry for entry in folders_in(variable) if entry != folder]
    os.environ[variable] = os.pathsep.join(map(str, [folder, *others]))


def put_last(variable: str, folder: Path) -> None:
    if folder not in folders_in(variable):
        os.environ[variable] = os.pathsep.join(map(str, [*folders_in(variable), folder]))
