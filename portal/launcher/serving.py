"""Serves a market: the web server, a Celery worker and beat, on top of PostgreSQL and Redis."""

import time
from collections.abc import Callable
from contextlib import suppress

from portal import environment
from portal.environment import Market
from portal.launcher.markets import open_selected_market, select_market
from portal.launcher.messages import LaunchError, say
from portal.launcher.pdf_libraries import provide_pdf_libraries
from portal.launcher.processes import python_module
from portal.launcher.servers import running_servers
from portal.launcher.signals import StopRequested
from portal.launcher.supervisor import Child, Supervisor, running_children
from portal.launcher.web_address import WebAddress
from portal.live.caps import UVICORN_OPTIONS

_START_SECONDS = 180


def serve(market: Market, address: WebAddress, open_market: Callable[[], None] = open_selected_market) -> int:
    select_market(market)
    address.check_free()
    provide_pdf_libraries()
    with suppress(StopRequested), running_servers() as servers:
        open_market()
        address.check_free()  # a first start takes long enough for another program to take the port
        children = children_of_market(address)
        with running_children(children):
            supervisor = Supervisor([*servers, *children])
            _wait_until_healthy(address, supervisor)
            say(f"the {market} market is open at {address.url} (Ctrl-C stops it)")
            while True:
                time.sleep(0.5)
                supervisor.restart_the_dead()
    say("stopped")
    return 0


def uvicorn_command(application: str, address: WebAddress) -> list[str]:
    uvicorn = python_module("uvicorn", application, "--lifespan=off", "--log-level=warning")
    web = [f"--host={address.host}", f"--port={address.port}", "--timeout-graceful-shutdown=3"]
    # Left to itself, uvicorn would believe any local process about whom it speaks for.
    proxies = ",".join(environment.proxies())
    trust = f"--forwarded-allow-ips={proxies}" if proxies else "--no-proxy-headers"
    return [*uvicorn, *web, trust, *UVICORN_OPTIONS, "--no-server-header"]


def children_of_market(address: WebAddress) -> list[Child]:
    # Django's checks ran when the market was opened. They load every page, which would slow each restart.
    celery = python_module("celery", "--quiet", "--skip-checks", "-A", "portal.celery")
    # Named for the port, so that two launchers of one market do not collide.
    worker = [f"--hostname=novate-{address.port}@%h", "--concurrency=2", "--without-gossip", "--without-mingle"]
    # Ticks need no memory, and a file of them that a kill had torn would keep beat from starting.
    beat = ["--scheduler=celery.beat:Scheduler"]
    return [
        Child("the web server", uvicorn_command("portal.asgi:application", address)),
        Child("the Celery worker", [*celery, "worker", *worker]),
        Child("Celery beat", [*celery, "beat", *beat]),
    ]


def _wait_until_healthy(address: WebAddress, supervisor: Supervisor) -> None:
    deadline = time.monotonic() + _START_SECONDS
    while problem := address.health_problem():
        if time.monotonic() > deadline:
            raise LaunchError(f"the market did not come up within {_START_SECONDS} seconds: {problem}")
        time.sleep(0.5)
        supervisor.restart_the_dead()
