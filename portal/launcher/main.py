"""Reads the command line of `./run` and `novate`."""

import argparse
import os
import sys
from collections.abc import Sequence

from portal import environment
from portal.launcher.development import run_checks, run_tests
from portal.launcher.management import run_management_command
from portal.launcher.messages import LaunchError, say
from portal.launcher.search_paths import checkout, put_first
from portal.launcher.serving import serve
from portal.launcher.signals import StopRequested, raise_on_stop_signals
from portal.launcher.web_address import WebAddress

_COMMANDS = """\
commands:
  (none)                     serve the demo market on 127.0.0.1
  serve [--host H] [--port N]
                             serve the real market; the first start creates its operator
  scenario FILE...           play scenarios, each in a scratch database
  simulate --seed N --days D play a random market, and check the books after each step
  fault_run --kills K --seed N
                             kill a throw-away market's processes under load, and check that nothing is lost
  import_prices FILE [--asset CODE] [--check]
                             load prices or other market data; with --check, only print prices
  fetch_prices [--date DATE | --since DATE] [--asset CODE] [--check]
                             fetch market data from Moscow Exchange and the Bank of Russia
  risk_rates FILE... [--asset CODE] [--set NAME=VALUE]...
                             print volatility and market risk rates for a price file
  backtest FILE... [--since DATE] [--until DATE] [--set NAME=VALUE]...
                             set those rates against the moves that followed
  bond_yields FILE [--curve FILE]
                             print government bonds' accrued interest, yields and Z-spreads
  verify [--replay] [--files]
                             audit the books and the journal's seals; rebuild them from the journal
  order_record NUMBER        print the record of a disputed order
  backup FOLDER              copy the database and the reports' files, while the market runs
  restore FOLDER             restore that into an empty database
  check_report FILE...       tell whether reports' files are genuine
  benchmark [NAME...] --json measure speed against a baseline
  test [PYTEST ARGUMENTS]    run the tests (in a checkout)
  check                      run the linters and the type checker (in a checkout)
  translations               update and compile the Russian catalogue (in a checkout)
  help                       list all management commands; each takes --help
  manage COMMAND ...         run a management command whose name is taken above

environment:
  NOVATE_HOME                where data is kept; now {home}
  DATABASE_URL, REDIS_URL    your own servers; without them, private ones are started
  NOVATE_MARKET              demo or real: the market that a management command acts on
"""

# Both are expected here: `makemigrations` runs without a database, and root is a supported user.
_NEEDLESS_WARNINGS = [
    "ignore:Got an error checking a consistent migration history",
    "ignore:You're running the worker with superuser privileges",
]


def main(arguments: Sequence[str] | None = None) -> int:
    raise_on_stop_signals()
    try:
        _prepare_environment()
        return _dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except (LaunchError, OSError) as error:
        say(str(error))
        return 1
    except StopRequested as stop:
        return 128 + stop.number


def _dispatch(arguments: list[str]) -> int:
    program = "./run" if checkout() else "novate"
    match arguments:
        case ["serve", *rest]:
            parser = _parser_with_port(f"{program} serve", "Serve the real market.")
            parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: %(default)s")
            options = parser.parse_args(rest)
            return serve("real", WebAddress(options.host, options.port))
        case ["test", *rest]:
            return run_tests(rest)
        case ["check", *rest]:
            description = "Run ruff, mypy, import-linter and a check for missing migrations."
            argparse.ArgumentParser(f"{program} check", description=description).parse_args(rest)
            return run_checks()
        case ["manage"]:
            return run_management_command("help", [])
        case ["manage", name, *rest]:
            return run_management_command(name, rest)
        case [name, *rest] if not name.startswith("-"):
            return run_management_command(name, rest)
        case _:
            parser = _parser_with_port(program, "Novate, a central counterparty's clearing system.")
            parser.usage = "%(prog)s [--port N]\n       %(prog)s COMMAND ..."
            parser.epilog = _COMMANDS.format(home=environment.home())
            return serve("demo", WebAddress("127.0.0.1", parser.parse_args(arguments).port))


def _parser_with_port(program: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        program, description=description, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("--port", type=_port, default=8000, metavar="N", help="default: %(default)s")
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def _prepare_environment() -> None:
    home = environment.home()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise LaunchError(f"cannot keep data in {home}: {error.strerror}; set NOVATE_HOME") from error
    os.environ["NOVATE_HOME"] = str(home)  # absolute, for children that run elsewhere
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    filters = [*_NEEDLESS_WARNINGS, os.environ.get("PYTHONWARNINGS")]
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, filters))
    if root := checkout():
        put_first("PYTHONPATH", root)
