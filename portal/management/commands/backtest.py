from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from clearing.rules.money import round_to
from portal.management.rating import (
    add_rating_arguments,
    given_prices,
    given_settings,
    official_days_off,
    plain,
    warn_of_jumps,
)
from risk.rules.backtest import Side, Trial, judge, trials
from risk.rules.market_rates import rate_history
from risk.rules.rate_settings import RateSettings


def iso_date(text: str) -> date:
    """Named for argparse's message."""
    return date.fromisoformat(text)


class Command(BaseCommand):
    help = "Sets S1 against the two-day moves that followed it. With --set, shows those settings beside the defaults."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add_rating_arguments(parser)
        parser.add_argument("--since", type=iso_date, default=date.min, metavar="DATE", help="the first day to try")
        parser.add_argument("--until", type=iso_date, default=date.max, metavar="DATE", help="the last")
        parser.add_argument("--breaches", action="store_true", help="list each breach in place of the summary")

    def handle(self, *args: Any, **options: Any) -> None:
        compared = {"default": RateSettings()} | ({"given": given_settings(options["set"])} if options["set"] else {})
        prices, tried = given_prices(options), {}
        warn_of_jumps(prices, self.stderr)
        for name, settings in compared.items():
            rates = {day.date: day.rates[0] for day in rate_history(prices, official_days_off(), settings)}
            tried[name] = trials(prices, rates, options["since"], options["until"])
        if not tried["default"]:
            raise CommandError(
                f"No day of the period has two later prices. The prices run from {min(prices)} to {max(prices)}."
            )
        (self._list_breaches if options["breaches"] else self._summarise)(tried)

    def _summarise(self, tried: dict[str, list[Trial]]) -> None:
        self.stdout.write("settings,side,days,breaches,coverage,kupiec,mean_rate,largest_jump")
        for name, days in tried.items():
            for each in (judge(days, side) for side in Side):
                counts = f"{name},{each.side},{each.days},{len(each.breaches)},{each.stated_coverage}"
                self.stdout.write(
                    f"{counts},{each.kupiec:.4f},{round_to(each.mean_rate, 2)},{plain(each.largest_jump)}"
                )

    def _list_breaches(self, tried: dict[str, list[Trial]]) -> None:
        self.stdout.write("settings,date,rate,move")
        for name, days in tried.items():
            for each in days:
                if any(map(each.is_breached, Side)):
                    self.stdout.write(f"{name},{each.date},{plain(each.rate)},{round_to(each.move, 2)}")
