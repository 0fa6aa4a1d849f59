"""The home's own PostgreSQL cluster, with a database for each market."""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import psycopg2
from psycopg2 import sql

from portal import environment
from portal.launcher.accounts import account_for
from portal.launcher.keeper import ServerCommand
from portal.launcher.messages import LaunchError
from portal.launcher.private_server import PrivateServer
from portal.launcher.processes import dying_with_us
from portal.launcher.programs import provide_postgres

_PORT = 5432  # only names the socket's file


class PrivatePostgres(PrivateServer):
    name = "PostgreSQL"

    def __init__(self, *, durable: bool = True) -> None:
        super().__init__("postgres")
        self._durable = durable
        self._data = environment.home() / "postgres"
        self._account = account_for(self._data)
        version = self._data / "PG_VERSION"
        self._programs = provide_postgres(int(version.read_text()) if version.exists() else None, self._account)
        # It would send every client to a socket of another name.
        os.environ.pop("PGPORT", None)

    def answers(self) -> bool:
        try:
            self._connect().close()
        except psycopg2.OperationalError:
            return False
        return True

    @contextmanager
    def prepared(self) -> Iterator[ServerCommand]:
        if not self._data.exists():
            self._create_cluster()
        settings = {
            "listen_addresses": "",
            "port": _PORT,
            "max_connections": 200,
        }
        if not self._durable:
            settings |= {"fsync": "off", "full_page_writes": "off", "wal_level": "minimal", "max_wal_senders": 0}
        with self._handed_over(self._data, environment.postgres_socket_folder()) as (paths, descriptors):
            arguments = [str(self._programs / "postgres"), "-D", paths[0], "-k", paths[1]]
            arguments += [f"--{name}={value}" for name, value in settings.items()]
            # SIGINT is the fast shutdown: it does not wait for clients to leave.
            yield ServerCommand(arguments, self._account, descriptors, signal.SIGINT)

    def on_answering(self) -> None:
        name = environment.private_database_name()
        with closing(self._connect()) as connection, connection.cursor() as cursor:
            connection.autocommit = True
            cursor.execute("SELECT FROM pg_database WHERE datname = %s", [name])
            if not cursor.rowcount:
                cursor.execute(sql.SQL("CREATE DATABASE {}").format(sql.Identifier(name)))

    def _connect(self) -> psycopg2.extensions.connection:
        return psycopg2.connect(
            host=str(environment.postgres_socket_folder()),
            port=_PORT,
            user=environment.DATABASE_ROLE,
            dbname="postgres",
            connect_timeout=10,
        )

    def _create_cluster(self) -> None:
        # Made under another name, so that an interrupted start never leaves half a cluster.
        draft = self._data.with_name("postgres.new")
        shutil.rmtree(draft, ignore_errors=True)
        options = [
            f"--username={environment.DATABASE_ROLE}",
            "--auth-local=trust",
            "--auth-host=reject",
            "--encoding=UTF8",
            # Byte order survives an upgrade of the C library; the character type folds Cyrillic case.
            "--locale=C",
            f"--lc-ctype={'en_US.UTF-8' if sys.platform == 'darwin' else 'C.UTF-8'}",
            *([] if self._durable else ["--no-sync"]),
        ]
        with self._handed_over(draft) as (paths, descriptors):
            result = subprocess.run(
                [self._programs / "initdb", "-D", paths[0], *options],
                capture_output=True,
                text=True,
                check=False,
                cwd="/",
                pass_fds=descriptors,
                preexec_fn=dying_with_us(signal.SIGKILL),
                **(self._account.popen_options() if self._account else {}),
            )
        if result.returncode != 0:
            raise LaunchError(f"PostgreSQL could not create {self._data}:\n{result.stderr.strip()}")
        draft.rename(self._data)

    @contextmanager
    def _handed_over(self, *folders: Path) -> Iterator[tuple[list[str], list[int]]]:
        """Make folders for the server; yield its paths to them, and the descriptors that it must inherit.

        Root's server runs as a user who cannot pass through root's home. We open the folders for it, and
        it reaches them through /proc/self/fd, so no folder above them has to be opened to anyone.
        """
        for folder in folders:
            folder.mkdir(mode=0o700, exist_ok=True)
        if self._account is None:
            yield [str(folder) for folder in folders], []
            return
        if not Path("/proc/self/fd").is_dir():
            raise LaunchError("root can run a private PostgreSQL only on Linux; run Novate as another user")
        with ExitStack() as opened:
            descriptors = []
            for folder in folders:
                descriptors.append(descriptor := os.open(folder, os.O_RDONLY))
                opened.callback(os.close, descriptor)
                os.fchown(descriptor, *self._account)
            yield [f"/proc/self/fd/{descriptor}" for descriptor in descriptors], descriptors
