"""What is stored of each release, in a folder that is named for its version."""

import json
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
STORED = Path(__file__).parent / "stored"
BACKUP, MARKET, OPENAPI, SURFACE = "backup.tar.xz", "market.json", "openapi.json", "surface.json"
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
RELEASES = sorted(each.parent.name for each in STORED.glob(f"*/{BACKUP}"))

# The stored markets' secrets, which guard nothing.
SIGNING_KEY, SECRET_KEY, PASSWORD = "00" * 32, "not a secret", "only for a stored test market"


def read(release, name):
    return json.loads((STORED / release / name).read_text(encoding="utf-8"))


def advice(release):
    if release != VERSION:
        return f"What users have from {release} must keep working: see docs/upgrading.md."
    return (
        f"If {release} has been released, keep it working: see docs/upgrading.md. "
        "If it has not, store it again: ./run test tests/upgrades/store.py"
    )
