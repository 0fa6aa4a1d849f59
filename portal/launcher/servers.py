"""PostgreSQL and Redis for one command: those that the environment names, else the private ones."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

import psycopg2
import redis

from portal.launcher.messages import LaunchError
from portal.launcher.private_postgres import PrivatePostgres
from portal.launcher.private_redis import PrivateRedis
from portal.launcher.private_server import PrivateServer
from portal.launcher.programs import OLDEST_POSTGRES


@contextmanager
def running_servers(*, with_redis: bool = True, durable: bool = True) -> Iterator[list[PrivateServer]]:
    """Yields those of the servers that are private."""
    private: list[PrivateServer] = []
    if url := os.environ.get("DATABASE_URL"):
        _check_postgres(url)
    else:
        private.append(PrivatePostgres(durable=durable))
    if with_redis and (url := os.environ.get("REDIS_URL")):
        _check_redis(url)
    elif with_redis:
        private.append(PrivateRedis())
    with ExitStack() as in_use:
        for server in private:
            in_use.enter_context(server.in_use())
        yield private


def _check_postgres(url: str) -> None:
    try:
        with closing(psycopg2.connect(url, connect_timeout=10)) as connection:
            major = connection.server_version // 10_000
    except psycopg2.OperationalError as error:
        raise LaunchError(f"cannot connect to DATABASE_URL: {str(error).strip()}") from error
    except psycopg2.ProgrammingError as error:
        # Its message quotes the URL, password and all.
        raise LaunchError("DATABASE_URL is not of the form postgresql://user:password@host/name") from error
    if major < OLDEST_POSTGRES:
        raise LaunchError(f"DATABASE_URL leads to PostgreSQL {major}; Novate needs {OLDEST_POSTGRES}+")


def _check_redis(url: str) -> None:
    try:
        with redis.Redis.from_url(url, socket_connect_timeout=10, socket_timeout=10) as client:
            client.ping()
    except (redis.RedisError, ValueError) as error:
        raise LaunchError(f"cannot connect to REDIS_URL: {error}") from error
