import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]


def test_requirements_pin_everything_that_the_package_declares():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pairs = [line.partition(";")[0].split("==") for line in lines if not line.startswith("#")]
    pins = {canonicalize_name(name): version for name, version in pairs}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]

    for wanted in map(Requirement, project["dependencies"] + project["optional-dependencies"]["test"]):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier, wanted
