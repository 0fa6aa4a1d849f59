from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from clearing.rules.money import as_text
from portal.management.files import content_of
from portal.management.importing import flag_lines, run_import
from portal.management.opened import check_opened
from risk.commands.prices import ImportPrices
from risk.price_files import PriceFileError
from risk.price_files.market_files import MarketFile, read_market_file
from risk.queries.flags import flags_within
from risk.queries.price_plans import SECTIONS


class Command(BaseCommand):
    help = (
        "Loads a file of prices, securities, coupons, splits, dividends, zero curves or REPO rates. "
        "The newest price of an asset that is not computed is published with its standing rates."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--asset", metavar="CODE", help="names the asset of a file that does not, or picks one, or several: A,B"
        )
        parser.add_argument("--check", action="store_true", help="save nothing; print date,asset,price")
        parser.add_argument("--no-publish", action="store_true", help="store the prices as history only")
        parser.add_argument("--no-list", action="store_true", help="leave out securities that are not listed yet")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        try:
            file = read_market_file(content_of(path), options["asset"])
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}") from None
        except PriceFileError as error:
            raise CommandError(f"{path}: {error}") from None
        if options["check"]:
            lines = self._check(file)
        else:
            check_opened()
            choices = {"publish": not options["no_publish"], "list_new": not options["no_list"]}
            lines = run_import(ImportPrices.of(file.data, path.name, **choices))
        if lines:
            self.stderr.write("\n".join(lines), style_func=str)

    def _check(self, file: MarketFile) -> list[str]:
        prices = file.prices_in_roubles()
        self.stdout.write("date,asset,price")
        for each in prices:
            self.stdout.write(f"{each.date},{each.asset},{as_text(each.price)}")
        others = [f"{SECTIONS[name]}: {len(rows)}." for name, rows in file.data.sections.items() if name != "prices"]
        lines = [f"{file.source}. Not printed, but an import would read these. {' '.join(others)}"] if others else []
        if unprinted := len(file.data.prices) - len(prices):
            lines.append(f"Prices not printed, of bonds whose face value is not in roubles: {unprinted}.")
        return [*lines, *flag_lines(flags_within(file.data, {asset for asset, _day in file.faces}))]
