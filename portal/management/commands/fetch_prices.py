from argparse import ArgumentTypeError
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from clearing.queries.market import present
from clearing.rules.money import as_text
from portal.fetching.fetch import fetch
from portal.fetching.plans import Wanted
from portal.fetching.sources import SOURCES
from portal.management.opened import check_opened
from risk.price_files.market_files import MarketFile

NAMES = [source.name for source in SOURCES]


def _day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date such as 2026-03-02") from None
    if day.year < 1992:
        raise ArgumentTypeError(f"there is no market data as early as {text}")
    return day


def _words(given: list[str]) -> frozenset[str]:
    return frozenset(" ".join(given).replace(",", " ").split())


class Command(BaseCommand):
    help = (
        "Fetches market data from Moscow Exchange and the Bank of Russia, and imports it: "
        "by default, whatever the listed assets lack. It exits 1 if anything failed, and keeps the rest."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--date", type=_day, help="only this day")
        parser.add_argument("--since", type=_day, metavar="DATE", help="from this day, whatever is stored")
        parser.add_argument("--until", type=_day, metavar="DATE", help="with --since: up to this day, not today")
        parser.add_argument("--asset", action="append", default=[], metavar="CODE", help="only these: A,B")
        parser.add_argument("--source", action="append", default=[], metavar="NAME", help=f"of {', '.join(NAMES)}")
        parser.add_argument("--list-new", action="store_true", help="list the exchange's securities as assets too")
        parser.add_argument("--no-publish", action="store_true", help="store the prices as history only")
        parser.add_argument("--check", action="store_true", help="save nothing; print date,asset,price")

    def handle(self, *args: Any, **options: Any) -> None:
        check_opened()
        wanted, said = self._wanted(options), []

        def say(line: str) -> None:
            said.append(line)
            self.stderr.write(line, style_func=str)

        if options["check"]:
            self.stdout.write("date,asset,price")
        if failures := fetch(wanted, say, self._print if options["check"] else None):
            sources = ", ".join(dict.fromkeys(each.partition(":")[0] for each in failures))
            raise CommandError(f"Failed: {sources}. Nothing else is lost: run it again for what is still lacking.")
        if not said:
            say("There is nothing to fetch for the listed assets. --list-new lists the exchange's securities.")

    def _wanted(self, options: dict[str, Any]) -> Wanted:
        now, since, until = present(), options["since"], options["until"]
        if options["date"] and (since or until):
            raise CommandError("Give either --date, or --since and --until.")
        if until and not since:
            raise CommandError("--until needs --since.")
        since, until = options["date"] or since, options["date"] or until
        if since and since > (until or now.today):
            raise CommandError(f"The period begins on {since}, after its end, {until or now.today}.")
        # The bank sets its rates ahead, over holidays too.
        if until and (until - now.today).days > 14:
            raise CommandError(f"{until} is still to come: the market's date is {now.today}.")
        sources, typed = _words(options["source"]), _words(options["asset"])
        if unknown := sources - set(NAMES):
            raise CommandError(f"There is no source {', '.join(sorted(unknown))}. They are: {', '.join(NAMES)}.")
        assets = frozenset(code if code in now.published.decimals else code.upper() for code in typed)
        if (unlisted := assets - now.published.decimals.keys()) and not options["list_new"]:
            raise CommandError(f"The house does not list {', '.join(sorted(unlisted))}. --list-new lists a security.")
        return Wanted(since, until, sources, assets, not options["no_publish"], options["list_new"])

    def _print(self, file: MarketFile) -> None:
        for each in file.prices_in_roubles():
            self.stdout.write(f"{each.date},{each.asset},{as_text(each.price)}")
