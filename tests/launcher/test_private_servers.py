import os
import signal
import stat
import sys
from contextlib import closing

import psycopg2
import pytest
import redis

from portal import environment
from portal.launcher.locks import could_lock

USER = """
import sys
from portal.launcher.servers import running_servers
with running_servers() as servers:
    print("ready", flush=True)
    for _ in sys.stdin:
        for server in servers:
            server.start()
        print("ready", flush=True)
"""


def ready(process):
    assert process.stdout.readline() == "ready\n", process.stderr.read()
    return process


def leave(process):
    _, errors = process.communicate(timeout=120)
    assert process.returncode == 0, errors


def query(statement):
    with closing(psycopg2.connect(environment.database_url())) as connection, connection.cursor() as cursor:
        cursor.execute(statement)
        connection.commit()
        return cursor.fetchone()[0] if cursor.description else None


def ask_redis(*command):
    with redis.Redis.from_url(environment.redis_url()) as client:
        return client.execute_command(*command)


def all_stopped(home):
    return all(map(could_lock, home.glob("locks/*.alive"))) and not (home / "postgres/postmaster.pid").exists()


def test_two_users_start_one_set_of_servers_and_the_last_stops_them(home, python):
    first, second = map(ready, [python("-c", USER), python("-c", USER)])
    started = query("SELECT pg_postmaster_start_time()")

    leave(first)
    assert query("SELECT pg_postmaster_start_time()") == started
    assert ask_redis("PING")

    leave(second)
    assert all_stopped(home)
    assert not environment.redis_socket().exists()


def test_servers_are_durable_and_private_even_in_an_awkward_home(tmp_path, monkeypatch, python):
    tmp_path.chmod(0o700)  # as root's home is
    home = tmp_path / "мой рынок, it's" / ("long" * 30)
    monkeypatch.setenv("NOVATE_HOME", str(home))
    ready(python("-c", USER))

    assert [query(f"SHOW {name}") for name in ("fsync", "synchronous_commit")] == ["on", "on"]
    assert query("SHOW listen_addresses") == ""
    assert query("SELECT upper('рубль')") == "РУБЛЬ"
    assert ask_redis("INFO")["tcp_port"] == 0
    assert (home / "postgres/PG_VERSION").exists()
    assert {stat.S_IMODE(path.stat().st_mode) for path in (tmp_path, environment.socket_folder())} == {0o700}


def test_a_killed_user_leaves_no_server_and_loses_no_data(home, python, eventually):
    user = ready(python("-c", USER))
    query("CREATE TABLE kept AS SELECT 42")

    user.kill()
    eventually(lambda: all_stopped(home))

    ready(python("-c", USER))
    assert query("TABLE kept") == 42


def test_killed_servers_can_be_started_again_under_their_user(home, python):
    user = ready(python("-c", USER))
    query("CREATE TABLE kept AS SELECT 42")

    os.kill(int((home / "postgres/postmaster.pid").read_text().split()[0]), signal.SIGKILL)
    os.kill(ask_redis("INFO")["process_id"], signal.SIGKILL)
    print(file=user.stdin, flush=True)
    ready(user)

    assert query("TABLE kept") == 42
    assert ask_redis("PING")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux hands the keeper a dead server's children")
def test_a_busy_backend_does_not_keep_a_killed_postgres_from_starting(home, python, eventually):
    user = ready(python("-c", USER))
    execute = "import psycopg2, sys; psycopg2.connect(sys.argv[1]).cursor().execute(sys.argv[2])"
    spin = "SET statement_timeout = '200s'; DO 'BEGIN LOOP END LOOP; END'"
    client = python("-c", execute, environment.database_url(), spin)
    eventually(lambda: query("SELECT count(*) FROM pg_stat_activity WHERE query LIKE 'SET%LOOP%'"))

    os.kill(int((home / "postgres/postmaster.pid").read_text().split()[0]), signal.SIGKILL)

    assert "server closed the connection" in client.communicate(timeout=120)[1]
    print(file=user.stdin, flush=True)
    ready(user)
    assert query("SELECT 42") == 42


def test_a_server_that_cannot_start_is_explained_by_its_log(home, python):
    leave(ready(python("-c", USER)))
    (home / "postgres/postgresql.auto.conf").write_text("no_such_setting = 1\n")

    _, errors = python("-c", USER).communicate(timeout=120)

    assert "PostgreSQL did not start" in errors
    assert "no_such_setting" in errors


@pytest.mark.parametrize("url", ["postgresql://me:hush@{folder}/novate", "postgres//me:hush@nowhere"])
def test_a_bad_database_url_is_named_without_its_password(url, tmp_path, monkeypatch, novate):
    monkeypatch.setenv("DATABASE_URL", url.format(folder=str(tmp_path).replace("/", "%2F")))

    result = novate("migrate")

    assert result.returncode == 1
    assert "DATABASE_URL" in result.stderr
    assert "hush" not in result.stderr
    assert "Traceback" not in result.stderr
