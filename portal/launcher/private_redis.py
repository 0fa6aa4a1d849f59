"""A market's own Redis. It carries only messages, so it keeps nothing on disk."""

import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from portal import environment
from portal.launcher.keeper import ServerCommand
from portal.launcher.private_server import PrivateServer
from portal.launcher.programs import provide_redis


class PrivateRedis(PrivateServer):
    name = "Redis"

    def __init__(self) -> None:
        super().__init__(f"redis-{environment.market()}")
        self._socket = environment.redis_socket()
        self._program = provide_redis()

    def answers(self) -> bool:
        try:
            with socket.socket(socket.AF_UNIX) as connection:
                connection.settimeout(10)
                connection.connect(str(self._socket))
                connection.sendall(b"PING\r\n")
                return connection.recv(16).startswith(b"+PONG")
        except OSError:
            return False

    @contextmanager
    def prepared(self) -> Iterator[ServerCommand]:
        settings = {
            "port": "0",
            "unixsocket": str(self._socket),
            "unixsocketperm": "600",
            "dir": str(self._socket.parent),
            "save": "",
            "appendonly": "no",
        }
        options = [word for name, value in settings.items() for word in (f"--{name}", value)]
        yield ServerCommand([str(self._program), *options], None, [], signal.SIGTERM)
