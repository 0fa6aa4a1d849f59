"""Runs a Django management command with just the servers and programs that it needs."""

import os
import subprocess
from collections.abc import Sequence
from contextlib import ExitStack
from enum import Flag, auto

from portal import environment
from portal.launcher.markets import market_for_commands, open_selected_market, select_market, was_opened
from portal.launcher.messages import LaunchError
from portal.launcher.pdf_libraries import provide_pdf_libraries
from portal.launcher.processes import python_module, run_in_foreground
from portal.launcher.programs import provide_postgres
from portal.launcher.servers import running_servers


class Need(Flag):
    NOTHING = 0
    POSTGRES = auto()
    REDIS = auto()
    CLIENTS = auto()  # pgbench, pg_dump and pg_restore
    OPEN_MARKET = auto()
    SERVERS = POSTGRES | REDIS


_NEEDS = {
    **dict.fromkeys(["help", "version", "check", "diffsettings", "makemigrations"], Need.NOTHING),
    **dict.fromkeys(["collectstatic", "findstatic", "spectacular", "translations"], Need.NOTHING),
    **dict.fromkeys(["risk_rates", "backtest", "bond_yields", "fault_run"], Need.NOTHING),
    **dict.fromkeys(["scenario", "simulate", "migrate", "showmigrations", "sqlmigrate", "dbshell"], Need.POSTGRES),
    "benchmark": Need.SERVERS | Need.CLIENTS,
    "import_prices": Need.SERVERS | Need.OPEN_MARKET,
    "fetch_prices": Need.SERVERS | Need.OPEN_MARKET,
    "check_report": Need.POSTGRES | Need.OPEN_MARKET,
    "order_record": Need.POSTGRES,
    "backup": Need.POSTGRES | Need.CLIENTS,
    "restore": Need.POSTGRES | Need.CLIENTS,
    "verify": Need.POSTGRES | Need.OPEN_MARKET,
}


def needs_of(name: str, arguments: Sequence[str]) -> Need:
    if {"-h", "--help", "--version"} & {name, *arguments}:
        return Need.NOTHING
    if name == "import_prices" and "--check" in arguments:
        return Need.NOTHING
    return _NEEDS.get(name, Need.SERVERS)


def run_management_command(name: str, arguments: Sequence[str]) -> int:
    select_market(market_for_commands())
    needs = needs_of(name, arguments)
    if needs and name not in _NEEDS:
        _check_exists(name)
    if Need.CLIENTS in needs and os.environ.get("DATABASE_URL"):
        provide_postgres()  # a private cluster brings these programs with it
    # A database that the user named is never migrated behind their back.
    is_private = not os.environ.get("DATABASE_URL")
    must_open = Need.OPEN_MARKET in needs and is_private and not was_opened(environment.market())
    if must_open:
        provide_pdf_libraries()
    with ExitStack() as stack:
        if needs:
            stack.enter_context(running_servers(with_redis=must_open or Need.REDIS in needs))
        if must_open:
            open_selected_market()
        return run_in_foreground(python_module("django", name, *arguments))


def _check_exists(name: str) -> None:
    """A slip of the keyboard must not install and start servers."""
    listing = python_module("django", "help", "--commands")
    answer = subprocess.run(listing, capture_output=True, text=True, check=False)
    if answer.returncode == 0 and name not in answer.stdout.split():
        raise LaunchError(f"there is no command {name!r}; `help` lists them")
