"""Where the portal listens: whether that place is free, and whether the portal there is well."""

import errno
import os
import socket
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException

from portal import environment
from portal.launcher.messages import LaunchError

_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}


@dataclass(frozen=True)
class WebAddress:
    host: str
    port: int

    @property
    def url(self) -> str:
        host = _LOOPBACK_OF.get(self.host, self.host)
        return f"http://[{host}]:{self.port}/" if ":" in host else f"http://{host}:{self.port}/"

    def check_free(self) -> None:
        family = socket.AF_INET6 if ":" in self.host else socket.AF_INET
        try:
            socket.create_server((self.host, self.port), family=family).close()
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                raise LaunchError(f"port {self.port} is in use; choose another with --port") from error
            raise LaunchError(f"cannot listen on {self.host}, port {self.port}: {error.strerror}") from error

    def health_problem(self) -> str | None:
        """Why /healthz is not 200, or None if it is."""
        connection = HTTPConnection(_LOOPBACK_OF.get(self.host, self.host), self.port, timeout=10)
        try:
            with closing(connection):
                connection.request("GET", "/healthz", headers=_headers_of_the_proxy())
                response = connection.getresponse()
                body = response.read(300).decode(errors="replace")
        except (OSError, HTTPException) as error:
            return f"/healthz does not answer: {error}"
        return None if response.status == 200 else f"/healthz answers {response.status}: {body}"


def _headers_of_the_proxy() -> dict[str, str]:
    """A real market may refuse a request that does not look like one of its users'."""
    if environment.is_demo():
        return {}
    headers = {"X-Forwarded-Proto": "https"} if os.environ.get("NOVATE_HTTPS") == "1" else {}
    if name := os.environ.get("NOVATE_ALLOWED_HOSTS", "").split(",")[0].strip(" .*"):
        headers["Host"] = name
    return headers
