"""What can be fetched, for which assets, and at which of the publishers' addresses."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from functools import partial
from urllib.parse import quote

from clearing.models import Asset
from portal.fetching.client import Client
from portal.fetching.exchange import read_blocks
from risk.price_files.bank_currencies import bank_id

Download = bytes | None

_SHARES, _BONDS = "engines/stock/markets/shares", "engines/stock/markets/bonds"
_FX = "engines/currency/markets/selt/boards/CETS"
_INSTRUMENTS = {"USD": "USD000UTSTOM", "EUR": "EUR_RUB__TOM"}
_BANKS_METALS = ("GLD", "SLV", "PLT", "PLD")
_MONEY = (Asset.Kind.CURRENCY, Asset.Kind.METAL)


@dataclass(frozen=True)
class Source:
    """It is asked about one code for a period, or about the whole market for a day; some can be asked either way."""

    name: str
    kinds: Collection[str]  # the assets that it is about, or that need it
    section: str = ""  # the only one of a file's that is wanted
    of_code: Callable[[Client, str, date, date], Download] | None = None
    of_day: Callable[[Client, date], Download] | None = None
    pages_a_day: int = 1
    codes: tuple[str, ...] = ()  # what it is about, if that is no assets
    # One with no period gives all that it has, and is asked again after so many days.
    stands_for_days: int | None = None
    is_unnamed: bool = False  # its files do not name their asset


def _snapshot(market: str, client: Client, day: date) -> Download:
    return read_blocks(client, f"{market}/securities", {}, "securities", "marketdata")


def _history(market: str, client: Client, code: str, since: date, until: date) -> Download:
    path = f"history/{market}/securities/{quote(code)}"
    return read_blocks(client, path, {"from": since, "till": until}, "history", is_paged=True)


def _results(market: str, client: Client, day: date) -> Download:
    return read_blocks(client, f"history/{market}/securities", {"date": day}, "history", is_paged=True)


def _candles(client: Client, code: str, since: date, until: date) -> Download:
    """Unlike the daily results, they have the day that is still being traded."""
    path = f"{_FX}/securities/{quote(_INSTRUMENTS.get(code, f'{code}RUB_TOM'))}/candles"
    return read_blocks(client, path, {"interval": 24, "from": since, "till": until}, "candles", is_paged=True)


def _official_rates(client: Client, code: str, since: date, until: date) -> Download:
    period = {"date_req1": f"{since:%d/%m/%Y}", "date_req2": f"{until:%d/%m/%Y}"}
    if code in _BANKS_METALS:
        return client.get(f"{client.setup.bank}/xml_metall.asp", period)
    known_as = bank_id(code)
    return client.get(f"{client.setup.bank}/XML_dynamic.asp", period | {"VAL_NM_RQ": known_as}) if known_as else None


def _curve(client: Client, day: date) -> Download:
    return read_blocks(client, "engines/stock/zcyc", {"date": day}, "params")


def _splits(client: Client, day: date) -> Download:
    return read_blocks(client, "statistics/engines/stock/splits", {}, "splits")


def _dividends(client: Client, code: str, since: date, until: date) -> Download:
    return read_blocks(client, f"securities/{quote(code)}/dividends", {}, "dividends")


def _coupons(client: Client, code: str, since: date, until: date) -> Download:
    path = f"securities/{quote(code)}/bondization"
    return read_blocks(client, path, {"limit": "unlimited"}, "coupons", "amortizations")


_SHARE, _BOND = [Asset.Kind.SHARE], [Asset.Kind.BOND]
_MAIN_BOARD = f"{_SHARES}/boards/TQBR"

SNAPSHOTS = (
    Source("shares_now", _SHARE, of_day=partial(_snapshot, _SHARES), stands_for_days=0),
    Source("bonds_now", _BOND, of_day=partial(_snapshot, _BONDS), stands_for_days=0),
)
FX = Source("fx", _MONEY, "prices", _candles, is_unnamed=True)
BANK = Source("bank", _MONEY, "prices", _official_rates)
COUPONS = Source("coupons", _BOND, "schedules", _coupons, stands_for_days=30, is_unnamed=True)
# What the day's run needs most comes first, and what takes a request for each security last.
SOURCES = (
    Source("splits", _SHARE, "splits", of_day=_splits, stands_for_days=0),
    *SNAPSHOTS,
    FX,
    BANK,
    Source("curve", _BOND, "curves", of_day=_curve, codes=("RUB",)),
    Source(
        "repo",
        Asset.SECURITIES,
        "indices",
        partial(_history, "engines/stock/markets/index/boards/MMIX"),
        codes=("RUSFAR", "RUSFAR1W", "RUSFAR1M", "RUSFAR3M"),
    ),
    Source("shares", _SHARE, "prices", partial(_history, _MAIN_BOARD), partial(_results, _MAIN_BOARD), pages_a_day=3),
    Source("bonds", _BOND, "prices", partial(_history, _BONDS), partial(_results, _BONDS), pages_a_day=35),
    Source("swaps", _MONEY, "traded_rates", of_day=partial(_results, _FX)),
    Source("dividends", _SHARE, "dividends", _dividends, stands_for_days=7, is_unnamed=True),
    COUPONS,
)
