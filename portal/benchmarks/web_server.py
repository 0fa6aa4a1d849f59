"""A web server of a benchmark's own, run as the launcher runs the portal's."""

import os
import signal
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from portal.benchmarks.measuring import BenchmarkError
from portal.launcher.processes import dying_with_us
from portal.launcher.serving import uvicorn_command
from portal.launcher.web_address import WebAddress

HOST = "127.0.0.1"
START_SECONDS = 60


@contextmanager
def web_server(application: str, **environment: str) -> Iterator[str]:
    """Yields the address of its sockets."""
    with socket.create_server((HOST, 0)) as free:
        address = WebAddress(HOST, free.getsockname()[1])
    variables = os.environ | environment | {"NOVATE_ALLOWED_HOSTS": HOST, "NOVATE_LOG_LEVEL": "warning"}
    command, tie = uvicorn_command(application, address), dying_with_us(signal.SIGKILL)
    with subprocess.Popen(command, env=variables, stdout=subprocess.DEVNULL, preexec_fn=tie) as server:
        try:
            _wait_for(server, address)
            yield f"ws://{HOST}:{address.port}/ws/"
        finally:
            server.kill()


def _wait_for(server: subprocess.Popen[bytes], address: WebAddress) -> None:
    deadline = time.monotonic() + START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection((address.host, address.port), timeout=1):
            return
        time.sleep(0.1)
    raise BenchmarkError("The web server did not start; its own message is above.")
