"""The whole product, started as its users start it."""

import signal
import socket
import sys

import pytest

from portal import environment
from portal.launcher.locks import could_lock
from portal.launcher.markets import market_for_commands
from portal.launcher.web_address import WebAddress


def serve(python, address):
    """The launcher, once it has said that the market is open."""
    launcher = python("-m", "portal.launcher", "serve", "--port", str(address.port))
    said = ""
    while address.url not in said:
        line = launcher.stderr.readline()
        assert line, said
        said += line
    return launcher


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux signals a child when its parent dies")
def test_a_real_market_opens_outlives_a_command_survives_a_kill_and_stops_whole(home, python, novate, monkeypatch):
    monkeypatch.setenv("NOVATE_ALLOWED_HOSTS", "clearing.example")
    monkeypatch.setenv("NOVATE_HTTPS", "1")
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = WebAddress(*free.getsockname())

    launcher = serve(python, address)
    assert market_for_commands() == "real"
    audit = novate("verify")
    assert audit.returncode == 0, audit.stderr
    assert address.health_problem() is None

    launcher.kill()
    launcher.communicate(timeout=120)  # returns when the last child has let go of the pipes
    launcher = serve(python, address)

    launcher.send_signal(signal.SIGINT)
    output, _ = launcher.communicate(timeout=120)
    assert (launcher.returncode, output) == (0, "")
    assert all(map(could_lock, home.glob("locks/*.alive")))
    assert not environment.redis_socket().exists()
    address.check_free()
