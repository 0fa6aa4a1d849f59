from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from django.core.management.base import BaseCommand, CommandError, CommandParser

from clearing.rules.coupons import accrued_interest, gross_price
from clearing.rules.money import as_text
from portal.management.files import content_of
from risk.price_files.bonds import QuotedBond, read_government_bonds, read_zero_curves
from risk.price_files.tables.errors import FileError
from risk.rules.bonds import NoYield, duration_days, effective_yield, z_spread
from risk.rules.zero_curve import ZeroCurve

Contents = TypeVar("Contents")
OLDEST_CURVE_DAYS = 14  # the New Year's holidays are shorter


class Command(BaseCommand):
    help = "Prints accrued interest, yield, duration and Z-spread for the fixed-coupon OFZ in the exchange's snapshot."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--curve", type=Path, metavar="FILE", help="the zero curve's parameters, for Z-spreads")

    def handle(self, *args: Any, **options: Any) -> None:
        bonds = _read(options["file"], read_government_bonds)
        curves = _read(options["curve"], read_zero_curves) if options["curve"] else {}
        rows = [
            f"{bond.code},{bond.settles},{accrued_interest(bond.coupons, bond.settles):.2f},{_priced(bond, curves)}"
            for bond in bonds
        ]
        self.stdout.write("\n".join(["bond,settles,accrued,price,yield,duration,z_spread", *rows]))


def _read(path: Path, reader: Callable[[bytes], Contents]) -> Contents:
    try:
        return reader(content_of(path))
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}") from None
    except FileError as error:
        raise CommandError(f"{path}: {error}") from None


def _priced(bond: QuotedBond, curves: dict[date, ZeroCurve]) -> str:
    if bond.price is None:
        return ",,,"
    coupons, day = bond.coupons, bond.settles
    gross = gross_price(coupons, day, bond.price)
    try:
        rate = effective_yield(coupons, day, gross)
        spread = f"{z_spread(coupons, day, gross, _curve_before(day, curves)) * 10_000:.1f}" if curves else ""
    except NoYield:
        return f"{as_text(bond.price)},,,"
    return f"{as_text(bond.price)},{rate * 100:.4f},{duration_days(coupons, day, rate):.1f},{spread}"


def _curve_before(settles: date, curves: dict[date, ZeroCurve]) -> ZeroCurve:
    if not (recent := [day for day in curves if 0 < (settles - day).days <= OLDEST_CURVE_DAYS]):
        raise CommandError(f"--curve: it has no curve of the {OLDEST_CURVE_DAYS} days before {settles}")
    return curves[max(recent)]
