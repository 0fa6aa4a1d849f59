"""Opens a market, and remembers which markets this home has opened."""

import hashlib
import os
from pathlib import Path
from urllib.parse import urlsplit

from portal import environment
from portal.environment import Market
from portal.launcher.locks import locked
from portal.launcher.messages import LaunchError, say
from portal.launcher.processes import python_module, run_in_background


def select_market(market: Market) -> None:
    os.environ["NOVATE_MARKET"] = market


def market_for_commands() -> Market:
    """The market that a management command acts on."""
    match os.environ.get("NOVATE_MARKET", ""):
        case "demo":
            return "demo"
        case "real":
            return "real"
        case "" if was_opened("real"):
            return "real"
        case "" if os.environ.get("DATABASE_URL") and not was_opened("demo"):
            return "real"  # a database that we do not know must not be taken for a toy
        case "":
            return "demo"
        case other:
            raise LaunchError(f"NOVATE_MARKET is {other!r}; it must be demo or real")


def was_opened(market: Market) -> bool:
    return _record_of(market).exists()


def open_selected_market() -> None:
    """Bring the database up to date and open the market in it. Safe to repeat."""
    market = environment.market()
    opening = ["open_demo"] if environment.is_demo() else ["open_market"]
    with locked(environment.home() / "locks" / f"opening-{market}"):
        say(f"opening the {market} market")
        environment.data_folder().mkdir(mode=0o700, exist_ok=True)
        for step in (["migrate", "--no-input", "--verbosity=0"], opening):
            if run_in_background(python_module("django", *step)) != 0:
                raise LaunchError(f"the {market} market did not open: `{step[0]}` failed, as shown above")
        note_opened(market)


def note_opened(market: Market) -> None:
    _record_of(market).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    _record_of(market).touch()


def _record_of(market: Market) -> Path:
    """One for each database, so that a change of DATABASE_URL does not carry the choice along."""
    database = "private"
    if url := os.environ.get("DATABASE_URL"):
        try:
            parts = urlsplit(url)
        except ValueError as error:
            raise LaunchError("DATABASE_URL is not a URL") from error
        without_password = parts.netloc.rpartition("@")[2] + parts.path
        database = hashlib.sha256(without_password.encode()).hexdigest()[:16]
    return environment.home() / market / f"opened-{database}"
