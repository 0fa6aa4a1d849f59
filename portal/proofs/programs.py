"""PostgreSQL's client programs, pointed at the database in use."""

import os
import signal
import subprocess

from django.db import connection
from psycopg2.extensions import make_dsn

from portal.launcher.processes import dying_with_us


class ProgramError(Exception):
    pass


def run_client(program: str, *arguments: str) -> None:
    """The password goes by the environment, which other users cannot list."""
    given = {name: value for name, value in connection.get_connection_params().items() if isinstance(value, str | int)}
    secret = {"PGPASSWORD": str(given.pop("password"))} if "password" in given else {}
    command = [program, f"--dbname={make_dsn(None, **given)}", "--no-password", *arguments]
    # One that outlived us would go on writing behind the next attempt.
    dying = dying_with_us(signal.SIGKILL)
    try:
        subprocess.run(command, env=os.environ | secret, capture_output=True, check=True, preexec_fn=dying)
    except FileNotFoundError:
        raise ProgramError(f"{program} is not on the PATH. Install PostgreSQL's client programs.") from None
    except subprocess.CalledProcessError as error:
        killed = signal.strsignal(-error.returncode) if error.returncode < 0 else None
        cause = killed or error.stderr.decode(errors="replace").strip()
        raise ProgramError(f"{program} failed: {cause}") from None
