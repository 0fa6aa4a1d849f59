from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from portal.management.rating import (
    add_rating_arguments,
    given_prices,
    given_settings,
    official_days_off,
    plain,
    warn_of_jumps,
)
from risk.rules.market_rates import rate_history


class Command(BaseCommand):
    help = "Prints date,price,sigma,s1,s2,s3 for a price file: volatility and market risk rates, in per cent (RM 7.1)."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add_rating_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        settings, prices = given_settings(options["set"]), given_prices(options)
        warn_of_jumps(prices, self.stderr)
        history = rate_history(prices, official_days_off(), settings)
        self.stdout.write("date,price,sigma,s1,s2,s3")
        for day in history:
            self.stdout.write(f"{day.date},{plain(day.price)},{day.sigma:.6f},{','.join(map(plain, day.rates))}")
