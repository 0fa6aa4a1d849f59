"""What the commands that rate a price file share: their arguments, and reading them."""

from collections.abc import Container, Mapping, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import holidays
from django.core.management.base import CommandError, CommandParser, OutputWrapper
from pydantic import ValidationError

from clearing.rules.money import as_text
from portal.management.files import content_of
from risk.price_files.histories import HistoryError, read_history
from risk.rules.price_flags import FlagKind, find_flags
from risk.rules.rate_settings import RateSettings


def add_rating_arguments(parser: CommandParser) -> None:
    settings = (f"{name}={each.default}, {each.description}" for name, each in RateSettings.model_fields.items())
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE", help="a price file, or a download's pages")
    parser.add_argument("--asset", metavar="CODE", help="picks one from a file of several")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="; ".join(settings))


def given_prices(options: Mapping[str, Any]) -> dict[date, Decimal]:
    try:
        return read_history({str(path): content_of(path) for path in options["files"]}, options["asset"])
    except OSError as error:
        raise CommandError(f"{error.filename}: {error.strerror}") from None
    except HistoryError as error:
        raise CommandError(str(error)) from None


def warn_of_jumps(prices: Mapping[date, Decimal], stderr: OutputWrapper) -> None:
    """A file knows no splits, and one that is taken for a move holds the rates up for years."""
    for each in find_flags(prices, {}):
        if each.kind == FlagKind.JUMP:
            stderr.write(
                f"The price goes from {plain(each.earlier)} to {plain(each.price)} on {each.date}, which looks like "
                "a split. It is taken as a move: if it is none, adjust the earlier prices.",
                style_func=str,
            )


def given_settings(assignments: Sequence[str]) -> RateSettings:
    values = {}
    for assignment in assignments:
        name, sign, value = (part.strip() for part in assignment.partition("="))
        if not sign or name.lower() not in RateSettings.model_fields:
            names = ", ".join(RateSettings.model_fields)
            raise CommandError(f"--set {assignment!r}: write NAME=VALUE, where the name is one of {names}")
        values[name.lower()] = value.replace(",", ".")  # none is large enough for a thousands' separator
    try:
        return RateSettings.model_validate(values)
    except ValidationError as error:
        problems = (
            f"{each['loc'][0]}={each['input']!r}: {each['msg']}" if each["loc"] else str(each["ctx"]["error"])
            for each in error.errors()
        )
        raise CommandError(f"--set: {'; '.join(problems)}") from None


def official_days_off() -> Container[date]:
    """Russia's public holidays, and the days off that the government moves beside them."""
    return holidays.country_holidays("RU")


def plain(rate: Decimal) -> str:
    return as_text(rate.normalize())
