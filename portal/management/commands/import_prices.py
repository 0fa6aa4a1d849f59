from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from clearing.commands import submit
from clearing.queries.market import present
from clearing.rules.money import as_text
from portal.management.opened import check_opened
from risk.commands.prices import ImportPrices
from risk.price_files import PriceFileError, read_prices
from risk.queries.price_plans import Outcome, plan_import


class Command(BaseCommand):
    help = "Loads a price file, and publishes each listed asset's newest price with its standing rates."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--asset", metavar="CODE", help="names the asset of a file that does not, or picks one")
        parser.add_argument("--check", action="store_true", help="save nothing; print date,asset,price")
        parser.add_argument("--no-publish", action="store_true", help="store the prices as history only")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        try:
            prices = read_prices(path.read_bytes(), options["asset"]).prices
            command = ImportPrices.of(prices, path.name, publish=not options["no_publish"])
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}") from None
        except PriceFileError as error:
            raise CommandError(f"{path}: {error}") from None
        if options["check"]:
            self.stdout.write("date,asset,price")
            for each in prices:
                self.stdout.write(f"{each.date},{each.asset},{as_text(each.price)}")
        else:
            self._import(command)

    def _import(self, command: ImportPrices) -> None:
        check_opened()
        plans = plan_import(present().valuation, command.prices, publish=command.publish)
        answer = submit(command)
        if answer.refusal:
            raise CommandError(str(answer.refusal))
        outcomes = {asset: Outcome(outcome) for asset, outcome in answer.result["assets"].items()}
        lines = [
            f"{plan.asset}: {as_text(plan.price)} RUB of {plan.date}. {outcomes[plan.asset].label}."
            for plan in plans
            if outcomes[plan.asset] != Outcome.NOT_LISTED
        ]
        lines.append(f"Prices stored: {answer.result['stored']}. Assets not listed: {len(plans) - len(lines)}.")
        if warned := answer.result["warned"]:
            lines.append(
                f"Negative planned limits: {', '.join(warned)}. Offers cancelled: {answer.result['cancelled']}."
            )
        self.stderr.write("\n".join(lines), style_func=str)
