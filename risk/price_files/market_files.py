"""Any file of market data: what kind it is, and the records in it."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from clearing.rules.money import PER_CENT
from clearing.rules.wording import gettext_noop as _
from risk.price_files import best_prices, curves, interest, moscow_exchange, reference, schedules, snapshots
from risk.price_files.formats import TABLE_FORMATS, is_xml, quotes_in, read_tables
from risk.price_files.lines import Found, Line
from risk.price_files.prices import NO_PRICES, Price, PriceFile, PriceFileError, choose_prices, read_code, read_prices
from risk.price_files.records import DatedPrice, MarketData, Record
from risk.price_files.snapshots import BondPrice
from risk.price_files.tables.errors import FileError
from risk.price_files.tables.layout import Layout, Table

# The first layout whose columns are all present wins. These have columns that would pass for a table of prices,
_BEFORE_PRICES = (snapshots.SNAPSHOT, snapshots.BOND_RESULTS, interest.INDICES, interest.OWN_RATES)
# and a table of prices may have columns of these.
_AFTER_PRICES = (
    curves.PARAMETERS,
    curves.YIELDS,
    schedules.SCHEDULES,
    reference.DIVIDENDS,
    reference.SPLITS,
    best_prices.BEST_PRICES,
    reference.SECURITIES,
)
_PRICE_LAYOUTS = [each.layout for each in TABLE_FORMATS]
_LAYOUTS = [
    *(layout for reader in _BEFORE_PRICES for layout in reader.layouts),
    *_PRICE_LAYOUTS,
    *(layout for reader in _AFTER_PRICES for layout in reader.layouts),
]
_MOST_NAMED = 30


@dataclass(frozen=True)
class MarketFile:
    """`source` is the format's name, marked for translation; `skipped` counts rows with no price."""

    source: str
    data: MarketData
    skipped: int = 0
    # Of the prices that the file shows to be bonds', by asset and date: the face value, if it is in roubles.
    faces: Mapping[tuple[str, date], Decimal | None] = field(default_factory=dict)

    def prices_in_roubles(self) -> list[Price]:
        """For one unit, by date and asset. A bond's is net, and needs a face value in roubles."""
        prices = []
        for each in sorted(self.data.prices, key=lambda each: (each.date, each.asset)):
            if (each.asset, each.date) not in self.faces:
                prices.append(Price(each.date, each.asset, each.price))
            elif face := self.faces[each.asset, each.date]:
                prices.append(Price(each.date, each.asset, Decimal(f"{(each.price * PER_CENT * face).normalize():f}")))
        return prices


def read_market_file(content: bytes, asset: str | None = None) -> MarketFile:
    """Raises `PriceFileError`, and nothing else, for a bad file.

    `asset` names the asset of a file that does not, or picks from one that does: one code, or several between commas.
    """
    try:
        picked = {code for each in (asset or "").split(",") if (code := read_code(each))}
        file = _read(content, min(picked) if len(picked) == 1 else None)
        if not file.data.sections:
            raise FileError(NO_PRICES)
        return replace(file, data=_pick(file.data, picked)) if picked else file
    except FileError as error:
        raise PriceFileError(error.message, **error.values) from error


def _read(content: bytes, named: str | None) -> MarketFile:
    if is_xml(content):
        prices = read_prices(content, named)
        return MarketFile(prices.source, _distinct(_dated(prices)), prices.skipped)
    if not (tables := read_tables(content, _LAYOUTS)):
        raise FileError(
            _(
                "No table of prices or other market data was found. Use a file from the Bank of Russia or Moscow "
                "Exchange, or a table whose header names the columns date, asset and price."
            )
        )
    sources: list[str] = []
    found: list[tuple[int, Record]] = []
    for reader in (*_BEFORE_PRICES, *_AFTER_PRICES):
        if own := _having(tables, reader.layouts):
            sources.append(reader.source)
            found += reader.read(own, named)
    of_prices = []
    for table in _having(tables, _PRICE_LAYOUTS):
        if table.layout is moscow_exchange.RESULTS.layout and any(map(interest.is_index, table.rows)):
            sources.append(interest.EXCHANGE_INDICES)
            found += interest.read_exchange_indices(table)
        else:
            of_prices.append(table)
    faces = {(each.asset, each.date): each.face for _row, each in found if isinstance(each, BondPrice)}
    found = [(row, each.without_face() if isinstance(each, BondPrice) else each) for row, each in found]
    if not of_prices:
        return MarketFile(sources[0], _distinct(found), faces=faces)
    source, quotes = quotes_in(of_prices, named)
    prices = choose_prices(source, quotes, None if found else named, named)
    found += best_prices.read_best_prices(of_prices, named)
    for table in _having(of_prices, [moscow_exchange.RESULTS.layout]):
        found += interest.read_swaps(table)
    return MarketFile(source, _distinct([*_dated(prices), *found]), prices.skipped, faces)


def _having(tables: Sequence[Table], layouts: Sequence[Layout]) -> list[Table]:
    return [table for table in tables if any(table.layout is layout for layout in layouts)]


def _dated(file: PriceFile) -> Found:
    for each in file.prices:
        terms = {"asset": each.asset, "date": each.date, "price": each.price, "turnover": each.turnover}
        yield Line(each.row, {}).found(DatedPrice, **terms)


def _distinct(found: Iterable[tuple[int, Record]]) -> MarketData:
    kept: dict[tuple[type, Hashable], tuple[int, Record]] = {}
    for row, record in found:
        first_row, first = kept.setdefault((type(record), record.key), (row, record))
        if first is not record and first != record:
            message = _("Rows {first_row} and {row} say different things about {code}. Keep one of them.")
            raise FileError(message, first_row=first_row, row=row, code=record.subject)
    return MarketData.holding(record for _row, record in kept.values())


def _pick(data: MarketData, picked: set[str]) -> MarketData:
    held = {each.subject for each in data.records()}
    if missing := picked - held:
        named = ", ".join(sorted(held)[:_MOST_NAMED]) + ("…" if len(held) > _MOST_NAMED else "")
        message = _("The file has nothing about {asset}. It holds: {assets}")
        raise FileError(message, asset=", ".join(sorted(missing)), assets=named)
    return data.keeping(lambda each: each.subject in picked)
