"""Turns a file's quotes into one price for each asset and date."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal

from clearing.rules.figures import MAXIMUM_LENGTH
from clearing.rules.money import fits
from clearing.rules.wording import gettext_noop
from risk.price_files import investing, moscow_exchange
from risk.price_files.formats import read_any_format
from risk.price_files.plain import ASSET_CODE
from risk.price_files.quotes import Quote
from risk.price_files.tables.errors import FileError

# Below the lowest, str() would print a Decimal with an exponent.
LOWEST_PRICE = Decimal("0.000001")
HIGHEST_PRICE = Decimal(10**12)
# What a command can carry. Checked here, where the row is still known.
MOST_DECIMALS = 18
FIRST_YEAR = 1990
NO_PRICES = gettext_noop("The file has no prices. Check the dates that it was downloaded for.")


class PriceFileError(FileError):
    """A file that gives no trustworthy prices. The message names the cause and the fix."""


@dataclass(frozen=True)
class Price:
    """RUB for one unit of the asset, exact, with no exponent or trailing zeros."""

    date: datetime.date
    asset: str
    price: Decimal
    turnover: Decimal | None = field(default=None, compare=False)
    row: int = field(default=0, compare=False)


@dataclass(frozen=True)
class PriceFile:
    """`source` is the format's name, marked for translation; `skipped` counts rows with no price."""

    source: str
    prices: list[Price]
    skipped: int

    @property
    def has_closing_prices(self) -> bool:
        return self.source in (moscow_exchange.RESULTS.source, moscow_exchange.CANDLES.source, investing.HISTORY.source)


def read_prices(content: bytes, asset: str | None = None, *, unnamed: str | None = None) -> PriceFile:
    """The file's prices by date, then asset. Raises `PriceFileError`, and nothing else, for a bad file.

    `asset` names the asset of a file that does not, or picks one from a file that does. `unnamed` only names.
    """
    try:
        code = read_code(asset or "")
        file = choose_prices(*read_any_format(content, code), code, unnamed)
        if not file.prices:
            raise FileError(NO_PRICES)
    except FileError as error:
        raise PriceFileError(error.message, **error.values) from error
    return file


def read_code(typed: str) -> str | None:
    if (code := typed.strip().upper()) and not ASSET_CODE.fullmatch(code):
        raise FileError(
            gettext_noop("“{value}” is not an asset's code. Write it in Latin letters, such as USD."), value=typed
        )
    return code or None


def choose_prices(source: str, quotes: Sequence[Quote], code: str | None, unnamed: str | None) -> PriceFile:
    chosen = _choose(quotes, code, unnamed)
    return PriceFile(source, _distinct_prices(chosen), skipped=sum(not quote.amount for _, quote in chosen))


def _choose(quotes: Sequence[Quote], code: str | None, fallback: str | None) -> list[tuple[str, Quote]]:
    """The quotes that were asked for, each with its asset."""
    named = [(quote.asset, quote) for quote in quotes if quote.asset]
    unnamed = [quote for quote in quotes if not quote.asset]
    if unnamed and not named and len({quote.label for quote in unnamed}) == 1:
        if name := code or fallback:
            return [(name, quote) for quote in quotes]
        if label := unnamed[0].label:
            raise FileError(
                gettext_noop("The file calls its asset “{label}”, which is not known. Name its code (--asset)."),
                label=label,
            )
        raise FileError(gettext_noop("The file does not say which asset its prices are for. Name the asset (--asset)."))
    for quote in unnamed:
        if quote.amount:
            raise FileError(
                gettext_noop("Row {row}: the asset “{label}” is not known. Correct it or remove the row.")
                if quote.label
                else gettext_noop("Row {row}: the asset is missing. Write its code, such as USD."),
                row=quote.row,
                label=quote.label,
            )
    chosen = [(asset, quote) for asset, quote in named if code in (None, asset)]
    if named and not chosen:
        raise FileError(
            gettext_noop("The file has no prices of {asset}. It holds: {assets}."),
            asset=code,
            assets=", ".join(sorted({asset for asset, _ in named})),
        )
    return chosen


def _distinct_prices(chosen: Sequence[tuple[str, Quote]]) -> list[Price]:
    found: dict[tuple[datetime.date, str], Price] = {}
    for asset, quote in chosen:
        if not quote.amount:  # The exchange writes 0 for a day with no trades.
            continue
        if quote.date.year < FIRST_YEAR:
            message = gettext_noop("Row {row}: {date} is before {year}. Correct the date or remove the row.")
            raise FileError(message, row=quote.row, date=quote.date, year=FIRST_YEAR)
        price = _unit_price(quote.row, quote.amount, quote.units)
        first = found.setdefault((quote.date, asset), Price(quote.date, asset, price, quote.turnover, quote.row))
        if price != first.price:
            raise FileError(
                gettext_noop(
                    "{asset} has two prices on {date}: {first_price} in row {first_row} and {price} in row "
                    "{row}. Keep one price a day."
                ),
                asset=asset,
                date=quote.date,
                first_price=first.price,
                first_row=first.row,
                price=price,
                row=quote.row,
            )
    return [found[key] for key in sorted(found)]


def _unit_price(row: int, amount: Decimal, units: int) -> Decimal:
    # Units are a power of ten, so with room for every digit of a figure nothing is rounded.
    exact = Context(prec=MAXIMUM_LENGTH)
    price = exact.divide(amount, units)
    if not LOWEST_PRICE <= price <= HIGHEST_PRICE:
        raise FileError(
            gettext_noop("Row {row}: {value} cannot be a price. One unit costs from {lowest} to {highest} RUB."),
            row=row,
            value=amount,
            lowest=LOWEST_PRICE,
            highest=HIGHEST_PRICE,
        )
    if not fits(price, MOST_DECIMALS):
        message = gettext_noop("Row {row}: {value} gives a price of more than {places} decimals. Round it.")
        raise FileError(message, row=row, value=amount, places=MOST_DECIMALS)
    return Decimal(f"{exact.normalize(price):f}")
