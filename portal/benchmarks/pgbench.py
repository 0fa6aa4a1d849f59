"""The yardstick: pgbench's TPC-B-like load, on the same server."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil
from pathlib import Path

from django.db import connection
from psycopg2.extensions import make_dsn

from portal.benchmarks.databases import durable_database
from portal.benchmarks.measuring import BenchmarkError, Round

SCALE = 20
LOAD = ("--client=4", "--jobs=2", "--protocol=simple", "--no-vacuum")


@contextmanager
def pgbench() -> Iterator[Round]:
    program = _find()
    with durable_database():
        terms = connection.get_connection_params()
        terms.pop("cursor_factory", None)
        # Anyone on the machine can read a command line.
        secret = {"PGPASSWORD": password} if (password := terms.pop("password", None)) else {}

        def run(*options: str) -> str:
            command = [program, *options, make_dsn(**terms)]
            environment = os.environ | secret | {"LC_ALL": "C"}
            done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
            if done.returncode:
                raise BenchmarkError(f"pgbench failed: {done.stderr.strip()}")
            return done.stdout

        def transactions_a_second(seconds: float) -> float:
            report = run(*LOAD, f"--time={ceil(seconds)}")
            if found := re.search(r"^tps = ([\d.]+)", report, re.MULTILINE):
                return float(found[1])
            raise BenchmarkError(f"pgbench gave no rate: {report.strip()}")

        run("--initialize", "--quiet", f"--scale={SCALE}")
        yield transactions_a_second


def _find() -> str:
    """Beside the server's own program if that is on PATH, where `./run` puts it."""
    server = shutil.which("postgres")
    beside = server and shutil.which("pgbench", path=Path(server).resolve().parent)
    if program := beside or shutil.which("pgbench"):
        return program
    raise BenchmarkError("pgbench is not on PATH. It comes with PostgreSQL's server; `./run benchmark` finds it.")
