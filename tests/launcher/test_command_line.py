import socket

import pytest

from portal.launcher import development
from portal.launcher.management import Need, needs_of
from portal.launcher.markets import market_for_commands
from portal.launcher.messages import LaunchError


@pytest.mark.parametrize(
    ("line", "needs"),
    [
        ("import_prices rates.xml --check", Need.NOTHING),
        ("import_prices rates.xml", Need.SERVERS | Need.OPEN_MARKET),
        ("benchmark --help", Need.NOTHING),
        ("benchmark --json", Need.SERVERS | Need.CLIENTS),
        ("scenario day.yaml", Need.POSTGRES),
        ("shell", Need.SERVERS),
    ],
)
def test_a_command_gets_only_what_it_needs(line, needs):
    name, *arguments = line.split()
    assert needs_of(name, arguments) == needs


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("--help", 0, "import_prices FILE"),
        ("migrate --help", 0, "--fake"),
        ("verfy", 1, "there is no command 'verfy'"),
        ("--host 127.0.0.1", 2, "unrecognized arguments: --host"),
        ("serve --port 70000", 2, "is not a port"),
    ],
)
def test_help_and_mistakes_start_no_server(line, code, words, home, novate):
    result = novate(*line.split())

    assert result.returncode == code
    assert words in (result.stderr if code else result.stdout)
    assert not (home / "postgres").exists()


def test_a_port_in_use_is_refused_before_anything_starts(home, novate):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = novate("--port", str(port))

    assert result.returncode == 1
    assert result.stderr == f"novate: port {port} is in use; choose another with --port\n"
    assert not (home / "postgres").exists()


def test_a_command_keeps_its_directory_output_and_exit_code(tmp_path, home, novate):
    (tmp_path / "note.txt").write_text("here")
    code = (
        "from django.db import connection; connection.ensure_connection();"
        "print(open('note.txt').read(), connection.connection.info.dbname); raise SystemExit(7)"
    )

    result = novate("shell", "--no-imports", "-c", code)

    assert (result.returncode, result.stdout) == (7, "here novate_demo\n"), result.stderr
    assert not (home / "postgres/postmaster.pid").exists()


def test_commands_act_on_the_demo_until_told_otherwise(monkeypatch):
    assert market_for_commands() == "demo"
    monkeypatch.setenv("DATABASE_URL", "postgresql:///unknown")
    assert market_for_commands() == "real"
    monkeypatch.setenv("NOVATE_MARKET", "demo")
    assert market_for_commands() == "demo"
    monkeypatch.setenv("NOVATE_MARKET", "live")
    with pytest.raises(LaunchError, match="must be demo or real"):
        market_for_commands()


def test_an_installed_package_says_that_tests_need_a_checkout(monkeypatch):
    monkeypatch.setattr(development, "checkout", lambda: None)
    with pytest.raises(LaunchError, match="`test` needs a checkout"):
        development.run_tests([])
