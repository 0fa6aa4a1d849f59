"""Every test here has a home of its own, and never sees the servers of the test run."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest

from portal import environment

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def home(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    for name in list(os.environ):
        if name.startswith("NOVATE_") or name in {"DATABASE_URL", "REDIS_URL"}:
            monkeypatch.delenv(name)
    monkeypatch.setenv("NOVATE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    return tmp_path / "home"


@pytest.fixture
def python(home: Path, tmp_path: Path) -> Iterator[Callable[..., subprocess.Popen[str]]]:
    """Starts Python outside the checkout, and stops it after the test."""
    started: list[subprocess.Popen[str]] = []

    def start(*arguments: str) -> subprocess.Popen[str]:
        streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        command = [sys.executable, *arguments]
        started.append(subprocess.Popen(command, cwd=tmp_path, text=True, start_new_session=True, **streams))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.terminate()
    # A long home has its sockets elsewhere, where pytest would not tidy them.
    shutil.rmtree(environment.socket_folder(), ignore_errors=True)


@pytest.fixture
def novate(python: Callable[..., subprocess.Popen[str]]) -> Callable[..., subprocess.CompletedProcess[str]]:
    """Runs the launcher to its end."""

    def run(*arguments: str) -> subprocess.CompletedProcess[str]:
        process = python("-m", "portal.launcher", *arguments)
        output, errors = process.communicate(timeout=300)
        return subprocess.CompletedProcess(arguments, process.returncode, output, errors)

    return run


@pytest.fixture
def eventually() -> Callable[[Callable[[], object]], None]:
    def wait_for(condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + 120
        while not condition():
            if time.monotonic() > deadline:
                pytest.fail("the condition never came true")
            time.sleep(0.05)

    return wait_for
